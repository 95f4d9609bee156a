"""Adding, moving and removing stations by hand, with undo."""

from dataclasses import replace

import numpy as np
import streamlit as st

from fpp_app.views.chosen_plan import EDITED, View, choose
from fpp_app.views.citymap import Event
from fpp_app.widgets import safely
from fpp_app.work.workspace import Workspace
from fpp_core.base.earth import metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.model.allowed_sites import FARTHEST_SITE_M
from fpp_core.model.front import BY_HAND, Front
from fpp_core.plans.result import Result

FOCUS = "focused_station"


def focused(view: View) -> int | None:
    node = st.session_state.get(FOCUS)
    return node if node in view.point.stations else None


def on_map_event(space: Workspace, view: View, event: Event) -> None:
    stations = view.point.stations
    node = int(event["node"]) if "node" in event else None
    if event["kind"] == "station":
        st.session_state[FOCUS] = node
        return
    st.session_state["map_turn"] = st.session_state.get("map_turn", 0) + 1  # puts back a refused drag
    target = _nearest_allowed(view, event["lng"], event["lat"])
    if target in stations:
        if target != node:
            raise FppError("There is a station at that spot already. Choose another one.")
        return
    _record(space, view, (*stations, target) if node is None else tuple(target if n == node else n for n in stations))
    st.session_state[FOCUS] = target


def toolbar(space: Workspace, view: View) -> None:
    node, edits = focused(view), view.result.edits
    st.button("Remove", on_click=safely(_remove, space, view, node), disabled=node is None, help="The chosen station")
    st.button("Undo", on_click=safely(_undo, space, view), disabled=len(edits) < 2)
    st.button("Save as result", on_click=safely(_save, space, view), disabled=view.kind != EDITED)


def _nearest_allowed(view: View, lon: float, lat: float) -> int:
    instance, allowed = view.project.instance, view.project.allowed.nodes
    nodes = instance.nodes
    free = np.flatnonzero(nodes.candidate) if allowed is None else instance.positions(allowed)
    metres = metres_between(nodes.lon[free], nodes.lat[free], lon, lat)
    if metres.min(initial=np.inf) > FARTHEST_SITE_M:
        raise FppError(
            f"No place where cars may park lies within {FARTHEST_SITE_M} m of that spot. "
            "Choose a public street in the area, outside no-go zones."
        )
    return int(nodes.id[free[metres.argmin()]])


def _record(space: Workspace, view: View, stations: tuple[int, ...]) -> None:
    result = view.result
    if view.kind != EDITED:
        if len(result.edits) > 1:  # starting from another point must not lose the plan adjusted before
            st.session_state["toast"] = f"Your earlier changes are saved as the result “{_keep(space, view)}”."
        result = replace(result, edits=(view.point.stations,), edit_reach_m=view.plan.reach_m)
    space.change(lambda work: work.with_result(result.name, replace(result, edits=(*result.edits, stations))))
    choose(view.key, EDITED)


def _remove(space: Workspace, view: View, node: int) -> None:
    if len(view.point.stations) == 1:
        raise FppError("A plan needs at least one station. Add another before you remove this one.")
    _record(space, view, tuple(other for other in view.point.stations if other != node))


def _undo(space: Workspace, view: View) -> None:
    edits = view.result.edits[:-1]
    space.change(lambda work: work.with_result(view.result.name, replace(view.result, edits=edits)))
    choose(view.key, EDITED)
    if len(edits) == 1:
        for series in view.series:
            for index, point in enumerate(series.points):
                if point.stations == edits[0]:
                    return choose(view.key, series.name, index)
    return None


def _save(space: Workspace, view: View) -> None:
    st.session_state["result"] = _keep(space, view)
    space.change(lambda work: work.with_result(view.result.name, replace(view.result, edits=())))


def _keep(space: Workspace, view: View) -> str:
    """Store the adjusted plan as a result of its own, without turning to it."""
    plan = view.edited_plan
    kept = [node for node in plan.kept if node in plan.stations]
    settings = replace(view.result.front.under, solver=BY_HAND, stations=len(plan.stations), keep=tuple(kept))
    name = space.project.work.unused_name(f"{count(len(plan.stations), 'station')}, by hand")
    named = view.project.stations_at({node: plan.names[node] for node in plan.stations})
    saved = Result(name, Front((plan.point,), settings.as_dict()), named)
    space.change(lambda work: replace(work, results=(*work.results, saved)))
    st.session_state["results_seen"] = len(space.project.work.results)
    return name
