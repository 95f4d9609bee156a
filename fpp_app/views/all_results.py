"""All results side by side, with today, to choose among variants."""

import math
from collections.abc import Callable

import pandas as pd
import streamlit as st

from fpp_app.views.chosen_plan import last_pick
from fpp_app.views.front_figure import is_guarantee
from fpp_app.widgets import percentage, quiet, safely, whole_number
from fpp_core.plans.cars import Allocation
from fpp_core.plans.plan import Plan
from fpp_core.selections import findings
from fpp_core.selections.outdated import marked_name
from fpp_core.selections.selection import Selection

ROW_HEIGHT = 32

Row = dict[str, object]


@st.dialog("All results", width="large")
def all_results(shown: Selection, turn_to: Callable[[str], object]) -> None:
    """Open a dialogue with a row for each result. A tick closes it, and calls `turn_to` with that result's id."""
    project = shown.project
    rows = [_row(Selection(project, result, last_pick(result.id))) for result in project.results]
    today = [{"name": "Today"} | _figures(shown.today, shown.cars.today)] if shown.today else []
    columns = {
        "name": "Result",
        "stations": "Stations",
        "moved": "Moved",
        "opened": "Opened",
        "closed": "Closed",
        "users": whole_number("Users"),
        "gain": st.column_config.NumberColumn("Against today", format="%+.0f%%"),
        "share": percentage("Of all users"),
        "mean": whole_number("Mean walk (m)"),
        "longest": whole_number("Longest (m)"),
        "cars": "Cars",
        "available": percentage("Available"),
        "guarantee": "Guarantee",
    }
    frame = pd.DataFrame([*today, *rows], columns=list(columns)).dropna(axis="columns", how="all")
    quiet("Each result is at the plan last chosen in it, and counted under its own rules. Tick one to see it.")
    table = st.dataframe(
        frame,
        column_config=columns,
        hide_index=True,
        placeholder="",
        row_height=ROW_HEIGHT,
        on_select="rerun",
        selection_mode="single-row",
    )
    ticked = table.selection.rows
    if ticked and ticked[0] >= len(today):
        safely(turn_to, project.results[ticked[0] - len(today)].id)()
        st.rerun()


def _row(selection: Selection) -> Row:
    row: Row = {"name": marked_name(selection.project.scenario, selection.result), "guarantee": _guarantee(selection)}
    row |= _figures(selection.plan, selection.cars.planned)
    if selection.today:
        row |= _against_today(selection.plan, selection.today)
    return row


def _figures(plan: Plan, cars: Allocation | None) -> Row:
    """Return the figures that a plan has by itself."""
    row: Row = {
        "stations": len(plan.stations),
        "users": plan.point.users,
        "share": 100 * plan.point.users / plan.instance.users,
        "mean": plan.mean_walk_m,
        "longest": plan.point.walk_m,
    }
    if cars:
        row |= {"cars": cars.whole.cars, "available": 100 * cars.whole.availability}
    return row


def _against_today(plan: Plan, today: Plan) -> Row:
    """Return the plan's gain and its changes, or nothing if today's stations reach nobody."""
    users_today = today.counted_like(plan).point.users
    if not users_today:
        return {}
    opened = len(set(plan.stations) - set(today.stations))
    closed = len(set(today.stations) - set(plan.stations))
    moved = min(opened, closed)
    gain = 100 * (plan.point.users / users_today - 1)
    return {"gain": gain, "moved": moved, "opened": opened - moved, "closed": closed - moved}


def _guarantee(selection: Selection) -> str:
    """Return what is proved of the plan, in fewer words than `wording.proof`, for which a cell has no room."""
    if findings.broken_quotas(selection):
        return "breaks a quota"
    gap = findings.proved_gap(selection)
    if gap is None or not is_guarantee(gap):
        return ""
    return "proved best" if gap == 0 else f"at most {math.ceil(gap * 1000) / 10:g}% below"
