"""The search for one point: two lanes side by side, a bound, and HiGHS for what is left if that is small."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from fpp_core.base.arrays import Ints
from fpp_core.base.earth import in_space
from fpp_core.model.front import USERS_TOLERANCE, Point
from fpp_core.model.problem import SLACK_M, Target
from fpp_core.solvers.auto.bound import Relaxation, relax
from fpp_core.solvers.auto.lane import HOT_FROM_NEIGHBOUR, HOT_FROM_SCRATCH, Lane
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.covering.greedy import greedy_cover
from fpp_core.solvers.milp import optimise
from fpp_core.solvers.run import Run

LANES = 2  # fixed, so that the number of cores does not change the result
DONORS_KEPT = 6
HIGHS_NODES = 200


@dataclass(frozen=True)
class Budget:
    """Work is counted, never timed, so that a seed repeats."""

    moves: int  # for each station and lane
    spare_moves: int  # the same, spent only while a promising placement still strands someone
    bound_steps: int
    highs_pairs: int  # the largest model that goes to HiGHS


class Search:
    """What is known of one target. `improve` can be called again and again."""

    def __init__(self, run: Run, target: Target) -> None:
        self.run, self.target = run, target
        self.stations = run.new_stations(target)
        self.point: Point | None = None
        self.nodes = np.array([], int)  # of the best placement's new stations
        self.bound = np.inf  # on all users
        self.rounds = 0
        self._settled = False  # whether annealing ever ended with nobody stranded
        self._sites: Ints | None = None  # the best placement, as sites of the cover
        self._users = -1.0  # and its users beyond the kept stations'
        self._donors: list[Ints] = []
        self._relaxation: Relaxation | None = None
        self._bound_steps = self._highs_pairs = 0

    @property
    def users(self) -> float:
        return self.point.users if self.point else 0.0

    @property
    def proved(self) -> bool:
        return self.bound <= self.users + USERS_TOLERANCE

    @property
    def failures(self) -> int:
        return 0 if self._settled or self.proved else self.rounds

    def improve(self, budget: Budget, neighbours: list[Ints], pool: Executor) -> None:
        """`neighbours` are the nodes of good placements for similar targets, the closest first."""
        if self.proved:
            return
        cover = self.run.cover(self.target.limit_m)
        self.rounds += 1
        if cover.impossible:
            self.bound = -np.inf
            return
        greedy = greedy_cover(cover, self.stations)
        greedy_users = cover.covered_users(greedy)
        if not cover.required.any():
            self._offer(cover, greedy_cover(cover, self.stations, strand=False) if cover.strands else greedy)
        if not len(greedy):  # no new station is allowed, or none would help
            self.bound = cover.kept_users if self.point else -np.inf
            return
        self.bound = min(self.bound, cover.kept_users + float(cover.users.sum()))
        self._hand_to_highs(cover, budget)
        if self.proved:
            return
        relaxing = None
        if budget.bound_steps > self._bound_steps:
            self._bound_steps, known = budget.bound_steps, max(greedy_users, self._users)
            relaxing = pool.submit(relax, cover, self.stations, known, budget.bound_steps, self.run.watch)
        borrowed = [self._as_sites(cover, nodes) for nodes in neighbours]
        self._anneal(cover, greedy_users / len(greedy), budget, borrowed, pool)
        if relaxing:
            self._relaxation = relaxation = relaxing.result()
            self.bound = min(self.bound, cover.kept_users + relaxation.rounded(relaxation.value))
        self._hand_to_highs(cover, budget)

    def _anneal(self, cover: Cover, unit: float, budget: Budget, borrowed: list[Ints], pool: Executor) -> None:
        run, nodes = self.run, self.run.problem.instance.nodes
        places = in_space(nodes.lon[cover.site_node], nodes.lat[cover.site_node])
        stations = min(self.stations, cover.sites, int((cover.users > 0).sum()))
        moves = budget.moves * stations
        seed = [run.options.seed, self.target.allowed, round(self.target.limit_m * 1000), self.rounds]
        lanes = [Lane(cover, places, stations, unit, [*seed, n], run.watch) for n in range(LANES)]
        warm = borrowed[:1] if cover.strands and (self.rounds % 2 or not self._settled) else []

        annealing = moves // (1 if not cover.strands else 2 if budget.spare_moves else 8)

        def explore(lane: Lane) -> None:
            from_neighbour = bool(warm) and (lane is lanes[0] or not budget.spare_moves)
            lane.place(warm[0][:stations] if from_neighbour else np.array([], int))
            hot = HOT_FROM_NEIGHBOUR if from_neighbour else HOT_FROM_SCRATCH
            lane.anneal_all(annealing, hot, budget.spare_moves * stations, self._users)
            if cover.strands:
                lane.rebuild_districts(moves // 4, borrowed)

        def combine(lane: Lane) -> None:
            if self._sites is not None:
                lane.place(self._sites)
            lane.rebuild_districts(moves // (6 if cover.strands else 12), self._donors + borrowed)

        for stage in (explore, combine, combine):
            list(pool.map(stage, lanes))
            for lane in lanes:
                self._offer(cover, lane.best)
                if stage is explore:
                    self._donors.append(lane.donor)
        self._settled = self._settled or any(lane.settled for lane in lanes)
        del self._donors[:-DONORS_KEPT]

    def _hand_to_highs(self, cover: Cover, budget: Budget) -> None:
        """Solve exactly where the bound leaves few sites that could improve on the best."""
        if self.proved or self.run.watch.stopped:
            return
        rest = cover
        if self._relaxation and self._sites is not None:
            rest = cover.only(self._relaxation.promising(self._users))
        pairs = len(rest.links.demand)
        if pairs > budget.highs_pairs or (pairs and pairs == self._highs_pairs):
            return
        self._highs_pairs = pairs
        outcome = optimise(rest, self.stations, self.run.watch, most_nodes=HIGHS_NODES)
        if outcome.sites is not None:
            self._offer(cover, np.searchsorted(cover.site_node, rest.site_node[outcome.sites]))
        self.bound = min(self.bound, max(self.users, cover.kept_users + outcome.bound))

    def _offer(self, cover: Cover, sites: Ints | None) -> None:
        if sites is not None and (users := cover.covered_users(sites)) > self._users + 1e-9:
            self.nodes = self.run.without_idle(cover.site_node[sites], self.target.limit_m)
            self._sites, self._users = np.searchsorted(cover.site_node, self.nodes), users
            self.point = self.run.point(self.nodes, self.target.limit_m)

    def _as_sites(self, cover: Cover, nodes: Ints) -> Ints:
        """Another target's placement in this cover, which may have dropped some of its nodes."""
        reach = self.run.reach
        sites = np.searchsorted(cover.site_node, nodes).clip(max=cover.sites - 1)
        for index in np.flatnonzero(cover.site_node[sites] != nodes):
            row = reach.row(int(np.searchsorted(reach.site_node, nodes[index])))
            demands = reach.demand[row][reach.metres[row] <= self.target.limit_m + SLACK_M]
            sites[index] = cover.lookalike(demands[cover.users[demands] > 0])
        return np.unique(sites[sites >= 0])
