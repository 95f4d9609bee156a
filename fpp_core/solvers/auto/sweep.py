"""Which targets `auto` solves, in which order, and with how much work."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

from fpp_core.base.wording import LOOSEST_GAP
from fpp_core.model.front import Point, cost, non_dominated
from fpp_core.model.problem import Target
from fpp_core.solvers.auto.search import LANES, Budget, Search
from fpp_core.solvers.run import Run, with_bound

FIRST_LOOK = Budget(moves=600, spare_moves=4000, bound_steps=300, highs_pairs=1000)
CLOSE_LOOK = Budget(moves=3000, spare_moves=5000, bound_steps=1200, highs_pairs=6000)
# The lengths of the close looks at a target that was asked for. Where nobody can be stranded, one long
# anneal beats many short ones; otherwise each try is a new chance to find a feasible shape.
PLAIN_LOOKS, WIDE_GAP_LOOKS = (1, 2), (1, 2, 14)
STRANDING_LOOKS, CLIFF_LOOKS = (1, 1, 1, 1), (1, 1, 2, 2, 3)
CLIFF = 0.4, 0.8  # shares of the bound between which the front falls steeply, and tries differ most
WIDE_GAP = 0.012
THOROUGH = 4  # times the work
POINTS_WANTED, MOST_TARGETS = 21, 36
FEWEST_USERS = 0.12  # of the top point's; the default front ends there
FULL_WORK_STATIONS = 100
GOOD_GAP = 0.001  # times the looks taken so far
FEW_MOVES = 5  # up to here a proof is within easy reach
FIRST_COUNTS = 10  # the first few stations or moves are what planners ask about, so each gets its point
SHORTEST_STEP_M = 1  # nobody can tell walks apart that differ by less


def solve(run: Run) -> list[Point]:
    with ThreadPoolExecutor(LANES + 1) as pool:
        sweep = Sweep(run, pool, run.show)
        if run.asked:
            sweep.named_points()
        else:
            sweep.default_front()
        return sweep.points()


class Sweep:
    def __init__(self, run: Run, pool: Executor, show: Callable[[list[Point]], None] | None = None) -> None:
        self.run, self.pool, self.show, self.tradeoff = run, pool, show, run.problem.tradeoff
        self.searches: dict[Target, Search] = {}
        self.effort = THOROUGH if run.options.effort == "thorough" else 1

    def named_points(self) -> None:
        asked = self.run.asked
        firsts = sorted({*asked, *self._stepping_stones(asked[-1])}, key=self._value, reverse=True)
        for number, target in enumerate(firsts):
            if target in asked or not self.run.watch.stopped:
                self.look(target, FIRST_LOOK, 0.2 * number / len(firsts))
        for turn in range(self.effort * len(CLIFF_LOOKS)):
            for number, target in enumerate(asked):
                if turn < len(looks := self._close_looks(target)) and not self._good_enough(target):
                    self.look(target, looks[turn], 0.2 + 0.8 * (turn + number / len(asked)) / len(looks))

    def default_front(self) -> None:
        top = self.run.top
        self.look(top, FIRST_LOOK, 0)
        if not self._good_enough(top):
            self.look(top, CLOSE_LOOK, 0.03)
        scale = self.effort * self._share_of_work(top)
        budget = replace(FIRST_LOOK, moves=round(FIRST_LOOK.moves * scale))
        for target in self._spread():
            if self.run.watch.stopped:
                return
            self.look(target, budget, 0.1 + 0.85 * min(1, len(self.searches) / (POINTS_WANTED + 2)))
        for budget in self._close_looks(top)[1:]:
            if not self._good_enough(top) and (self.tradeoff != "moves" or self.effort > 1):
                self.look(top, budget, 0.95)

    def look(self, target: Target, budget: Budget, done: float) -> Search:
        search = self.searches.setdefault(target, Search(self.run, target))
        untried = not any(self.searches[t].rounds for t in self.run.asked or self.searches if t in self.searches)
        if untried or not self.run.watch.stopped:  # even a cut run returns something
            value = self._value(target)
            self.run.watch.report(done, f"Trying {self.run.problem.describe(target)}")
            others = [other for other in self.searches.values() if other is not search and len(other.nodes)]
            others.sort(key=lambda other: (abs(self._value(other.target) - value), -other.users))
            budget = replace(budget, highs_pairs=budget.highs_pairs * self.effort)
            search.improve(self._thrifty(budget, search), others[:2], self.pool)
            if self.show:
                self.show(self.points())
        return search

    def _good_enough(self, target: Target) -> bool:
        """Under an operator's rules, a long list of targets is a front, and each of them gets less."""
        search = self.searches[target]
        gap = GOOD_GAP * search.rounds * max(1, len(self.run.asked) / 6) / self.effort**2
        few_moves = target.moves is not None and target.moves <= FEW_MOVES
        return self.run.problem.has_rules and not few_moves and search.users >= (1 - gap) * search.bound

    def _thrifty(self, budget: Budget, search: Search) -> Budget:
        """Spare the work that has not paid at looser targets, or at this one."""
        looser = [other for other in self.searches.values() if other.target.limit_m > search.target.limit_m]
        if self.tradeoff != "longest-walk":
            return budget
        if any(other.users < (1 - 2 * LOOSEST_GAP) * other.bound for other in looser):
            budget = replace(budget, bound_steps=0)
        failures = sum(other.failures > 0 for other in looser) + search.failures
        if failures >= (3 if search.rounds else 1):
            budget = replace(budget, spare_moves=0)
        return budget

    def points(self) -> list[Point]:
        """Each target's best placement, wherever it was found, with the target's bound."""
        found = [search.point for search in self.searches.values() if search.point]
        targets = self.run.asked or sorted(self.searches, key=self._value, reverse=True)
        return [
            with_bound(best, target, self._bound(target))
            for target in targets
            if (best := self.run.best_for(found, target))
        ]

    def _bound(self, target: Target) -> float:
        """A looser target's bound holds as well."""
        holding = self.searches if self.run.nested else {target} & self.searches.keys()
        looser = (self.searches[t].bound for t in holding if self._value(t) >= self._value(target))
        return min(looser, default=math.inf)

    def _value(self, target: Target) -> float:
        return self.run.problem.value_of(target)

    def _close_looks(self, target: Target) -> list[Budget]:
        search = self.searches[target]
        lengths: tuple[int, ...] = PLAIN_LOOKS
        if self.tradeoff == "longest-walk" and target.limit_m < self.run.problem.reach_m:
            at_cliff = CLIFF[0] < search.users / self._bound(target) < CLIFF[1] if search.users else False
            lengths = CLIFF_LOOKS if at_cliff else STRANDING_LOOKS
        elif search.users < (1 - WIDE_GAP) * search.bound and (self.run.asked or self.effort > 1):
            lengths = WIDE_GAP_LOOKS
        moves = CLOSE_LOOK.moves * self._share_of_work(target) ** 0.5
        return [replace(CLOSE_LOOK, moves=round(length * moves)) for length in lengths] * self.effort

    def _share_of_work(self, target: Target) -> float:
        """A large city's moves are slower, as it outgrows the processor's cache, so each station gets fewer."""
        return min(1, math.sqrt(FULL_WORK_STATIONS / target.allowed))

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
        if self.tradeoff in ("stations", "moves"):
            fewest = problem.fewest_moves if self.tradeoff == "moves" else max(1, len(problem.keep))
            most = cost(top.point, self.tradeoff) if top.point and self.run.nested else self._value(top.target)
            base = fewest if self.tradeoff == "moves" else len(problem.keep)  # from which a planner counts
            stride = max(1, int(_round_step((most - fewest) / POINTS_WANTED)))
            counts = {*range(fewest, base + FIRST_COUNTS + 1), *range(base + stride, int(most), stride)}
            yield from (problem.target(k) for k in sorted(counts, reverse=True) if fewest <= k < most)
            return
        reach = problem.reach_m
        step = max(SHORTEST_STEP_M, _round_step(reach / (80 if self.tradeoff == "longest-walk" else 40)))
        walk: float = math.ceil(reach / step) * step
        if self.tradeoff == "longest-walk" and 0.005 * reach >= SHORTEST_STEP_M:  # the first metres are almost free
            yield problem.target(round(reach * 0.995, 3))
        for rung in range(1, POINTS_WANTED + 8):
            # Where users hold out, stride on to where they do not.
            full = [s.point.walk_m for s in self.searches.values() if s.point and s.users >= top.users]
            walk = min(walk, math.ceil(min(full, default=walk) / step) * step)
            walk -= step * (1 if self.tradeoff == "walk-limit" else 2 ** max(0, (rung - 13) // 3))
            if walk <= 0:
                break
            yield (target := problem.target(round(walk, 3)))
            if sum(search.failures for search in self.searches.values()) == self.searches[target].failures == 1:
                yield target  # the first walk to fail is at the front's cliff, where a second try pays most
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
        if front[-1].users > FEWEST_USERS * front[0].users:  # there may be more below the last point
            front = (*front, Point((), front[-1].users / 2, 0))
        for high, low in pairwise(front):
            floor = max((walk for walk in [low.walk_m, *tried] if walk < high.walk_m), default=0)
            middle = round((floor + high.walk_m) / 2, 1)
            if high.walk_m - floor >= 2 * SHORTEST_STEP_M:
                gaps.append(((high.users - low.users) * (high.walk_m - floor) * low.users**2, middle))
        return self.run.problem.target(max(gaps)[1]) if gaps else None


def _round_step(size: float) -> float:
    """The 1, 2 or 5 times a power of ten that is closest to a size."""
    power = 10.0 ** math.floor(math.log10(max(size, 1e-3)))
    return min((power * digit for digit in (1, 2, 5, 10)), key=lambda step: abs(step - size))
