"""Changing a plan by hand. Each function takes the work as it is now, and the proposal as the planner saw it."""

from dataclasses import replace

import numpy as np

from fpp_core.base.earth import metres_between
from fpp_core.base.errors import FppError, StaleError
from fpp_core.base.wording import count
from fpp_core.model.allowed_sites import FARTHEST_SITE_M
from fpp_core.model.front import BY_HAND, Front, with_moves
from fpp_core.plans.outdated import breaking_the_rules
from fpp_core.plans.project import Project
from fpp_core.plans.proposal import Proposal
from fpp_core.plans.result import EDITED, Pick, Result


def nearest_allowed(project: Project, lon: float, lat: float) -> int:
    instance, allowed = project.instance, project.allowed.nodes
    nodes = instance.nodes
    free = np.flatnonzero(nodes.candidate) if allowed is None else instance.positions(allowed)
    metres = metres_between(nodes.lon[free], nodes.lat[free], lon, lat)
    if metres.min(initial=np.inf) > FARTHEST_SITE_M:
        raise FppError(
            f"No place where cars may park lies within {FARTHEST_SITE_M} m of that spot. "
            "Choose a public street in the area, outside no-go zones."
        )
    return int(nodes.id[free[metres.argmin()]])


def with_station(project: Project, seen: Proposal, node: int, instead_of: int | None = None) -> Project:
    stations = seen.point.stations
    if node == instead_of:
        return project
    if node in stations:
        raise FppError("There is a station at that spot already. Choose another one.")
    moved = tuple(node if other == instead_of else other for other in stations)
    return _edited(project, seen, (*stations, node) if instead_of is None else moved)


def without_station(project: Project, seen: Proposal, node: int) -> Project:
    if len(seen.point.stations) == 1:
        raise FppError("A plan needs at least one station. Add another before you remove this one.")
    return _edited(project, seen, tuple(other for other in seen.point.stations if other != node))


def undone(project: Project, seen: Proposal) -> Project:
    live = _live(project, seen)
    edits, chosen = live.result.edits[:-1], Pick(EDITED)
    if len(edits) == 1:  # back at the point from which the changes started
        picks = (
            Pick(name, i)
            for name, points in live.series.items()
            for i, p in enumerate(points)
            if p.stations == edits[0]
        )
        edits, chosen = (), next(picks, Pick())
    return replace(project, work=project.work.changed(live.result.id, edits=edits, chosen=chosen))


def saved(project: Project, seen: Proposal) -> Project:
    """The adjusted plan becomes the newest result, and the one that is shown."""
    live = _live(project, seen)
    result = _as_result(live)
    work = project.work.changed(live.result.id, edits=(), chosen=Pick()).added(result)
    return replace(project, work=replace(work, shown=result.id))


def _live(project: Project, seen: Proposal) -> Proposal:
    result = project.work.result(seen.result.id)
    if (result.edits, result.basis.current) != (seen.result.edits, seen.result.basis.current):
        raise StaleError("This plan has been changed meanwhile")
    return Proposal(project, result, seen.pick)


def _edited(project: Project, seen: Proposal, stations: tuple[int, ...]) -> Project:
    live, work = _live(project, seen), project.work
    edits, reach = live.result.edits, live.result.edit_reach_m
    if live.pick.series != EDITED:
        if len(edits) > 1:  # starting from another point must not lose the plan adjusted before
            work = work.added(_as_result(live))
        edits, reach = (live.point.stations,), live.plan.reach_m
    work = work.changed(live.result.id, edits=(*edits, stations), edit_reach_m=reach, chosen=Pick(EDITED))
    return replace(project, work=replace(work, shown=live.result.id))


def _as_result(live: Proposal) -> Result:
    plan, basis, size = live.edited_plan, live.result.basis, len(live.edited_plan.stations)
    keep = tuple(node for node in dict.fromkeys(plan.kept) if node in plan.stations)
    under = replace(live.result.front.under, solver=BY_HAND, stations=size, keep=keep, stopped=False, rough=False)
    kept = tuple(index for index, entry in enumerate(live.current.entries) if entry.node in keep)
    basis = replace(basis, settings=replace(basis.settings, stations=size, keep="some" if kept else "none", kept=kept))
    if not breaking_the_rules(live.now, plan):  # it may have been adjusted so as to meet new ones
        basis = replace(basis, **live.now.work.places, places_known=True)
        under = replace(under, sites_limited=live.now.allowed.nodes is not None)
    named = live.project.stations_at({node: plan.names[node] for node in plan.stations})
    return Result(
        f"{count(size, 'station')}, by hand",
        Front((with_moves(plan.point, under.today),), under.as_dict()),
        named,
        basis=basis,
        title=live.result.title,
        remarks=live.result.remarks,
        given_up=replace(live, wanted=Pick(EDITED)).given_up,
    )
