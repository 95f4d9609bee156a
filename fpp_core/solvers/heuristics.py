"""The paper's six heuristics: greedy or iterative, each by coverage, distance or a weighted blend."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from fpp_core.base.arrays import Floats, Index, Ints
from fpp_core.model.front import Point
from fpp_core.model.reach import Reach
from fpp_core.solvers.run import Run

SITES_A_SLICE = 512  # updating all of a city's at once would take several times the memory of its walks
COVERAGE, DISTANCE = 1.0, 0.0  # weights of users: the blend's two ends are the pure rules
FIXED_WEIGHTS = {
    "greedy-coverage": (COVERAGE,),
    "greedy-distance": (DISTANCE,),
    "iterative-coverage": (COVERAGE,),
    "iterative-distance": (DISTANCE,),
}


def greedy(run: Run) -> list[Point]:
    """Solve by judging each site alone, once, and opening the best."""
    return _for_each_weight(run, _greedy_sites)


def iterative(run: Run) -> list[Point]:
    """Solve by opening, again and again, the site with which the placement so far is best."""
    return _for_each_weight(run, iterative_sites)


def _for_each_weight(run: Run, choose: Callable[[Run, float], Ints]) -> list[Point]:
    """Return a point for each weight of the run's solver, with the sites that `choose` picks for that weight."""
    weights = FIXED_WEIGHTS.get(run.options.solver, run.options.weights)
    points: list[Point] = []
    for done, weight in enumerate(weights):
        run.watch.report(done / len(weights), "Placing stations")
        points.append(run.point(run.reach.site_node[choose(run, weight)]))
        run.show(points)
        if run.watch.stopped:
            break
    return points


def _merit(users: Floats, walk: Floats, weight: float) -> Floats:
    """Blend many users with a short walk, each scaled from 0 to 1. It is rounded, so that equal sites tie."""

    def normalised(values: Floats) -> Floats:
        span = np.ptp(values) if len(values) else 0
        return (values - values.min()) / span if span else np.zeros(len(values))

    return (weight * normalised(users) + (1 - weight) * (1 - normalised(walk))).round(12)


def _greedy_sites(run: Run, weight: float) -> Ints:
    """Return the sites with most merit of their own. Ties go to more users, and then to the lower node."""
    growth = _Growth(run.reach)
    sites = np.flatnonzero((growth.gain > 0) & ~run.kept)
    merit = _merit(growth.gain[sites], growth.walk_in_row[sites], weight)
    best_first = np.lexsort((sites, -growth.gain[sites], -merit))
    return sites[best_first[: run.new_stations(run.top)]]


def iterative_sites(run: Run, weight: float) -> Ints:
    """Return the new sites in the order of their opening. Even a stopped run opens one, so that it has a plan."""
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
    """A growing placement, and what opening each site would do to it.

    An opening updates only the sites that share a demand with it.
    """

    def __init__(self, reach: Reach) -> None:
        self.reach = reach
        sites, demands = len(reach.site_node), len(reach.users)
        pairs = csr_array((np.ones(len(reach.demand), bool), reach.demand, reach.start), (sites, demands))
        self.sites_of = pairs.T.tocsr()  # a row for each demand
        self.walk = np.full(demands, np.inf)  # of each demand
        self.gain = np.zeros(sites)  # users newly covered
        self.walk_in_row = np.zeros(sites)  # the longest walk among the site's own demands
        self._update(np.flatnonzero(np.diff(reach.start)))

    def open(self, site: Index) -> None:
        row = self.reach.row(site)
        closer = self.reach.metres[row] < self.walk[self.reach.demand[row]]
        demands = self.reach.demand[row][closer]
        self.walk[demands] = self.reach.metres[row][closer]
        self._update(np.unique(self.sites_of[demands].indices))

    def longest_walks(self) -> Floats:
        """Return for each site the longest walk of the whole placement once that site is open."""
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
        """Work out `gain` and `walk_in_row` anew for these sites, each of which has some demand in reach."""
        for first in range(0, len(sites), SITES_A_SLICE):
            self._update_slice(sites[first : first + SITES_A_SLICE])

    def _update_slice(self, sites: Ints) -> None:
        reach = self.reach
        sizes = reach.start[sites + 1] - reach.start[sites]
        offsets = sizes.cumsum() - sizes
        pairs = np.repeat(reach.start[sites] - offsets, sizes) + np.arange(sizes.sum())
        demands = reach.demand[pairs]
        walk = self.walk[demands]
        gain = np.add.reduceat(np.where(np.isinf(walk), reach.users[demands], 0), offsets)
        self.gain[sites] = np.where(gain > 0, gain.round(7).clip(min=1e-7), 0)  # rounded, so that equals tie
        self.walk_in_row[sites] = np.maximum.reduceat(np.minimum(walk, reach.metres[pairs]), offsets)
