"""The paper's six heuristics: greedy or iterative, each by coverage, distance or a weighted blend."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from fpp_core.base.arrays import Floats, Index, Ints
from fpp_core.model.front import Point
from fpp_core.model.reach import Reach
from fpp_core.solvers.run import Run

COVERAGE, DISTANCE = 1.0, 0.0  # the blend's two ends are the pure rules


def greedy(run: Run) -> list[Point]:
    return _for_each_weight(run, _greedy_sites)


def iterative(run: Run) -> list[Point]:
    return _for_each_weight(run, iterative_sites)


def _for_each_weight(run: Run, choose: Callable[[Run, float], Ints]) -> list[Point]:
    rule = run.options.solver.partition("-")[2]
    weights = {"coverage": (COVERAGE,), "distance": (DISTANCE,), "weighted": run.options.weights}[rule]
    points: list[Point] = []
    for done, weight in enumerate(weights):
        run.watch.report(done / len(weights), "Placing stations")
        points.append(run.point(run.reach.site_node[choose(run, weight)]))
        run.show(points)
        if run.watch.stopped:
            break
    return points


def _merit(users: Floats, walk: Floats, weight: float) -> Floats:
    def normalised(values: Floats) -> Floats:
        span = np.ptp(values) if len(values) else 0
        return (values - values.min()) / span if span else np.zeros(len(values))

    return (weight * normalised(users) + (1 - weight) * (1 - normalised(walk))).round(12)


def _greedy_sites(run: Run, weight: float) -> Ints:
    growth = _Growth(run.reach)
    sites = np.flatnonzero((growth.gain > 0) & ~run.kept)
    merit = _merit(growth.gain[sites], growth.walk_in_row[sites], weight)
    return sites[np.lexsort((sites, -growth.gain[sites], -merit))[: run.new_stations(run.top)]]


def iterative_sites(run: Run, weight: float) -> Ints:
    growth = _Growth(run.reach)
    for site in np.flatnonzero(run.kept):
        growth.open(site)
    opened: list[int] = []
    while len(opened) < run.new_stations(run.top) and not (opened and run.watch.stopped):
        sites = np.flatnonzero(growth.gain > 0)
        if not len(sites):
            break
        merit = _merit(growth.gain[sites], growth.longest_walks()[sites], weight)
        tied = sites[merit == merit.max()]
        opened.append(tied[growth.gain[tied].argmax()])
        growth.open(opened[-1])
    return np.array(opened, dtype=int)


class _Growth:
    """What opening each site would do. An opening updates only the sites that share a demand with it."""

    def __init__(self, reach: Reach) -> None:
        self.reach = reach
        shape = len(reach.site_node), len(reach.users)
        pairs = csr_array((np.ones(len(reach.demand), bool), reach.demand, reach.start), shape)
        self.sites_of = pairs.T.tocsr()
        self.walk = np.full(shape[1], np.inf)  # of each demand
        self.gain = np.zeros(shape[0])  # users newly covered
        self.walk_in_row = np.zeros(shape[0])  # the longest walk among the site's own demands
        self._update(np.flatnonzero(np.diff(reach.start)))

    def open(self, site: Index) -> None:
        row = self.reach.row(site)
        closer = self.reach.metres[row] < self.walk[self.reach.demand[row]]
        demands = self.reach.demand[row][closer]
        self.walk[demands] = self.reach.metres[row][closer]
        self._update(np.unique(self.sites_of[demands].indices))

    def longest_walks(self) -> Floats:
        """For each site, the longest walk of the whole placement once it is open."""
        elsewhere = np.zeros(len(self.gain))
        covered = np.flatnonzero(np.isfinite(self.walk))
        reaching_all = np.arange(len(self.gain))
        # The longest walk outside a site's row is that of the farthest demand that it does not reach.
        for demand in covered[np.argsort(-self.walk[covered])]:
            elsewhere[reaching_all] = self.walk[demand]
            first, end = self.sites_of.indptr[demand : demand + 2]
            reaching_all = np.intersect1d(reaching_all, self.sites_of.indices[first:end], assume_unique=True)
            if not len(reaching_all):
                break
        elsewhere[reaching_all] = 0
        return np.maximum(self.walk_in_row, elsewhere)

    def _update(self, sites: Ints) -> None:
        if not len(sites):
            return
        reach = self.reach
        sizes = reach.start[sites + 1] - reach.start[sites]
        offsets = sizes.cumsum() - sizes
        pairs = np.repeat(reach.start[sites] - offsets, sizes) + np.arange(sizes.sum())
        demands = reach.demand[pairs]
        walk = self.walk[demands]
        gain = np.add.reduceat(np.where(np.isinf(walk), reach.users[demands], 0), offsets)
        self.gain[sites] = np.where(gain > 0, gain.round(7).clip(min=1e-7), 0)  # rounded, so that equals tie
        self.walk_in_row[sites] = np.maximum.reduceat(np.minimum(walk, reach.metres[pairs]), offsets)
