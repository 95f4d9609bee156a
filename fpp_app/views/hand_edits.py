"""Adding, moving and removing stations on the map, with undo."""

from collections.abc import Callable

import streamlit as st

from fpp_app.views.chosen_plan import look_at
from fpp_app.views.citymap import Event
from fpp_app.widgets import drafts, quiet, safely, tell, titled
from fpp_app.work.tab import Tab
from fpp_core.base.notes import fact
from fpp_core.base.wording import quoted
from fpp_core.plans.fallbacks import Fallback
from fpp_core.projects.project import Project
from fpp_core.projects.result import EDITED
from fpp_core.selections import hand_edits
from fpp_core.selections.fallback_sites import fallbacks_of
from fpp_core.selections.selection import Selection

FOCUS = "focused_station"


def focused(seen: Selection) -> int | None:
    node = drafts().get(FOCUS)
    return node if node in seen.point.stations else None


def on_map_event(tab: Tab, seen: Selection, event: Event) -> None:
    node = int(event["node"]) if "node" in event else None
    if event["kind"] == "station":
        drafts()[FOCUS] = node
        return None
    if event["kind"] == "fallback":
        return take_fallback(tab, seen, int(event["node"]))
    st.session_state["map_turn"] = st.session_state.get("map_turn", 0) + 1  # puts back a refused drag
    with tab.live() as project:
        target = hand_edits.nearest_allowed(project, event["lng"], event["lat"])
        if target != node:
            _edit(tab, seen, lambda project: hand_edits.with_station(project, seen, target, node))
    drafts()[FOCUS] = target
    return None


def take_fallback(tab: Tab, seen: Selection, node: int) -> None:
    if (site := focused(seen)) is not None:
        _edit(tab, seen, lambda project: hand_edits.with_station(project, seen, node, site))
        drafts()[FOCUS] = node


def fallback_card(tab: Tab, seen: Selection) -> list[Fallback]:
    """For the chosen station, over the map's corner."""
    row = next((row for row in seen.plan.rows if row.node == focused(seen)), None)
    found = fallbacks_of(seen, [row.node])[row.node] if row else []
    with st.container(key="fallbacks", gap="xsmall"):
        if row:
            with st.container(horizontal=True, wrap=False):
                titled(
                    f"{row.name}: {row.street}" if row.street else row.name,
                    "Its fallback sites:" if found else "The rules allow no other place nearby.",
                )
                st.button(
                    "✕", key="unchoose", type="tertiary", on_click=lambda: drafts().pop(FOCUS, None), help="Close"
                )
        for one in found:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                quiet(", ".join(filter(None, [one.street, f"{one.metres:,.0f} m away", one.verdict])))
                st.button(f"Take {one.letter}", on_click=safely(take_fallback, tab, seen, one.node))
    return found


def toolbar(tab: Tab, seen: Selection) -> None:
    node = focused(seen)

    def remove(project: Project) -> Project:
        assert node is not None
        return hand_edits.without_station(project, seen, node)

    def save() -> None:
        look_at(tab.change(lambda project: hand_edits.saved(project, seen)).results[-1].id)

    st.button("Remove", on_click=safely(_edit, tab, seen, remove), disabled=node is None, help="The chosen station")
    undo = safely(_edit, tab, seen, lambda project: hand_edits.undone(project, seen))
    st.button("Undo", on_click=undo, disabled=len(seen.result.edits) < 2)
    st.button("Save as result", on_click=safely(save), disabled=seen.pick.series != EDITED)


def _edit(tab: Tab, seen: Selection, edit: Callable[[Project], Project]) -> None:
    with tab.live() as before:
        after = tab.change(edit)
    look_at(seen.result.id, after.result(seen.result.id).chosen)
    if len(after.results) > len(before.results):
        tell(fact(f"Your earlier changes are saved as the result {quoted(after.results[-1].name)}."))
