"""Which targets `auto` solves, in which order, and with how much work."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fpp_core.front import Point, non_dominated
from fpp_core.problem import Target
from fpp_core.solvers.auto.search import LANES, Budget, Search
from fpp_core.solvers.run import Run, best_for, with_bound

FIRST_LOOK = Budget(moves=1200, bound_steps=300, highs_pairs=1000)
CLOSE_LOOK = Budget(moves=4000, bound_steps=1200, highs_pairs=6000)
CLOSE_LOOKS = {"plain": 2, "stranding": 5}  # for each target that was asked for, and for the top point
THOROUGH = 4  # times the work
POINTS_WANTED, MOST_TARGETS = 24, 36
FEWEST_USERS = 0.12  # of the top point's; the default front ends there
FULL_WORK_STATIONS = 100  # beyond, the default front's work grows with the root of the stations


def solve(run: Run) -> list[Point]:
    with ThreadPoolExecutor(LANES + 1) as pool:
        sweep = Sweep(run, pool)
        if run.asked:
            sweep.named_points()
        else:
            sweep.default_front()
        return sweep.points()


class Sweep:
    def __init__(self, run: Run, pool: Executor) -> None:
        self.run, self.pool, self.tradeoff = run, pool, run.problem.tradeoff
        self.searches: dict[Target, Search] = {}
        self.quiet = False  # whether its points are kept from the monitor
        self.effort = THOROUGH if run.options.effort == "thorough" else 1

    def named_points(self) -> None:
        asked = self.run.asked
        firsts = sorted({*asked, *self._stepping_stones(asked[-1])}, key=self._value, reverse=True)
        closer = [
            t
            for turn in range(max(map(self._close_looks, asked)))
            for t in asked
            if turn < self._close_looks(t)
        ]
        plan = [(target, FIRST_LOOK) for target in firsts] + [(target, CLOSE_LOOK) for target in closer]
        work = np.cumsum([0] + [budget.moves for _, budget in plan])
        for (target, budget), done in zip(plan, work / work[-1], strict=False):
            self.look(target, budget, done)

    def default_front(self) -> None:
        top = self.run.top
        self.look(top, FIRST_LOOK, 0)
        self.look(top, CLOSE_LOOK, 0.03)
        scale = self.effort * min(1, math.sqrt(FULL_WORK_STATIONS / top.allowed))
        budget = replace(FIRST_LOOK, moves=round(FIRST_LOOK.moves * scale))
        for target in self._spread():
            if self.run.watch.stopped:
                return
            self.look(target, budget, 0.1 + 0.85 * min(1, len(self.searches) / (POINTS_WANTED + 2)))
        for _ in range(self._close_looks(top) - 1):
            self.look(top, CLOSE_LOOK, 0.95)

    def look(self, target: Target, budget: Budget, done: float) -> Search:
        search = self.searches.setdefault(target, Search(self.run, target))
        if not self.run.watch.stopped or len(self.searches) == 1:  # even a cut run returns something
            value = self._value(target)
            stations = self.tradeoff == "stations"
            self.run.watch.report(done, f"Solving for {value:g} {'stations' if stations else 'm'}")
            others = [other for other in self.searches.values() if other is not search and len(other.nodes)]
            others.sort(key=lambda other: (abs(self._value(other.target) - value), -other.users))
            budget = replace(budget, highs_pairs=budget.highs_pairs * self.effort)
            search.improve(budget, [other.nodes for other in others[:2]], self.pool)
            if not self.quiet:
                self.run.show(self.points())
        return search

    def points(self) -> list[Point]:
        """Each target's best placement, wherever it was found, with the target's bound."""
        found = [search.point for search in self.searches.values() if search.point]
        targets = self.run.asked or sorted(self.searches, key=self._value, reverse=True)
        return [
            with_bound(best, target, self._bound(target))
            for target in targets
            if (best := best_for(found, target))
        ]

    def _bound(self, target: Target) -> float:
        """A looser target's bound holds as well."""
        looser = (s.bound for t, s in self.searches.items() if self._value(t) >= self._value(target))
        return min(looser, default=math.inf)

    def _value(self, target: Target) -> float:
        return target.allowed if self.tradeoff == "stations" else target.limit_m

    def _close_looks(self, target: Target) -> int:
        strands = self.tradeoff == "longest-walk" and target.limit_m < self.run.problem.reach_m
        return self.effort * CLOSE_LOOKS["stranding" if strands else "plain"]

    def _stepping_stones(self, lowest: Target) -> list[Target]:
        """A tight longest walk is best reached from a slightly looser one."""
        if self.tradeoff != "longest-walk":
            return []
        reach = self.run.problem.reach_m
        walks = (round(reach * share, 1) for share in (0.95, 0.925, 0.9, 0.875, 0.8625, 0.8375, 0.825))
        return [self.run.problem.target(walk) for walk in walks if lowest.limit_m < walk]

    def _spread(self) -> Iterator[Target]:
        """Targets for the default front: down a ladder while users last, then into the widest gaps."""
        problem, top = self.run.problem, self.searches[self.run.top]
        if self.tradeoff == "stations":
            most, fewest = len(top.point.stations) if top.point else 1, max(1, len(problem.keep))
            step = max(1, int(_round_step((most - fewest) / POINTS_WANTED)))
            counts = {fewest, *range(step, most, step)} - {most}
            yield from (problem.target(k) for k in sorted(counts, reverse=True) if k >= fewest)
            return
        reach = problem.reach_m
        step = _round_step(reach / (80 if self.tradeoff == "longest-walk" else 40))
        walk = math.ceil(reach / step) * step
        if self.tradeoff == "longest-walk":  # the first metres are almost free
            yield problem.target(round(reach * 0.995, 3))
        for rung in range(1, POINTS_WANTED + 8):
            # Where users hold out, stride on to where they do not.
            walk -= step * (1 if self.tradeoff == "walk-limit" else 2 ** max(0, (rung - 13) // 3))
            if walk <= 0:
                break
            yield (target := problem.target(round(walk, 3)))
            if self.searches[target].users < FEWEST_USERS * top.users:
                break
        while len(self.searches) < MOST_TARGETS and (gap := self._widest_gap()):
            yield gap

    def _widest_gap(self) -> Target | None:
        """The untried walk between the two neighbouring points that differ most."""
        front = non_dominated(self.points(), self.tradeoff)
        if not front or len(front) >= POINTS_WANTED:
            return None
        tried = sorted(target.limit_m for target in self.searches)
        gaps = []
        for high, low in pairwise(front):
            floor = max(walk for walk in [low.walk_m, *tried] if walk < high.walk_m)
            middle = round((floor + high.walk_m) / 2, 1)
            if floor < middle < high.walk_m:
                gaps.append(((high.users - low.users) * (high.walk_m - floor) * high.users, middle))
        return self.run.problem.target(max(gaps)[1]) if gaps else None


def _round_step(size: float) -> float:
    """The 1, 2 or 5 times a power of ten that is closest to a size."""
    power = 10.0 ** math.floor(math.log10(max(size, 1e-3)))
    return min((power * digit for digit in (1, 2, 5, 10)), key=lambda step: abs(step - size))
