"""What every solver is handed."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.errors import FppError
from fpp_core.base.progress import Watch
from fpp_core.model.decay import SLACK_M
from fpp_core.model.front import (
    USERS_TOLERANCE,
    Front,
    FrontSettings,
    Point,
    best_under,
    non_dominated,
    target_of,
    with_moves,
)
from fpp_core.model.problem import Problem, Target
from fpp_core.model.reach import Reach, find_reach
from fpp_core.model.scoring import score
from fpp_core.solvers.covering.cover import Cover, make_cover
from fpp_core.solvers.covering.groups import Grouping
from fpp_core.solvers.options import Options


@dataclass(eq=False)
class Run:
    problem: Problem
    options: Options
    watch: Watch
    notes: list[str] = field(default_factory=list)
    shown: tuple[Point, ...] = ()  # the front so far
    rough: bool = False  # see FrontSettings
    _covers: dict[float, Cover] = field(default_factory=dict)

    @cached_property
    def reach(self) -> Reach:
        problem = self.problem
        sites = np.union1d(problem.free_nodes(), problem.instance.positions(problem.keep))
        reach = find_reach(problem.instance, sites, problem.reach_m, self.watch.part(0, 0))
        if not len(reach.demand):
            raise FppError(
                f"No home lies within {problem.reach_m:g} m of a place where a station may stand. "
                "Lengthen the walk, or allow more sites."
            )
        return reach

    @cached_property
    def kept(self) -> Flags:
        """For each site of `reach`, whether it stays open."""
        return np.isin(self.reach.site_node, self.problem.instance.positions(self.problem.keep))

    @cached_property
    def grouping(self) -> Grouping:
        return Grouping(self.problem)

    @cached_property
    def asked(self) -> list[Target]:
        """The targets named with `at`, loosest first."""
        return [self.problem.target(value) for value in sorted(set(self.options.at), reverse=True)]

    @property
    def top(self) -> Target:
        return self.problem.loosest

    @property
    def nested(self) -> bool:
        """Whether a placement for one target is one for every looser target too. Shares of a count break that."""
        return self.problem.tradeoff != "stations" or not any(quota.has_share for quota in self.problem.quotas)

    @property
    def settings(self) -> dict[str, Any]:
        """For its front."""
        problem = self.problem
        under = FrontSettings(
            stations=problem.stations,
            walk_m=problem.walk_m,
            radius_m=problem.radius_m,
            tradeoff=problem.tradeoff,
            keep=tuple(problem.keep),
            sites_limited=problem.sites is not None,
            today=tuple(problem.today) if problem.tradeoff == "moves" else (),
            decay=tuple(problem.decay),
            stopped=self.watch.stopped,
            rough=self.rough,
        )
        quotas = [{"name": quota.name, "min": quota.min, "max": quota.max} for quota in problem.quotas]
        return under.as_dict() | asdict(self.options) | {"quotas": quotas}

    def under(self, tradeoff: str, watch: Watch) -> "Run":
        """The same problem under another trade-off, without measuring the walks again."""
        other = Run(replace(self.problem, tradeoff=tradeoff), self.options, watch)
        other.reach = self.reach
        return other

    def new_stations(self, target: Target) -> int:
        return target.allowed - len(self.problem.keep)

    def cover(self, limit_m: float) -> Cover:
        """The last one is remembered: under `stations` and `moves`, it is the only one."""
        if (cover := self._covers.get(limit_m)) is None:
            self._covers = {}
            reach, counted = self.reach.banded(self.problem.bands, limit_m), self.problem.counted_within(limit_m)
            cover = make_cover(reach, self.kept, limit_m, counted, self.grouping, self.watch)
            self._covers = {limit_m: cover}
        return cover

    def point(self, new_nodes: Ints, limit_m: float = np.inf) -> Point:
        """Score the kept stations together with new ones."""
        problem = self.problem
        stations = (*problem.keep, *problem.instance.ids(new_nodes))
        point = score(problem.instance, stations, problem.counted_within(limit_m), problem.bands)
        return with_moves(point, problem.today if problem.tradeoff == "moves" else ())

    def best_for(self, points: Iterable[Point], target: Target) -> Point | None:
        return best_under(self.problem.rules(target), points)

    def is_allowed(self, point: Point) -> bool:
        """Tell whether a point keeps to the rules of its target; if it names none, to those of one it may be for."""
        if own := target_of(point):
            targets = [own]
        elif self.nested:
            targets = [self.top]
        else:
            targets = [Target(size, self.top.limit_m) for size in range(len(point.stations), self.top.allowed + 1)]
        return any(self.problem.rules(target).allow(point.stations, point.walk_m) for target in targets)

    def tidied(self, new_nodes: Ints, target: Target) -> Ints:
        """Without the new stations that change nothing, and with those of today's that need not have closed."""
        problem, kind, groups = self.problem, self.grouping.kind, self.grouping.at(target)
        today = problem.instance.positions(problem.movable)
        nodes: Ints = np.unique(new_nodes).astype(np.int64)
        nodes = self._without_idle(nodes, target, np.isin(nodes, today))
        for node in np.setdiff1d(today, nodes):
            if len(nodes) < self.new_stations(target) and groups.met_by(kind[np.r_[nodes, node]]):
                nodes = np.union1d(nodes, [node])
        return nodes

    def _without_idle(self, nodes: Ints, target: Target, staying: Flags) -> Ints:
        """Close what adds no user, does not shorten the longest walk, and fills no minimum."""
        reach, decay, groups = self.reach, self.problem.bands, self.grouping.at(target)
        rows = [reach.row(site) for site in np.searchsorted(reach.site_node, nodes)]
        all_rows = rows + [reach.row(site) for site in np.flatnonzero(self.kept)]
        walk = np.full(len(reach.users), np.inf)
        for row in all_rows:
            walk[reach.demand[row]] = np.minimum(walk[reach.demand[row]], reach.metres[row])
        longest = walk[walk <= self.problem.counted_within(target.limit_m) + SLACK_M].max(initial=0)

        def as_good(row: slice) -> Flags:
            near = reach.metres[row] <= longest
            return (
                near & (decay.share_at(reach.metres[row]) == decay.share_at(walk[reach.demand[row]])) if decay else near
            )

        served = [reach.demand[row][as_good(row)] for row in all_rows]
        servers = np.zeros(len(reach.users), int)
        for demands in served:
            servers[demands] += 1
        member = groups.member[self.grouping.kind[nodes]]
        needed, spare = np.ones(len(nodes), bool), member.sum(axis=0) - groups.least
        for index in reversed(np.flatnonzero(~staying)):
            if (servers[served[index]] > 1).all() and (spare[member[index]] > 0).all():
                needed[index] = False
                servers[served[index]] -= 1
                spare -= member[index]
        return nodes[needed]

    def show(self, points: Iterable[Point]) -> None:
        """Pass on the front so far."""
        if front := non_dominated(points, self.problem.tradeoff):
            self.shown = front
            self.watch.show(Front(front, self.settings))


def with_bound(point: Point, target: Target, bound: float) -> Point:
    if not np.isfinite(bound):
        return point
    bound = point.users if bound <= point.users + USERS_TOLERANCE else float(np.ceil(bound * 1e6) / 1e6)
    return replace(point, bound=bound, allowed=target.allowed, limit_m=target.limit_m, allowed_moves=target.moves)
