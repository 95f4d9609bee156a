"""The fleet for a plan: its size, the assumptions behind it, and what it achieves."""

from enum import Enum
from functools import partial

import streamlit as st

from fpp_app.views.charts import fleet_chart, hours_chart
from fpp_app.widgets import bound, notice, notices, quiet
from fpp_app.work.edits.settings import configure, set_fleet
from fpp_app.work.tab import Tab
from fpp_core.plans.cars import Fleet, fleet_curve
from fpp_core.plans.summary import axis_of
from fpp_core.selections.car_plan import hours_by_point
from fpp_core.selections.selection import Selection

FIRST_AVAILABILITY = 0.9
FIRST_CARS_A_STATION = 2


class _Sizing(Enum):
    """How the planner gives the size of the fleet."""

    NONE = "No cars yet"
    CARS = "I have a fleet"
    AVAILABILITY = "I want an availability"


def cars_tab(tab: Tab, selection: Selection) -> None:
    """Show the inputs for the fleet, and how it does at the plan's stations and at today's."""
    cars = selection.cars
    bound(
        st.radio,
        "Cars",
        _sizing_of(cars.fleet),
        partial(_choose_sizing, tab, selection),
        options=list(_Sizing),
        format_func=lambda sizing: sizing.value,
        horizontal=True,
        label_visibility="collapsed",
        key="fleet_way",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _size_input(tab, cars.fleet)
        _assumptions(tab, cars.fleet)
    if cars.fault:
        notices(cars.fault)
    lines = []
    if cars.planned:
        lines.append(cars.planned.sentence)
    if cars.today:
        lines.append(f"Today: {cars.today.sentence}")
    notice("info", lines)
    listed_today = selection.result.scenario.today
    if not cars.today and listed_today.figures("cars"):
        quiet("Today's cars are not scored, as the list lacks them for some stations.")
    _charts(selection)


def _sizing_of(fleet: Fleet) -> _Sizing:
    if fleet.cars:
        return _Sizing.CARS
    return _Sizing.AVAILABILITY if fleet.availability else _Sizing.NONE


def _choose_sizing(tab: Tab, selection: Selection, sizing: _Sizing) -> None:
    cars = _first_fleet_size(selection) if sizing is _Sizing.CARS else None
    availability = FIRST_AVAILABILITY if sizing is _Sizing.AVAILABILITY else None
    set_fleet(tab, cars=cars, availability=availability)


def _first_fleet_size(selection: Selection) -> int:
    """Return the number of cars to offer to a planner who has not given one yet."""
    cars, stations = selection.cars, len(selection.plan.stations)
    if cars.planned:
        return cars.planned.whole.cars
    if cars.today:
        return max(stations, cars.today.whole.cars)
    return FIRST_CARS_A_STATION * stations


def _size_input(tab: Tab, fleet: Fleet) -> None:
    if fleet.cars:
        bound(st.number_input, "Cars in the fleet", fleet.cars, lambda n: set_fleet(tab, cars=n), step=1, width=220)
    elif fleet.availability:
        bound(
            st.number_input,
            "Bookings that find a car (%)",
            round(100 * fleet.availability, 6),
            lambda percent: set_fleet(tab, availability=percent / 100),
            min_value=1.0,
            max_value=99.9,
            step=1.0,
            format="%g",
            width=220,
        )


def _assumptions(tab: Tab, fleet: Fleet) -> None:
    settings = tab.project.scenario.settings
    with st.popover(f"Assumptions: {fleet.hours_per_user:g} hours a user, peak {fleet.peak:g}"):
        bound(
            st.number_input,
            "Hours that a user books in a week",
            float(fleet.hours_per_user),
            lambda hours: set_fleet(tab, hours_per_user=hours),
            step=0.1,
            format="%g",
        )
        bound(
            st.number_input,
            "The busy hour, as a multiple of the mean",
            float(fleet.peak),
            lambda peak: set_fleet(tab, peak=peak),
            step=0.1,
            format="%g",
        )
        quiet("Both are assumptions. Nobody is taken to walk on to a second station, which errs on the safe side.")
        bound(
            st.number_input,
            "Users per car (rule of thumb)",
            float(settings.users_a_car),
            lambda users: configure(tab, users_a_car=users),
            min_value=1.0,
            step=5.0,
            format="%g",
            help="Only for the column suggested_cars of the exports.",
        )


def _charts(selection: Selection) -> None:
    """Show the chart by fleet size. A front of station counts also gets one of this fleet at each of its points."""
    result = selection.result
    if not (selection.cars.planned and result.tradeoff == "stations" and len(result.front.points) > 1):
        _by_fleet_size(selection)
        return
    by_fleet, by_stations = st.tabs(["By fleet size", "By number of stations"])
    with by_fleet:
        _by_fleet_size(selection)
    with by_stations:
        hours_chart(axis_of(result.front.under), hours_by_point(selection.cars, result))
        quiet("With this fleet. More stations reach more users, but small ones refuse more of them.")


def _by_fleet_size(selection: Selection) -> None:
    cars = selection.cars
    chosen = cars.planned.whole.cars if cars.planned else None
    largest = max(4 * len(selection.plan.stations), round(1.5 * (chosen or 0)))
    curve = fleet_curve(selection.plan, cars.fleet, cars.spaces, largest)
    fleet_chart(curve, chosen, today=cars.today.whole if cars.today else None)
