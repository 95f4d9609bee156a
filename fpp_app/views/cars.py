"""The fleet for a plan."""

import streamlit as st

from fpp_app.views.charts import fleet_chart, hours_chart
from fpp_app.widgets import bound, notice, quiet
from fpp_app.work.edits.settings import configure, set_fleet
from fpp_app.work.tab import Tab
from fpp_core.plans.cars import fleet_curve
from fpp_core.plans.summary import axis_of
from fpp_core.selections.car_plan import hours_by_point
from fpp_core.selections.selection import Selection

WAYS = {"none": "No cars yet", "cars": "I have a fleet", "availability": "I want an availability"}
FIRST_AVAILABILITY = 0.9


def cars_tab(tab: Tab, selection: Selection) -> None:
    fleet, cars, today = selection.cars.fleet, selection.cars.planned, selection.cars.today
    stations = len(selection.plan.stations)
    way = "cars" if fleet.cars else "availability" if fleet.availability else "none"

    def choose(way: str) -> None:
        usual = cars.whole.cars if cars else max(stations, today.whole.cars if today else 2 * stations)
        set_fleet(
            tab,
            cars=usual if way == "cars" else None,
            availability=FIRST_AVAILABILITY if way == "availability" else None,
        )

    bound(
        st.radio,
        "Cars",
        way,
        choose,
        options=list(WAYS),
        format_func=WAYS.get,
        horizontal=True,
        label_visibility="collapsed",
        key="fleet_way",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if way == "cars":
            bound(st.number_input, "Cars in the fleet", fleet.cars, lambda n: set_fleet(tab, cars=n), step=1, width=220)
        elif fleet.availability:
            looks = {"min_value": 1.0, "max_value": 99.9, "step": 1.0, "format": "%g", "width": 220}
            percent = round(100 * fleet.availability, 6)
            bound(
                st.number_input,
                "Bookings that find a car (%)",
                percent,
                lambda p: set_fleet(tab, availability=p / 100),
                **looks,
            )
        _assumptions(tab, selection)
    if selection.cars.fault:
        notice("error", str(selection.cars.fault))
    notice("info", [*([cars.sentence] if cars else []), *([f"Today: {today.sentence}"] if today else [])])
    if not today and selection.result.scenario.today.figures("cars"):
        quiet("Today's cars are not scored, as the list lacks them for some stations.")
    counts = cars and selection.result.tradeoff == "stations" and len(selection.result.front.points) > 1
    by_fleet, *by_count = st.tabs(["By fleet size", "By number of stations"]) if counts else [st.container()]
    with by_fleet:
        most = max(4 * stations, round(1.5 * cars.whole.cars) if cars else 0)
        fleet_chart(
            fleet_curve(selection.plan, fleet, selection.cars.spaces, most),
            cars.whole.cars if cars else None,
            today.whole if today else None,
        )
    for pane in by_count:
        with pane:
            hours_chart(axis_of(selection.result.front.under), hours_by_point(selection.cars, selection.result))
            quiet("With this fleet. More stations reach more users, but small ones refuse more of them.")


def _assumptions(tab: Tab, selection: Selection) -> None:
    fleet, users_a_car = selection.cars.fleet, selection.project.scenario.settings.users_a_car
    with st.popover(f"Assumptions: {fleet.hours_per_user:g} hours a user, peak {fleet.peak:g}"):
        hours, peak = float(fleet.hours_per_user), float(fleet.peak)
        bound(
            st.number_input,
            "Hours that a user books in a week",
            hours,
            lambda h: set_fleet(tab, hours_per_user=h),
            step=0.1,
            format="%g",
        )
        bound(
            st.number_input,
            "The busy hour, as a multiple of the mean",
            peak,
            lambda p: set_fleet(tab, peak=p),
            step=0.1,
            format="%g",
        )
        quiet("Both are assumptions. Nobody is taken to walk on to a second station, which errs on the safe side.")
        looks = {
            "min_value": 1.0,
            "step": 5.0,
            "format": "%g",
            "help": "Only for the column suggested_cars of the exports.",
        }
        bound(
            st.number_input,
            "Users per car (rule of thumb)",
            float(users_a_car),
            lambda n: configure(tab, users_a_car=n),
            **looks,
        )
