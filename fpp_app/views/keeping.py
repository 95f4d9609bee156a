"""Choosing the current stations that stay: in a table with their figures, or on the map."""

import streamlit as st

from fpp_app.views import map_contents
from fpp_app.views.citymap import Event, show_map
from fpp_app.widgets import drafts, quiet, safely, whole_number
from fpp_app.work.edits.settings import keep_stations
from fpp_app.work.tab import Tab
from fpp_core.plans.bookings import busy_stations
from fpp_core.plans.plan import Plan
from fpp_core.projects import questions

HEIGHT = 470


def keep_table(tab: Tab, today: Plan, verb: str) -> None:
    """`verb` is what a tick does: keep or lock."""
    rows, kept = sorted(today.rows, key=lambda row: -row.users), set(tab.project.scenario.kept.nodes)
    order = [row.node for row in rows]
    # A new key for a choice that was made elsewhere; otherwise the same, so that the table stays scrolled.
    turn, ticked = drafts().get("keep_table", (0, None))
    turn += ticked != (kept, order)
    drafts()["keep_table"], key = (turn, (kept, order)), f"keep_{tab.opening}_{turn}"

    def picked() -> None:
        nodes = {order[index] for index in st.session_state[key].selection.rows}
        drafts()["keep_table"] = turn, (nodes, order)
        keep_stations(tab, nodes)

    quiet(f"Tick those to {verb}, or click them on the map: {len(kept):,} of {len(rows):,}.")
    bookings = tab.project.scenario.today.figures("bookings")
    if set(busy_stations(bookings)) - kept:
        st.button(
            f"{verb.capitalize()} the busy ones",
            on_click=safely(tab.change_scenario, questions.keeping_the_busy),
            help="Those with more bookings than the median",
        )
    booked = [{"booked": bookings.get(row.node)} if bookings else {} for row in rows]
    st.dataframe(
        [
            {"Station": row.name, "Street": row.street, "users": row.users, **more, "only": row.only_users}
            for row, more in zip(rows, booked, strict=True)
        ],
        column_config={
            "users": whole_number("Users", "Those for whom it is the nearest station"),
            "booked": whole_number("Bookings"),
            "only": whole_number("Sole users", "Users who would be lost without it"),
        },
        height=min(HEIGHT - 38, 38 + 28 * len(rows)),
        row_height=28,
        key=key,
        on_select=safely(picked),
        selection_mode="multi-row",
        selection_default={"selection": {"rows": [index for index, node in enumerate(order) if node in kept]}},
    )


def keep_map(tab: Tab, today: Plan, labels: tuple[str, str]) -> None:
    """`labels` name the stations that stay, and the others."""

    def toggle(event: Event) -> None:
        if event["kind"] == "station":
            with tab.live() as project:
                keep_stations(tab, set(project.scenario.kept.nodes) ^ {int(event["node"])})

    scene = map_contents.choice_of(today, set(tab.project.scenario.kept.nodes), labels)
    show_map(today.instance, map_contents.add_rules(scene, tab.project.scenario), "keep_map", HEIGHT, toggle)
