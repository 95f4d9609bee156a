"""Changing a plan by hand. Each function takes the project as it is now, and the selection as the planner saw it."""

from dataclasses import replace

import numpy as np

from fpp_core.base.earth import metres_between
from fpp_core.base.errors import FppError, StaleError
from fpp_core.base.wording import count
from fpp_core.model.front import BY_HAND, Front, with_moves
from fpp_core.model.permits import permit_nodes
from fpp_core.model.rules import Breach, Rule
from fpp_core.model.snapping import FARTHEST_SITE_M, stations_on
from fpp_core.projects.project import Project
from fpp_core.projects.questions import keeping_only
from fpp_core.projects.result import EDITED, Pick, Result
from fpp_core.selections.outdated import barred_stations, rules_now
from fpp_core.selections.selection import Selection

_ELSEWHERE = "Choose a street of the allowed kinds, outside no-go zones and away from refused sites."


def nearest_allowed(project: Project, lon: float, lat: float) -> int:
    """Return the node nearest to a spot on which a new station may stand."""
    scenario, nodes = project.scenario, project.instance.nodes
    approved = project.instance.positions(permit_nodes(scenario.approved))
    free = np.union1d(np.flatnonzero(scenario.ground.open_to_new), approved)
    metres = metres_between(nodes.lon[free], nodes.lat[free], lon, lat)
    for index in np.flatnonzero(np.isin(nodes.id[free], list(scenario.bays))):
        bay = scenario.bays[int(nodes.id[free[index]])]  # the map shows it at its own place
        metres[index] = metres_between(bay.lon, bay.lat, lon, lat)
    if metres.min(initial=np.inf) > FARTHEST_SITE_M:
        raise FppError(f"No place where cars may park lies within {FARTHEST_SITE_M} m of that spot.", _ELSEWHERE)
    return int(nodes.id[free[metres.argmin()]])


def with_station(project: Project, seen: Selection, node: int, instead_of: int | None = None) -> Project:
    """Add a station on a node, or move the one on `instead_of` there.

    A place that is barred now is refused. A quota may be broken on the way to a plan, and the page then says so.
    """
    stations = seen.point.stations
    if node == instead_of:
        return project
    if node in stations:
        raise FppError("There is a station at that spot already.", "Choose another one.")
    if Breach(Rule.SITE, node) in rules_now(project.scenario, seen.plan).broken_by([node], walk_m=0):
        raise FppError("No new station may stand there under the present zones, sites and refusals.", _ELSEWHERE)
    _refuse_if_approved(project, instead_of)
    if instead_of is None:
        return _edited(project, seen, (*stations, node))
    return _edited(project, seen, tuple(node if other == instead_of else other for other in stations))


def without_station(project: Project, seen: Selection, node: int) -> Project:
    if len(seen.point.stations) == 1:
        raise FppError("A plan needs at least one station.", "Add another before you remove this one.")
    _refuse_if_approved(project, node)
    return _edited(project, seen, tuple(other for other in seen.point.stations if other != node))


def undone(project: Project, seen: Selection) -> Project:
    """Take back the last change. Taking back the first returns to the point from which the changes started."""
    live = _live(project, seen)
    edits = live.result.edits[:-1]
    if len(edits) > 1:
        return project.with_changed_result(live.result.id, edits=edits, chosen=Pick(EDITED))
    starts = (
        Pick(name, index)
        for name, points in live.series.items()
        for index, point in enumerate(points)
        if point.stations in edits
    )
    return project.with_changed_result(live.result.id, edits=(), chosen=next(starts, Pick()))


def saved(project: Project, seen: Selection) -> Project:
    """Make the adjusted plan the newest result, and the one that is shown."""
    live = _live(project, seen)
    result = _as_result(live)
    project = project.with_changed_result(live.result.id, edits=(), chosen=Pick())
    return replace(project.with_result(result), shown=result.id)


def _refuse_if_approved(project: Project, node: int | None) -> None:
    if node in permit_nodes(project.scenario.approved):
        raise FppError("That site is approved, so it stays in every plan.", "Take its mark off first.")


def _live(project: Project, seen: Selection) -> Selection:
    """Return the same selection in the project of now, unless its plan has changed meanwhile."""
    result = project.result(seen.result.id)
    if (result.edits, result.scenario.current) != (seen.result.edits, seen.result.scenario.current):
        raise StaleError("This plan has been changed meanwhile")
    return Selection(project, result, seen.pick)


def _edited(project: Project, seen: Selection, stations: tuple[int, ...]) -> Project:
    live = _live(project, seen)
    edits, reach_m = live.result.edits, live.result.edit_reach_m
    if live.pick.series != EDITED:
        if live.result.is_edited:  # starting from another point must not lose the plan adjusted before
            project = project.with_result(_as_result(live))
        edits, reach_m = (live.point.stations,), live.plan.reach_m
    changes = {"edits": (*edits, stations), "edit_reach_m": reach_m, "chosen": Pick(EDITED)}
    return replace(project.with_changed_result(live.result.id, **changes), shown=live.result.id)


def _as_result(live: Selection) -> Result:
    """Return the adjusted plan of a selection's result as a result of its own."""
    edited, result, now = replace(live, wanted=Pick(EDITED)), live.result, live.project.scenario
    plan, size = edited.plan, len(edited.plan.stations)
    keep = tuple(node for node in dict.fromkeys(plan.kept) if node in plan.stations)
    under = replace(result.front.under, solver=BY_HAND, stations=size, keep=keep, stopped=False, rough=False)
    scenario, places_known = keeping_only(result.scenario, keep).configured(stations=size), result.places_known
    if not barred_stations(now, plan):  # it may have been adjusted so as to meet new rules
        scenario, places_known = scenario.with_places_of(now), True
        under = replace(under, sites_limited=now.allowed.nodes is not None)
    under = replace(under, approved=tuple(node for node in permit_nodes(scenario.approved) if node in plan.stations))
    return Result(
        f"{count(size, 'station')}, by hand",
        Front((with_moves(plan.point, under.today),), under.as_dict()),
        scenario,
        stations_on(scenario.instance, {node: plan.names[node] for node in plan.stations}),
        title=result.title,
        remarks=result.remarks,
        given_up=edited.given_up,
        places_known=places_known,
    )
