"""The search for one point: two lanes side by side, a bound, and HiGHS for what is left if that is small."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from fpp_core.base.arrays import Ints
from fpp_core.base.earth import in_space
from fpp_core.model.decay import SLACK_M
from fpp_core.model.front import USERS_TOLERANCE, Point
from fpp_core.model.problem import Target
from fpp_core.solvers.auto.bound import Relaxation, relax
from fpp_core.solvers.auto.compiling import await_annealer
from fpp_core.solvers.auto.lane import TIGHT, Lane, blank_state
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.covering.greedy import greedy_cover
from fpp_core.solvers.milp import distinct_pairs, optimise
from fpp_core.solvers.run import Run

LANES = 2  # fixed, so that the number of cores does not change the result
MANY_STATIONS = 200  # with more, two lanes end so alike that the second core is better spent on the bound
DONORS_KEPT = 6
COLLAPSE = 0.8  # mending that goes well keeps nine tenths of the users, and a failed one a third
WORK_PER_FAR_SHARE = 7  # a lone lane's extra moves for tight walks, which need them most
HIGHS_NODES = 200
MOST_CROSSED = 120  # sites beyond the best placement's; with more, HiGHS takes longer than a round of annealing
MOST_MERGED = 100  # how many times smaller a program may be hoped to get by merging equal demands


@dataclass(frozen=True)
class Budget:
    """Work is counted, never timed, so that a seed repeats."""

    moves: int  # for each station and lane
    spare_moves: int  # the same, spent only while a promising placement still strands someone
    bound_steps: int
    highs_pairs: int  # the largest model that goes to HiGHS
    paired: bool = False  # with another target, and so on one core
    mending: float = 0.5  # the most moves for that, as a share of `moves`
    roaming: float = 0  # the same; only where nobody can be stranded


class Search:
    """What is known of one target. `improve` can be called again and again."""

    def __init__(self, run: Run, target: Target) -> None:
        self.run, self.target = run, target
        self.stations, self.groups = run.new_stations(target), run.grouping.at(target)
        self.point: Point | None = None
        self.nodes = np.array([], int)  # of the best placement's new stations
        self.bound = np.inf  # on all users
        self.rounds = 0
        self.cut_off = False  # in its first round, which would make a false cliff
        self.mendable = False  # whether another try may end with few enough stranded
        self._hoped = 0.0  # the most users that annealing reached, even if it stranded a few
        self._users = -1.0  # the best placement's users beyond the kept stations'
        self._donors: list[Ints] = []  # nodes
        self._relaxation: Relaxation | None = None
        self._bound_steps = self._highs_pairs = 0

    @property
    def users(self) -> float:
        return self.point.users if self.point else 0.0

    @property
    def proved(self) -> bool:
        return self.bound <= self.users + USERS_TOLERANCE

    @property
    def collapsed(self) -> bool:
        """Whether seeing to the last stranded homes has cost far more than it does where it goes well."""
        return not self.proved and self._users < COLLAPSE * self._hoped

    def improve(
        self, budget: Budget, others: list["Search"], pool: Executor, on_first_plan: Callable[[], None]
    ) -> None:
        """`others` have good placements for similar targets, the closest first."""
        if self.proved:
            return
        cover = self.run.cover(self.target.limit_m)
        self.rounds += 1
        greedy = None if cover.impossible else greedy_cover(cover, self.stations, self.groups)
        if greedy is None:
            self.bound = -np.inf
            return
        greedy_users = cover.covered_users(greedy)
        if not cover.required.any():
            self._offer(
                cover, greedy_cover(cover, self.stations, self.groups, strand=False) if cover.strands else greedy
            )
            on_first_plan()
        if not (self.stations and cover.sites):  # no new station is allowed, or none would help
            self.bound = cover.kept_users if self.point else -np.inf
            return
        self.bound = min(self.bound, cover.kept_users + float(cover.users.sum()))
        self._hand_to_highs(cover, budget)
        if self.proved:
            return
        unit = greedy_users / len(greedy) if greedy_users else max(1e-9, cover.users.max())
        bounding = partial(self._relax, cover, budget, others, max(greedy_users, self._users))
        if budget.paired:
            self._take(bounding(), cover)
            self._anneal(cover, cover.site_node[greedy], unit, budget, others, pool, 1)
        else:
            lanes = 1 if self.stations > MANY_STATIONS and budget.bound_steps > self._bound_steps else LANES
            relaxing = pool.submit(bounding)
            self._anneal(cover, cover.site_node[greedy], unit, budget, others, pool, lanes)
            self._take(relaxing.result(), cover)
        if budget.roaming and not cover.strands:
            self._cross(cover)
        self._hand_to_highs(cover, budget)

    def _relax(self, cover: Cover, budget: Budget, others: list["Search"], known: float) -> Relaxation | None:
        if budget.bound_steps <= self._bound_steps:
            return None
        self._bound_steps = budget.bound_steps
        alike = (s._relaxation for s in (self, *others) if s.target.limit_m == self.target.limit_m)
        start = next((relaxation.prices for relaxation in alike if relaxation), None)
        return relax(cover, self.stations, self.groups, known, budget.bound_steps, self.run.watch, start)

    def _take(self, relaxation: Relaxation | None, cover: Cover) -> None:
        if relaxation:
            self._relaxation = relaxation
            self.bound = min(self.bound, cover.kept_users + relaxation.bound)

    def _anneal(
        self,
        whole: Cover,
        greedy: Ints,
        unit: float,
        budget: Budget,
        others: list["Search"],
        pool: Executor,
        width: int,
    ) -> None:
        """In `width` lanes, which start from the nodes `greedy` or from another target's."""
        if self.proved:
            return
        run, nodes, cover = self.run, self.run.problem.instance.nodes, self._worth_searching(whole)
        places = in_space(nodes.lon[cover.site_node], nodes.lat[cover.site_node])
        stations = min(self.stations, cover.sites, int((cover.users > 0).sum() + self.groups.least.sum()))
        staying = self.groups.fewest_of_today
        moves = budget.moves * min(stations, 2 * (stations - staying) + stations // 8 + 1)
        moves = round(moves * (1 + budget.paired * WORK_PER_FAR_SHARE * min(cover.far_share, TIGHT)))
        seed = [run.options.seed, self.target.allowed, round(self.target.limit_m * 1000), self.rounds]
        seed += [] if self.target.moves is None else [self.target.moves]
        await_annealer(run.watch)
        blank = blank_state(cover, self.groups, stations, unit)
        lanes = [Lane(cover, blank, places, [*seed, n], run.watch) for n in range(width)]
        borrowed = [self._as_sites(cover, other.nodes) for other in others]
        warm = borrowed[:1] if (cover.strands or staying) and (self.rounds % 2 or self.collapsed) else []
        fresh = self._as_sites(cover, self.nodes if len(self.groups) else greedy)

        def explore(lane: Lane) -> None:
            lane.place((warm[0] if warm and lane is lanes[0] else fresh)[:stations])
            annealing, mending = moves // (2 if cover.strands else 1), int(budget.mending * moves)
            spent = lane.anneal_all(annealing, mending, budget.spare_moves * stations, self._users)
            if cover.strands:
                lane.rebuild_districts(max(moves // 4, budget.paired * (moves // 2 - spent)), borrowed)
            elif budget.roaming:
                if self.point and lane is lanes[0] and self.rounds % 2:
                    lane.place(self._as_sites(cover, self.nodes)[:stations])
                lane.roam(int(budget.roaming * moves))

        def combine(lane: Lane) -> None:
            if self.point:
                lane.place(self._as_sites(cover, self.nodes)[:stations])
            donors = [self._as_sites(cover, donor) for donor in self._donors]
            lane.rebuild_districts(moves // (6 if cover.strands else 12), donors + borrowed)

        stages = [explore, combine, combine]
        if budget.paired:  # a lone lane has nobody to combine with, and under stranding has rebuilt already
            stages = [explore] if cover.strands else [explore, combine]
        for stage in stages:
            list((pool.map if width > 1 else map)(stage, lanes))
            for lane in lanes:
                self._offer(cover, lane.best)
                self._hoped = max(self._hoped, lane.hoped)
                self.mendable |= lane.mendable
                if stage is explore:
                    self._donors.append(cover.site_node[lane.donor])
        del self._donors[:-DONORS_KEPT]

    def _cross(self, cover: Cover) -> None:
        """HiGHS on just the sites of the best placement and the latest others: it finds their best mixture."""
        nodes = self.nodes
        for donor in reversed(self._donors):
            if len(more := np.union1d(nodes, donor)) <= len(self.nodes) + MOST_CROSSED:
                nodes = more
        if len(nodes) > len(self.nodes) and not self.proved:
            few = cover.only(np.isin(cover.site_node, nodes))
            self._offer(few, optimise(few, self.stations, self.groups, self.run.watch, most_nodes=HIGHS_NODES).sites)

    def _worth_searching(self, cover: Cover) -> Cover:
        """Where nobody can be stranded, the bound is tight, and rules most sites out of any better placement."""
        if cover.strands or not (self._relaxation and self.point):
            return cover
        return cover.only(self._relaxation.promising(self._users) | np.isin(cover.site_node, self.nodes))

    def _hand_to_highs(self, cover: Cover, budget: Budget) -> None:
        """Solve exactly where the bound leaves few sites that could improve on the best."""
        if self.proved or self.run.watch.stopped:
            return
        rest = cover
        if self._relaxation and self.point:
            rest = cover.only(self._relaxation.promising(self._users))
        pairs = len(rest.links.demand)
        if self.run.problem.has_rules and pairs <= MOST_MERGED * budget.highs_pairs:
            pairs = distinct_pairs(rest)
        if pairs > budget.highs_pairs or (pairs and pairs == self._highs_pairs):
            return
        self._highs_pairs = pairs
        outcome = optimise(rest, self.stations, self.groups, self.run.watch, most_nodes=HIGHS_NODES)
        if outcome.sites is not None:
            self._offer(rest, outcome.sites)
        self.bound = min(self.bound, max(self.users, cover.kept_users + outcome.bound))

    def _offer(self, cover: Cover, sites: Ints | None) -> None:
        if sites is None or not self.groups.met_by(cover.kind[np.unique(sites)]):
            return
        if (users := cover.covered_users(sites)) > self._users + 1e-9:
            self.nodes = self.run.tidied(cover.site_node[sites], self.target)
            self._users = users
            self.point = self.run.point(self.nodes, self.target.limit_m)

    def _as_sites(self, cover: Cover, nodes: Ints) -> Ints:
        """Another target's placement in this cover, which may have dropped some of its nodes."""
        reach = self.run.reach
        sites = np.searchsorted(cover.site_node, nodes).clip(max=cover.sites - 1)
        for index in np.flatnonzero(cover.site_node[sites] != nodes):
            row = reach.row(int(np.searchsorted(reach.site_node, nodes[index])))
            demands = reach.demand[row][reach.metres[row] <= self.target.limit_m + SLACK_M]
            sites[index] = cover.lookalike(demands[cover.users[demands] > 0])
        return np.array(list(dict.fromkeys(sites[sites >= 0])), np.int64)
