"""All results side by side, with today, to choose among variants."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from fpp_app.widgets import drafts, percentage, quiet, whole_number
from fpp_core.base.wording import proof
from fpp_core.plans.cars import Allocation
from fpp_core.plans.plan import Plan
from fpp_core.selections import findings
from fpp_core.selections.outdated import marked_name
from fpp_core.selections.selection import Selection

ROW_HEIGHT = 32


def _figures(plan: Plan, cars: Allocation | None) -> dict[str, object]:
    users = plan.point.users
    return {
        "Stations": len(plan.stations),
        "users": users,
        "share": 100 * users / plan.instance.users,
        "mean": plan.mean_walk_m,
        "longest": plan.point.walk_m,
        "Cars": cars and cars.whole.cars,
        "found": cars and 100 * cars.whole.availability,
    }


def _row(selection: Selection) -> dict[str, object]:
    plan, today = selection.plan, selection.today
    row = {"Result": marked_name(selection.project.scenario, selection.result)} | _figures(plan, selection.cars.planned)
    if today and (before := today.counted_like(plan).point.users):
        row |= {"gain": 100 * (plan.point.users / before - 1)}
        opened, closed = (len(set(a.stations) - set(b.stations)) for a, b in ((plan, today), (today, plan)))
        moved = min(opened, closed)
        row |= {"Moved": moved, "Opened": opened - moved, "Closed": closed - moved}
    return row | {
        "Guarantee": "breaks a quota"
        if findings.broken_quotas(selection)
        else proof(findings.proved_gap(selection)).removesuffix(" the best possible")
    }


@st.dialog("All results", width="large")
def all_results(shown: Selection, turn_to: Callable[[str], object]) -> None:
    results = shown.project.results
    rows = [_row(Selection(shown.project, result, drafts().get(f"point_of_{result.id}"))) for result in results]
    today = [{"Result": "Today"} | _figures(shown.today, shown.cars.today)] if shown.today else []
    columns = {
        "users": whole_number("Users"),
        "gain": st.column_config.NumberColumn("Against today", format="%+.0f%%"),
        "share": percentage("Of all users"),
        "mean": whole_number("Mean walk (m)"),
        "longest": whole_number("Longest (m)"),
        "found": percentage("Available"),
    }
    order = [
        "Result",
        "Stations",
        "Moved",
        "Opened",
        "Closed",
        "users",
        "gain",
        "share",
        "mean",
        "longest",
        "Cars",
        "found",
        "Guarantee",
    ]
    frame = pd.DataFrame([*today, *rows], columns=order).dropna(axis="columns", how="all")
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
    if (picked := table.selection.rows) and picked[0] >= len(today):
        turn_to(results[picked[0] - len(today)].id)
        st.rerun()
