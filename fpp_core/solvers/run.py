"""What every solver is handed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.progress import Watch
from fpp_core.model.front import USERS_TOLERANCE, Front, Point, non_dominated
from fpp_core.model.problem import SLACK_M, Problem, Target
from fpp_core.model.reach import Reach, find_reach
from fpp_core.model.scoring import score
from fpp_core.solvers.covering.cover import Cover, make_cover
from fpp_core.solvers.options import Options


@dataclass(eq=False)
class Run:
    problem: Problem
    options: Options
    watch: Watch
    notes: list[str] = field(default_factory=list)
    shown: tuple[Point, ...] = ()  # the front so far

    @cached_property
    def reach(self) -> Reach:
        problem = self.problem
        sites = np.union1d(problem.free_nodes(), problem.instance.positions(problem.keep))
        return find_reach(problem.instance, sites, problem.reach_m, self.watch.part(0, 0))

    @cached_property
    def kept(self) -> Flags:
        """For each site of `reach`, whether it stays open."""
        return np.isin(self.reach.site_node, self.problem.instance.positions(self.problem.keep))

    @cached_property
    def asked(self) -> list[Target]:
        """The targets named with `at`, loosest first."""
        return [self.problem.target(value) for value in sorted(set(self.options.at), reverse=True)]

    @property
    def top(self) -> Target:
        return Target(self.problem.stations, self.problem.reach_m)

    def under(self, tradeoff: str, watch: Watch) -> "Run":
        """The same problem under another trade-off, without measuring the walks again."""
        other = Run(replace(self.problem, tradeoff=tradeoff), self.options, watch)
        other.reach = self.reach
        return other

    def new_stations(self, target: Target) -> int:
        return target.allowed - len(self.problem.keep)

    def cover(self, limit_m: float) -> Cover:
        return make_cover(self.reach, self.kept, limit_m, self.problem.counted_within(limit_m), self.watch)

    def point(self, new_nodes: Ints, limit_m: float = np.inf) -> Point:
        """Score the kept stations together with new ones."""
        problem = self.problem
        stations = (*problem.keep, *problem.instance.ids(new_nodes))
        return score(problem.instance, stations, problem.counted_within(limit_m))

    def without_idle(self, new_nodes: Ints, limit_m: float = np.inf) -> Ints:
        """Close the new stations that add no user and do not shorten the longest walk."""
        reach, counted = self.reach, self.problem.counted_within(limit_m) + SLACK_M
        new_nodes = np.unique(new_nodes)
        rows = [reach.row(site) for site in np.searchsorted(reach.site_node, new_nodes)]
        all_rows = rows + [reach.row(site) for site in np.flatnonzero(self.kept)]
        walk = np.full(len(reach.users), np.inf)
        for row in all_rows:
            walk[reach.demand[row]] = np.minimum(walk[reach.demand[row]], reach.metres[row])
        longest = walk[walk <= counted].max(initial=0)
        served = [reach.demand[row][reach.metres[row] <= longest] for row in all_rows]
        servers = np.zeros(len(reach.users), int)
        for demands in served:
            servers[demands] += 1
        needed = np.ones(len(new_nodes), bool)
        for index in reversed(range(len(new_nodes))):
            if (servers[served[index]] > 1).all():
                needed[index] = False
                servers[served[index]] -= 1
        return new_nodes[needed]

    def show(self, points: Iterable[Point]) -> None:
        """Pass on the front so far."""
        if front := non_dominated(points, self.problem.tradeoff):
            self.shown = front
            self.watch.show(Front(front))


def with_bound(point: Point, target: Target, bound: float) -> Point:
    if not np.isfinite(bound):
        return point
    bound = point.users if bound <= point.users + USERS_TOLERANCE else float(np.ceil(bound * 1e6) / 1e6)
    return replace(point, bound=bound, allowed=target.allowed, limit_m=target.limit_m)
