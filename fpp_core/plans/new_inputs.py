"""What becomes of a project's work when it gets another area, other users or another list of stations."""

from dataclasses import replace
from typing import Any

import numpy as np
from shapely.geometry import shape

from fpp_core.base.geometry import inside
from fpp_core.base.wording import count
from fpp_core.demand.layers import with_layers_of
from fpp_core.demand.residents import with_residents_of, with_share_of_users
from fpp_core.model.allowed_sites import FARTHEST_SITE_M
from fpp_core.model.front import Point
from fpp_core.model.instance import Instance
from fpp_core.model.stations import StationList
from fpp_core.plans.outdated import rests_on_today
from fpp_core.plans.project import Project
from fpp_core.plans.result import TODAY, Pick, Result
from fpp_core.plans.work import Work
from fpp_core.solvers.matching import Matches


def in_new_area(project: Project, homes: Instance) -> tuple[Project, list[str]]:
    """Results stay behind, and so do rules that lie elsewhere. The notes say what did not come along."""
    if project.work.current and project.work.current.made_up:
        project = project.updated(current=None).configured(keep="none", kept=(), locked=())
    old, work = project.instance, project.work
    instance = with_layers_of(old, with_residents_of(old, homes))
    if old.about.share == 0 and instance.about.layers:
        instance = with_share_of_users(instance, 0)
    left = [count(lost, "layer") for lost in [len(old.about.layers) - len(instance.about.layers)] if lost]
    nodes = instance.nodes
    for part, noun in (("no_go", "no-go zone"), ("quotas", "quota zone")):
        zones = getattr(work, part)
        here = tuple(zone for zone in zones if inside(shape(zone.area), nodes.lon, nodes.lat).any())
        if len(here) < len(zones):
            left.append(count(len(zones) - len(here), noun))
            work = replace(work, **dict[str, Any]({part: here}))
    if work.sites:
        lon, lat = np.array([(site.lon, site.lat) for site in work.sites.stations]).reshape(-1, 2).T
        if not (instance.nearest_node.to(lon, lat)[1] <= FARTHEST_SITE_M).any():
            left.append(count(len(lon), "allowed site"))
            work = replace(work, sites=None)
    notes = (
        [f"Outside the new area, and left with the earlier work under Project: {' and '.join(left)}."] if left else []
    )
    moved = Project(instance, Work(**work.parts()))
    if work.current_stations and not moved.current(moved.reach_m).nodes:
        notes.append("None of your current stations lies in the new area. Upload its own under Current stations.")
        moved = moved.configured(stations=None, keep="none", kept=(), locked=())
    return moved, notes


def with_users(project: Project, instance: Instance) -> Project:
    """Other users on the same streets. Results keep the ones that they were solved for."""
    wanted = {result.basis.users_key for result in project.work.results + project.work.trials}
    earlier = {one.users_key: one for one in (*project.earlier, project.instance) if one.users_key in wanted}
    return Project(instance, project.work, tuple(earlier.values()))


def with_share(project: Project, share: float) -> Project:
    """Another share of users only scales them, so the best plans stay the best."""
    old, work = project.instance, project.work
    instance = with_share_of_users(old, share)
    if old.about.layers:  # then it shifts the balance between them
        return with_users(project, instance)
    factor = share / old.share

    def scaled(result: Result) -> Result:
        if result.basis.users_key != old.users_key:
            return result
        front = replace(result.front, points=tuple(_scaled(point, factor) for point in result.front.points))
        matches = result.matches and Matches(
            *(point and _scaled(point, factor) for point in vars(result.matches).values())
        )
        unbound = tuple(_scaled(point, factor) for point in result.without_quotas)
        return replace(
            result,
            front=front,
            matches=matches,
            without_quotas=unbound,
            basis=replace(result.basis, users_key=instance.users_key),
        )

    work = replace(work, results=tuple(map(scaled, work.results)), trials=tuple(map(scaled, work.trials)))
    return Project(instance, work, project.earlier)


def _scaled(point: Point, factor: float) -> Point:
    users = point.users * factor
    return replace(point, users=users, bound=point.bound and (users if point.gap == 0 else point.bound * factor))


def with_current(project: Project, listed: StationList | None) -> Project:
    """Results that had no stations to be compared with get these, and so do those with stations at the same places."""
    keep, chosen = project.work.settings.keep, project.updated(current=listed).choices_of(project)
    project = project.updated(current=listed).configured(
        **chosen, keep="none" if keep == "some" and not chosen["kept"] else keep
    )

    def compared(result: Result) -> Result:
        before = set(project.as_solved(result).current(result.reach_m).nodes)
        return (
            against_today(project, result) if before in (set(), set(project.current(result.reach_m).nodes)) else result
        )

    return project.updated(
        results=tuple(map(compared, project.work.results)), trials=tuple(map(compared, project.work.trials))
    )


def against_today(project: Project, result: Result) -> Result:
    """The result beside the present list, if it does not rest on the earlier one."""
    then = project.as_solved(result)
    if set(then.current(result.reach_m).nodes) == set(project.current(result.reach_m).nodes) != set():
        settings = replace(result.basis.settings, **then.updated(current=project.work.current).choices_of(then))
        names = project.current(result.reach_m).names
        named = tuple(replace(one, name=names[one.node]) if one.node in names else one for one in result.named)
        return replace(
            result, basis=replace(result.basis, current=project.work.current, settings=settings), named=named
        )
    if rests_on_today(project, result):
        return result
    basis = replace(
        result.basis,
        current=project.work.current,
        settings=replace(result.basis.settings, keep="none", kept=(), locked=()),
    )
    return replace(result, basis=basis, matches=None, chosen=Pick() if result.chosen.series == TODAY else result.chosen)
