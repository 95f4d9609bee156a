"""What moving one station of a plan does to its users and its longest walk, without scoring the whole plan again."""

import numpy as np

from fpp_core.base.arrays import Floats, Ints, sums
from fpp_core.base.progress import Watch
from fpp_core.model.reach import Reach, find_reach
from fpp_core.plans.plan import Plan


class Swaps:
    """Scores many moves of a plan's stations. It measures the walks from all of their destinations at once."""

    def __init__(self, plan: Plan, destinations: Ints) -> None:
        """`destinations` are the positions of all nodes to which a station may be moved."""
        instance = plan.instance
        self._plan = plan
        self._station = {node: index for index, node in enumerate(plan.stations)}
        self._reach = find_reach(instance, np.unique(destinations), plan.reach_m, Watch())
        self._own = find_reach(instance, instance.positions(plan.stations), plan.reach_m, Watch())
        self._nearest_station, self._nearest_m, self._second_m = _two_nearest(self._own)

    def of(self, site: int, destinations: Ints) -> tuple[Floats, Floats]:
        """Return the users lost, and the plan's longest walk, if the station on `site` moves to each destination."""
        reach = self._reach
        size = len(destinations)
        without = np.where(self._nearest_station == self._station[site], self._second_m, self._nearest_m)
        own = self._own.demand[self._own.row(self._station[site])]
        lost_by_closing = (self._counted(own, self._nearest_m[own]) - self._counted(own, without[own])).sum()

        move, pairs = _pairs_of(reach, np.searchsorted(reach.site_node, destinations))
        demand = reach.demand[pairs]
        walk = np.minimum(without[demand], reach.metres[pairs])
        won = sums(move, self._counted(demand, walk) - self._counted(demand, without[demand]), size)
        longest = _longest_elsewhere(without, move, demand, size)
        np.maximum.at(longest, move, walk)
        return lost_by_closing - won, longest.round(3)

    def _counted(self, demand: Ints, metres: Floats) -> Floats:
        """Return the users that count at each demand with such a walk; an infinite one is out of reach."""
        return np.where(np.isfinite(metres), self._own.users[demand] * self._plan.decay.share_at(metres), 0)


def _two_nearest(reach: Reach) -> tuple[Ints, Floats, Floats]:
    """Return for each demand its nearest station or -1, the walk to it, and the walk to the second nearest."""
    station = np.repeat(np.arange(len(reach.site_node)), np.diff(reach.start))
    order = np.lexsort((reach.metres, reach.demand))
    demand = reach.demand[order].astype(np.int64)
    is_first = np.diff(demand, prepend=-1) != 0
    is_second = ~is_first & np.roll(is_first, 1)
    nearest = np.full(len(reach.users), -1)
    nearest_m, second_m = np.full((2, len(reach.users)), np.inf)
    nearest[demand[is_first]] = station[order[is_first]]
    nearest_m[demand[is_first]] = reach.metres[order[is_first]]
    second_m[demand[is_second]] = reach.metres[order[is_second]]
    return nearest, nearest_m, second_m


def _pairs_of(reach: Reach, rows: Ints) -> tuple[Ints, Ints]:
    """Return the pairs in some rows of a reach: for each, which of these rows it is in, and its own position."""
    sizes = reach.start[rows + 1] - reach.start[rows]
    which = np.repeat(np.arange(len(rows)), sizes)
    return which, np.arange(sizes.sum()) + (reach.start[rows] - (sizes.cumsum() - sizes))[which]


def _longest_elsewhere(walk: Floats, move: Ints, demand: Ints, moves: int) -> Floats:
    """Return for each move the longest finite walk among the demands that its destination does not reach."""
    touched, column = np.unique(demand, return_inverse=True)
    covered = np.where(np.isfinite(walk), walk, 0)
    nearby = np.tile(covered[touched], (moves, 1))
    nearby[move, column] = 0
    covered[touched] = 0
    return nearby.max(axis=1, initial=covered.max(initial=0))
