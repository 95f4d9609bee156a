"""Step 2: the operator's current stations."""

from functools import partial

import streamlit as st

from fpp_app import shell
from fpp_app.uploads.station_lists import landings, station_import
from fpp_app.views import map_contents
from fpp_app.views.charts import bookings_chart
from fpp_app.views.citymap import Event, show_map
from fpp_app.widgets import drafts, heading, notice, quiet, safely
from fpp_app.work.edits.settings import ask, configure
from fpp_app.work.edits.station_lists import pin_skipped_row, set_current
from fpp_core.base.notes import Weight
from fpp_core.base.wording import count
from fpp_core.exports import palette
from fpp_core.model.stations import Station, StationList
from fpp_core.plans.bookings import agreement
from fpp_core.plans.summary import headline, walk_line
from fpp_core.tables.safe_csv import to_csv

tab = shell.tab()
project = tab.project
instance, listed, settings = project.instance, project.scenario.current, project.scenario.settings
placement = project.scenario.today
plan = project.scenario.today_plan()


def forget() -> None:
    set_current(tab, None)
    drafts().pop("current", None)


def leave_out(listed: StationList) -> None:
    set_current(tab, listed.only_open())


def plan_with_as_many() -> None:
    ask(tab, "longest-walk")
    configure(tab, stations=len(placement.nodes))
    shell.go("solve")


def pin(event: Event) -> None:
    row = st.session_state.get("pinning")
    if listed and row is not None and event["kind"] == "click":
        pin_skipped_row(tab, row, event["lat"], event["lng"])
        st.session_state["pinning"] = None


def skipped_rows(listed: StationList) -> bool:
    """Whether a row is waiting for its click on the map."""
    rows = [
        {"Where": row.where, "Name": row.name, "Reason": row.reason, "Address": row.address} for row in listed.skipped
    ]
    st.dataframe(rows, height=min(180, 36 + 35 * len(rows)))
    labels = {
        i: ", ".join(filter(None, [r.where, r.name, r.address])) for i, r in enumerate(listed.skipped) if r.pinnable
    }
    row = st.selectbox(
        "Pin one on the map", labels, None, labels.__getitem__, key="pinning", placeholder="Choose a row"
    )
    if row is not None:
        notice("info", "Now click its place on the map.")
    return row is not None


left, right = st.columns([2, 3], gap="medium")
picking = False
with left:
    with st.container():
        if plan:
            heading(headline(plan, plan), walk_line(plan) + ".")
            with st.container(horizontal=True):
                label = f"Plan with {count(len(placement.nodes), 'station')}"
                st.button(label, type="primary", on_click=safely(plan_with_as_many))
                st.button("Remove the list", on_click=safely(forget))
        else:
            heading("Where are your stations today?", "Optional: with them, every plan shows what it would gain.")
            shell.link("solve", "Go on without")
    station_import("Your station list", "current", instance, partial(set_current, tab))
    if listed:
        notice("info", [note for note in listed.notes if note.weight is Weight.INFO])
        notice("warning", [note for note in (*listed.notes, *placement.notes) if note.weight is not Weight.INFO])
        if listed.not_open:
            notice("warning", listed.doubt)
            label = f"Leave out the {count(len(listed.not_open), 'closed or planned station')}"
            st.button(label, on_click=safely(leave_out, listed))
        titles = [f"Read ({len(listed.stations):,})", f"Skipped ({len(listed.skipped):,})"]
        bookings = placement.figures("bookings")
        titles += ["Bookings"] * bool(bookings)
        read, skipped, *checks = st.tabs(titles, default=titles[1 if listed.skipped else -1 if bookings else 0])
        if checks and plan:
            with checks[0]:
                check = agreement(plan, bookings)
                notice("info", check.sentence)
                bookings_chart(check, listed.bookings_are)
        known = [
            role
            for role in ("cars", "spaces", "bookings")
            if any(getattr(s, role) is not None for s in listed.stations)
        ]
        degrees = st.column_config.NumberColumn(format="%.5f")
        read.dataframe(
            [
                {
                    "Name": e.station.name,
                    **{role.capitalize(): getattr(e.station, role) for role in known},
                    "Latitude": e.station.lat,
                    "Longitude": e.station.lon,
                    "In the area": e.node is not None,
                }
                for e in placement.entries
            ],
            column_config={"Latitude": degrees, "Longitude": degrees},
            height=220,
        )
        with skipped:
            if listed.skipped:
                picking = skipped_rows(listed)
            else:
                quiet("Every row was read.")
    else:
        lat, lon = instance.centre
        template = to_csv(
            ("name", "lat", "lon", "cars", "spaces", "bookings"),
            [("Example station", round(lat, 5), round(lon, 5), None, None, None)],
        )
        st.download_button("Download a template", template, "stations.csv", "text/csv", icon=":material/download:")

with right:
    scene = (
        map_contents.coverage(plan, project.scenario.reach_m, settings.radius_m, current=True)
        if plan
        else map_contents.density(instance)
    )
    for marker in scene.stations:
        marker.node = ""
    for offer, colour in zip(landings("current"), (palette.NEW, palette.FALLBACK), strict=False):
        points = [Station(offer.code, lat, lon) for lon, lat in offer.lonlat.tolist()]
        map_contents.add_points(scene, points, colour, f"your list, if it is in {offer.code}", "square")
    scene.picking = picking
    show_map(instance, scene, "stations_map", 680, pin)
