"""The tables and charts that explain a plan."""

from typing import Any

import pandas as pd
import streamlit as st

from fpp_app.views.charts import walks_chart
from fpp_app.views.front_figure import describe
from fpp_app.views.hand_edits import FOCUS, focused
from fpp_app.widgets import drafts, filling, notice, percentage, quiet, whole_number
from fpp_core.plans.plan import Plan
from fpp_core.plans.summary import gains_line
from fpp_core.projects.result import TODAY
from fpp_core.selections import findings
from fpp_core.selections.selection import Selection

WEAKEST_SHOWN = 5
CURRENT = "Current stations"


def station_table(selection: Selection) -> None:
    rows, cars = sorted(selection.plan.rows, key=lambda row: row.kept), selection.cars.planned
    columns = {
        "name": st.column_config.TextColumn("Station", width=min(170, 24 + 7 * max(len(row.name) for row in rows))),
        "street": st.column_config.TextColumn("Street", width=24 + 7 * max(6, *(len(row.street[:60]) for row in rows))),
        "users": whole_number("Users", "Those for whom it is the nearest station"),
        "cars": whole_number("Cars"),
        "availability": percentage("Available", "The share of its bookings that find a car in the busy hour"),
        "utilisation": percentage("In use", "The share of the time that its cars are booked"),
        "only_users": whole_number("Sole users", "Users who would be lost without it"),
        "mean_walk_m": whole_number("Mean m", "The mean walk of its users, in metres"),
        "longest_walk_m": whole_number("Longest m", "The longest walk of its users, in metres"),
        "adds_users": whole_number("Adds", "Users gained when it opens after the stations above it"),
    }
    frame = pd.DataFrame([vars(row) | (cars.at[row.node]._asdict() if cars else {}) for row in rows])
    frame = frame[[column for column in columns if column in frame]]
    frame[frame.columns.intersection(["availability", "utilisation"])] *= 100
    chosen = [index for index, row in enumerate(rows) if row.node == focused(selection)]
    key = f"stations_{hash(selection.point.stations)}_{chosen}"

    def picked() -> None:
        indices = st.session_state[key].selection.rows
        drafts()[FOCUS] = rows[indices[0]].node if indices else None

    filling("table").dataframe(
        frame,
        column_config=columns,
        hide_index=True,
        height="stretch",
        placeholder="–",
        key=key,
        on_select=picked,
        selection_mode="single-row",
        selection_default={"selection": {"rows": chosen}},
    )
    quiet("New stations come first, in the order best to open them. Tick one for its fallback sites.")


def choose_rival(selection: Selection) -> tuple[str, Plan] | None:
    """The plan to compare with, under the chosen plan's rule."""
    results = {result.name: result for result in selection.project.results}
    names: list[str | None] = [None] if selection.today else []
    names += [name for name in results if name != selection.result.name or selection.pick.series == TODAY]
    if not names:
        notice("info", "Upload your current stations, or solve with other settings, to compare two plans here.")
        return None
    left, right = st.columns(2)
    name = left.selectbox(
        "Compare with", names, format_func=lambda name: f"Result: {name}" if name else CURRENT, key=f"rival_{names}"
    )
    if name is None:
        assert selection.today
        return CURRENT, selection.today.counted_like(selection.plan)
    result = results[name]
    point = right.selectbox("Its plan", result.front.points, format_func=describe)
    plan = result.plan(point)
    if result.reach_m != selection.result.reach_m:
        quiet(
            f"It was solved for a reach of {result.reach_m:g} m; here both count within {selection.plan.reach_m:.0f} m."
        )
    if plan.decay.shares != selection.plan.decay.shares:
        quiet("It weighed long walks otherwise; here both are weighed as in this result.")
    if plan.instance is not selection.plan.instance:
        quiet("It was solved for other users; here both count those of this result.")
    return name, plan.counted_like(selection.plan)


def against(selection: Selection, name: str, rival: Plan) -> None:
    plan = selection.plan
    notice("info", gains_line(plan, rival))
    walks_chart({"This plan ": plan, name: rival}, plan.reach_m)
    quiet(f"The stations that add least to “{name}”, closed one after another:")
    st.dataframe(
        [
            {"Station": row.name, "Street": row.street, "lost": lost, "users": row.users}
            for row, lost in rival.weakest(WEAKEST_SHOWN)
        ],
        column_config={
            "lost": whole_number("Users lost", "When it closes after the stations above it"),
            "users": whole_number("Users served"),
        },
        row_height=26,
    )


def _share_bar() -> Any:
    return st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100, color="blue", width=115)


def layer_table(selection: Selection) -> None:
    rows = [
        {"Demand": name, "This plan": 100 * ours} | ({} if today is None else {"Today": 100 * today})
        for name, ours, today in findings.layer_shares(selection)
    ]
    quiet("The share covered under each view of demand, of its users within the area:")
    st.dataframe(rows, column_config={"This plan": _share_bar(), "Today": _share_bar()})
    if worse := [
        name for name, ours, today in findings.layer_shares(selection) if today is not None and ours < today - 1e-9
    ]:
        notice("warning", f"This plan covers less than today of: {', '.join(worse)}.")


def district_table(selection: Selection) -> None:
    frame = pd.DataFrame(selection.plan.districts(), columns=["District", "Users", "Covered"])
    frame["This plan"] = 100 * frame.Covered / frame.Users
    if selection.today:
        today = selection.today.counted_like(selection.plan).districts()
        frame["Today"] = [100 * covered / users for _, users, covered in today]
    share = _share_bar()
    columns = {"Users": whole_number("Users"), "Covered": None, "This plan": share, "Today": share}
    st.dataframe(frame, column_config=columns, hide_index=True)
