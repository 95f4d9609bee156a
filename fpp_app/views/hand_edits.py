"""Adding, moving and removing stations on the map, with undo; and the card with a station's fallback sites.

Throughout, `seen` is the selection as the page showed it when the planner clicked.
"""

from collections.abc import Callable

import streamlit as st

from fpp_app.views.chosen_plan import look_at
from fpp_app.views.citymap import Event
from fpp_app.views.marks import mark_choice
from fpp_app.widgets import drafts, quiet, safely, tell, titled
from fpp_app.work.tab import Tab
from fpp_core.base.notes import fact
from fpp_core.base.wording import quoted
from fpp_core.model.rules import Breach, Rule
from fpp_core.plans.fallbacks import Fallback
from fpp_core.projects.project import Project
from fpp_core.projects.result import EDITED
from fpp_core.selections import hand_edits
from fpp_core.selections.fallback_sites import fallbacks_of
from fpp_core.selections.permits import Verdict, verdict_on
from fpp_core.selections.selection import Selection


def focus_on(node: int | None) -> None:
    """Choose the station on this node, or none."""
    drafts()["focused_station"] = node


def focused(seen: Selection) -> int | None:
    """Return the node of the station that the planner has chosen, if the plan has it."""
    node = drafts().get("focused_station")
    return node if node in seen.point.stations else None


def map_turn() -> int:
    """Return a number that changes with each click or drag, so that the map puts back a pin whose drag was refused."""
    return st.session_state.get("map_turn", 0)


def on_map_event(tab: Tab, seen: Selection, event: Event) -> None:
    """Act on the map's report: a click on a station, on a fallback site or on a free spot, or a drag."""
    if event["kind"] == "station":
        focus_on(int(event["node"]))
    elif event["kind"] == "fallback":
        _take_fallback(tab, seen, int(event["node"]))
    else:
        dragged = int(event["node"]) if "node" in event else None
        _place_station(tab, seen, event["lng"], event["lat"], instead_of=dragged)


def fallback_card(tab: Tab, seen: Selection) -> list[Fallback]:
    """Show the chosen station's fallback sites over the map's corner, and return them for the map."""
    card = st.container(key="fallbacks", gap="xsmall")  # even if empty, or the map below would move and reload
    node = focused(seen)
    if node is None:
        return []
    row = next(row for row in seen.plan.rows if row.node == node)
    found = fallbacks_of(seen, [node])[node]
    with card:
        with st.container(horizontal=True, wrap=False):
            place = row.site or row.street
            title = f"{row.name}: {place}" if place else row.name
            titled(title, "Its fallback sites:" if found else _why_no_fallbacks(seen, node))
            st.button("✕", key="unchoose", type="tertiary", on_click=focus_on, args=(None,), help="Close")
        for fallback in found:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                quiet(", ".join(filter(None, [fallback.title, f"{fallback.metres:,.0f} m away", fallback.verdict])))
                st.button(f"Take {fallback.letter}", on_click=safely(_take_fallback, tab, seen, fallback.node))
        mark_choice(tab, seen, node)
    return found


def toolbar(tab: Tab, seen: Selection) -> None:
    """Show the buttons that remove the chosen station, undo a change, and save the adjusted plan."""
    node = focused(seen)

    def remove() -> None:
        assert node is not None
        _edit(tab, seen, lambda project: hand_edits.without_station(project, seen, node))

    def undo() -> None:
        _edit(tab, seen, lambda project: hand_edits.undone(project, seen))

    def save() -> None:
        after = tab.change(lambda project: hand_edits.saved(project, seen))
        look_at(after.results[-1].id)

    st.button("Remove", on_click=safely(remove), disabled=node is None, help="The chosen station")
    st.button("Undo", on_click=safely(undo), disabled=not seen.result.is_edited)
    st.button("Save as result", on_click=safely(save), disabled=seen.pick.series != EDITED)


def put_station(tab: Tab, seen: Selection, node: int, instead_of: int | None) -> None:
    """Add a station on a node, or move the one on `instead_of` there."""
    _edit(tab, seen, lambda project: hand_edits.with_station(project, seen, node, instead_of))


def _why_no_fallbacks(seen: Selection, node: int) -> str:
    """Return a sentence on why a station has no fallback sites: it may not move at all, or it has nowhere to go."""
    if verdict_on(seen.project.scenario, node) is Verdict.APPROVED:
        return "It is approved, so it needs no fallback sites."
    others = [station for station in seen.point.stations if station != node]
    broken_by_leaving = set(seen.rules.broken_by(others, walk_m=0))
    if Breach(Rule.KEEP, node) in broken_by_leaving:
        kept = "locked" if seen.result.tradeoff == "moves" else "kept"
        return f"This station is {kept}, so it has no fallback sites."
    if Breach(Rule.MOVES) in broken_by_leaving:
        return "This is one of today's stations, and the plan has no move left, so it has no fallback sites."
    return "The rules allow no other place nearby."


def _place_station(tab: Tab, seen: Selection, lon: float, lat: float, instead_of: int | None) -> None:
    """Add a station at the allowed node nearest to a spot, or move the one on `instead_of` there."""
    st.session_state["map_turn"] = map_turn() + 1
    with tab.live() as project:
        node = hand_edits.nearest_allowed(project, lon, lat)
        if node != instead_of:
            _edit(tab, seen, lambda now: hand_edits.with_station(now, seen, node, instead_of))
    focus_on(node)


def _take_fallback(tab: Tab, seen: Selection, node: int) -> None:
    """Move the chosen station to one of its fallback sites."""
    site = focused(seen)
    if site is not None:
        _edit(tab, seen, lambda project: hand_edits.with_station(project, seen, node, instead_of=site))
        focus_on(node)


def _edit(tab: Tab, seen: Selection, edit: Callable[[Project], Project]) -> None:
    """Apply an edit by hand, turn to the adjusted plan, and say so if an earlier one was saved to make room."""
    with tab.live() as before:
        after = tab.change(edit)
    look_at(seen.result.id, after.result(seen.result.id).chosen)
    if len(after.results) > len(before.results):
        tell(fact(f"Your earlier changes are saved as the result {quoted(after.results[-1].name)}."))
