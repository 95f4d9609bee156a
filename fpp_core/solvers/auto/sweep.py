"""In which order `auto` looks at its targets, and with how much work."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import islice

from fpp_core.base.notes import doubt
from fpp_core.base.wording import LOOSEST_GAP
from fpp_core.model.front import Point
from fpp_core.model.problem import Target
from fpp_core.solvers.auto.compiling import compiling_ahead
from fpp_core.solvers.auto.search import LANES, MANY_STATIONS, Budget, Search
from fpp_core.solvers.auto.spread import MOST_POINTS, SMALL_NETWORK, gaps, ladder
from fpp_core.solvers.run import Run, with_bound

FIRST_LOOK = Budget(moves=600, spare_moves=4000, bound_steps=300, highs_pairs=1000)
LONE_LOOK = Budget(moves=1100, spare_moves=0, bound_steps=300, highs_pairs=1000, paired=True)
# For the loosest collapsed point. At a front's cliff, mending succeeds by chance, and so with time.
SECOND_TRY = Budget(moves=1600, spare_moves=0, bound_steps=0, highs_pairs=1000, mending=3)
CLOSE_LOOK = Budget(moves=3000, spare_moves=5000, bound_steps=1200, highs_pairs=6000)
# For as long as a thorough search is given.
LONG_LOOK = replace(CLOSE_LOOK, moves=6000, roaming=2.5)
# The lengths of the close looks at a target that was asked for. Where nobody can be stranded, one long
# anneal beats many short ones; otherwise each try is a new chance to find a feasible shape.
PLAIN_LOOKS, WIDE_GAP_LOOKS = (1, 2), (1, 2, 14)
STRANDING_LOOKS, CLIFF_LOOKS = (1, 1, 1, 1), (1, 1, 2, 2, 3)
CLIFF = 0.4, 0.8  # shares of the bound between which the front falls steeply, and tries differ most
WIDE_GAP, NARROW_GAP = 0.012, 0.005  # the first earns a very long look; at the second, a large network is done
THOROUGH = 4  # times the work
FULL_WORK_STATIONS = 100
GOOD_GAP = 0.001  # times the looks taken so far
FEW_MOVES = 5  # up to here a proof is within easy reach


def solve(run: Run) -> list[Point]:
    with compiling_ahead(), ThreadPoolExecutor(LANES + 1) as pool:
        sweep = Sweep(run, pool, run.show)
        if run.asked:
            sweep.named_points()
        else:
            sweep.default_front()
        if sweep.fills_time:
            sweep.use_the_time()
        return sweep.points()


class Sweep:
    def __init__(self, run: Run, pool: Executor, show: Callable[[list[Point]], None] | None = None) -> None:
        self.run, self.pool, self.show, self.tradeoff = run, pool, show, run.problem.tradeoff
        self.searches: dict[Target, Search] = {}
        self.effort = THOROUGH if run.options.effort == "thorough" else 1
        self.fills_time = self.effort > 1 and bool(run.options.time_limit)

    def named_points(self) -> None:
        asked = self.run.asked
        firsts = sorted({*asked, *self._stepping_stones(asked[-1])}, key=self._value, reverse=True)
        for number, target in enumerate(firsts):
            if target in asked or not self.run.watch.stopped:
                self.look(target, FIRST_LOOK, 0.2 * number / len(firsts))
        for turn in range(1 if self.fills_time else self.effort * len(CLIFF_LOOKS)):
            for number, target in enumerate(asked):
                if turn < len(looks := self._close_looks(target)) and not self._good_enough(target):
                    self.look(target, looks[turn], 0.2 + 0.8 * (turn + number / len(asked)) / len(looks))

    def default_front(self) -> None:
        top = self.run.top
        self.look(top, FIRST_LOOK, 0)
        looks = self._close_looks(top)
        if not self._good_enough(top):
            self.look(top, looks[0], 0.03)
        budget = replace(LONE_LOOK, moves=round(LONE_LOOK.moves * self.effort * self._share_of_work(top)))
        self._look_along(ladder(self.run, self.searches), budget)
        for _ in range(2 * self.effort):
            if doubtful := self._loosest_collapsed():
                self.look(doubtful, SECOND_TRY, 0.85)
        self._look_along(gaps(self.run, self.searches, self.points), budget)
        for budget in looks[1:] if self.effort > 1 else ():
            if not self._good_enough(top):
                self.look(top, budget, 0.95)
        if top.allowed > SMALL_NETWORK and not self.run.watch.stopped and (doubtful := self._loosest_collapsed()):
            cause = f"The drop at {self.run.problem.describe(doubtful)} may be the search's own."
            self.run.notes.append(doubt(cause, "Solve at that walk alone to search harder."))

    def _loosest_collapsed(self) -> Target | None:
        hopeful = (target for target, search in self.searches.items() if search.collapsed and search.mendable)
        return max(hopeful, key=self._value, default=None)

    def use_the_time(self) -> None:
        """Round after round of fresh tries, each crossed with the best so far, until all is proved or time is up."""
        watch, targets = self.run.watch, self.run.asked or list(self.searches)
        while not watch.stopped and (unproved := [target for target in targets if not self.searches[target].proved]):
            for target in unproved:
                self.look(target, self._close_looks(target)[-1] if self._strands(target) else LONG_LOOK, 0.95)

    def _look_along(self, targets: Iterator[Target], budget: Budget) -> None:
        while not self.run.watch.stopped and (pair := list(islice(targets, LANES))):
            self._look_at_each(pair, budget, 0.15 + 0.75 * min(1, len(self.searches) / MOST_POINTS))

    def look(self, target: Target, budget: Budget, done: float) -> Search:
        self._look_at_each([target], budget, done)
        return self.searches[target]

    def _look_at_each(self, targets: list[Target], budget: Budget, done: float) -> None:
        """Side by side. Neither sees the other, so it does not matter which is quicker."""
        searches = [self.searches.setdefault(target, Search(self.run, target)) for target in targets]
        untried = not any(self.searches[t].rounds for t in self.run.asked or self.searches if t in self.searches)
        if self.run.watch.stopped and not untried:  # even a cut run returns something
            return
        self.run.watch.report(done, f"Trying {self.run.problem.describe(targets[0])}")
        budget = replace(budget, highs_pairs=budget.highs_pairs * self.effort)
        known = [other for other in self.searches.values() if other not in searches and len(other.nodes)]

        def alike(search: Search) -> list[Search]:
            value = self._value(search.target)
            return sorted(known, key=lambda other: (abs(self._value(other.target) - value), -other.users))[:2]

        early = self._show if untried else lambda: None  # a greedy plan is worth seeing while the search starts
        first, *rest = (
            partial(one.improve, self._thrifty(budget, one), alike(one), self.pool, early) for one in searches
        )
        beside = [self.pool.submit(work) for work in rest]
        first()
        for work in beside:
            work.result()
        for search in searches if self.run.watch.stopped and known and not self.run.asked else ():
            search.cut_off = search.rounds == 1 and not search.proved
        self._show()

    def _show(self) -> None:
        if self.show:
            self.show(self.points())

    def _good_enough(self, target: Target) -> bool:
        """Under an operator's rules, a long list of targets is a front, and each of them gets less."""
        search = self.searches[target]
        gap = GOOD_GAP * search.rounds * max(1, len(self.run.asked) / 6) / self.effort**2
        few_moves = target.moves is not None and target.moves <= FEW_MOVES
        if not self.run.problem.has_rules:
            gap = NARROW_GAP * (search.stations > MANY_STATIONS and self.effort == 1)
        return not few_moves and search.users >= (1 - gap) * search.bound

    def _thrifty(self, budget: Budget, search: Search) -> Budget:
        """Spare the work that has not paid at looser targets, or at this one."""
        looser = [other for other in self.searches.values() if other.target.limit_m > search.target.limit_m]
        if self.tradeoff != "longest-walk":
            return budget
        if any(other.users < (1 - 2 * LOOSEST_GAP) * other.bound for other in looser):
            budget = replace(budget, bound_steps=0)
        failures = sum(other.collapsed for other in looser) + search.collapsed * search.rounds
        if failures >= (3 if search.rounds else 1):
            budget = replace(budget, spare_moves=0)
        return budget

    def points(self) -> list[Point]:
        """Each target's best placement, wherever it was found, with the target's bound."""
        whole = [search for search in self.searches.values() if not search.cut_off]
        found = [search.point for search in whole if search.point]
        targets = self.run.asked or sorted((search.target for search in whole), key=self._value, reverse=True)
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
        if self._strands(target):
            at_cliff = CLIFF[0] < search.users / self._bound(target) < CLIFF[1] if search.users else False
            lengths = CLIFF_LOOKS if at_cliff else STRANDING_LOOKS
        elif search.users < (1 - WIDE_GAP) * search.bound:
            affordable = self.run.asked and search.stations <= MANY_STATIONS  # with more, it takes minutes
            lengths = WIDE_GAP_LOOKS if affordable or self.effort > 1 else PLAIN_LOOKS
        moves = CLOSE_LOOK.moves * self._share_of_work(target)
        return [replace(CLOSE_LOOK, moves=round(length * moves)) for length in lengths] * self.effort

    def _strands(self, target: Target) -> bool:
        return self.tradeoff == "longest-walk" and target.limit_m < self.run.problem.reach_m

    def _share_of_work(self, target: Target) -> float:
        """A large city's moves are slower, as it outgrows the processor's cache, so each station gets fewer."""
        return min(1, (FULL_WORK_STATIONS / target.allowed) ** 0.25)

    def _stepping_stones(self, lowest: Target) -> list[Target]:
        """A tight longest walk is best reached from a slightly looser one."""
        if self.tradeoff != "longest-walk":
            return []
        reach = self.run.problem.reach_m
        walks = (round(reach * share, 1) for share in (0.95, 0.925, 0.9, 0.875, 0.8625, 0.8375, 0.825))
        return [self.run.problem.target(walk) for walk in walks if lowest.limit_m < walk]
