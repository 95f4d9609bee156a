"""The stretch of street on which a site lies: the run of its street between two junctions, or its car park.

Only a way of the same rank or a higher one ends a stretch, so driveways and paths do not end a street's. A stretch
also ends where its street takes another name.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fpp_core.base.arrays import Flags, Ints
from fpp_core.model.instance import NO_CAR_PARK, NO_WAY, Edges, Instance, Nodes
from fpp_core.model.surroundings import Rank, WayKind


@dataclass(frozen=True)
class CrossStreet:
    """The street that ends a stretch."""

    way: WayKind  # of several, one that bears the first of the `names`, if there are any
    names: tuple[str, ...]  # of the streets that cross or branch off; empty where all have no name, or the stretch's
    position: int  # of the node at which it is met
    metres: float  # from the site, along the stretch

    @property
    def name(self) -> str:
        """Its name, or "" where it has none."""
        return self.way.name


@dataclass(frozen=True)
class Stretch:
    """The run of street around one site."""

    path: tuple[int, ...]  # the positions of its nodes from end to end; a junction's has only itself
    way: WayKind  # at the site; its `highway` is "" in an area that does not know its ways
    ends: tuple[CrossStreet | None, CrossStreet | None]  # at the path's first and last node; None at a dead end
    car_park: int | None  # the position in Surroundings.car_parks of the one that the site stands for


def stretch_ids(instance: Instance) -> Ints:
    """Return a number for each node, which is equal for the nodes that one refusal would hit together.

    These are the nodes of one stretch, or those off the street in one car park. A junction has a number of its own.
    """
    return _streets_of(instance).stretch_ids


def stretch_at(instance: Instance, position: int) -> Stretch:
    """Return the stretch on which the node at this position lies. In a car park, that is its aisle."""
    streets = _streets_of(instance)
    car_park = None
    if instance.nodes.car_park[position] != NO_CAR_PARK:
        car_park = int(instance.nodes.car_park[position])
    arms = streets.own_arms(position)
    if not arms:
        return Stretch((position,), WayKind("", ""), (None, None), car_park)
    # At a junction, the site goes by the street that its node is named after.
    own_arm = max(arms, key=lambda arm: streets.way_of(arm).name == instance.nodes.street[position])
    way = streets.way_of(own_arm)
    if streets.is_end[position]:
        corner = streets.cross_street(position, own_arm, metres=0)
        return Stretch((position,), way, (corner, corner), car_park)
    before, first_end = streets.follow(position, arms[0])
    after: list[int] = []
    last_end = None
    if len(arms) == 2 and before[-1] != position:  # a ring without a junction has been walked all round
        after, last_end = streets.follow(position, arms[1])
    return Stretch((*reversed(before), position, *after), way, (first_end, last_end), car_park)


class _Streets:
    """An area's edges as arms, which lead away from a node. Each edge gives two, and a node's lie side by side."""

    def __init__(self, instance: Instance) -> None:
        nodes, edges = instance.nodes, instance.edges
        self.car_park = nodes.car_park
        self.ways: Sequence[WayKind] = instance.ways
        way = edges.way
        if self.ways:
            rank = np.array([one.rank for one in self.ways])[way]
        else:
            self.ways, way, rank = _guessed_ways(nodes, edges)
        edge = _distinct_edges(edges, rank, usable=(way != NO_WAY) & (edges.u != edges.v))
        start = np.r_[edges.u[edge], edges.v[edge]]
        by_start = np.argsort(start, kind="stable")
        self.start = start[by_start]
        self.goal = np.r_[edges.v[edge], edges.u[edge]][by_start]
        edge = np.tile(edge, 2)[by_start]
        self.way, self.rank, self.metres = way[edge], rank[edge], edges.length_m[edge]
        self.first_arm = np.searchsorted(self.start, np.arange(len(nodes.id) + 1))
        self.node_rank = np.zeros(len(nodes.id), int)
        np.maximum.at(self.node_rank, self.start, self.rank)
        self.is_own = self.rank == self.node_rank[self.start]  # whether the arm is of its node's highest rank
        self.is_end = self._ends()

    def _ends(self) -> Flags:
        """Tell for each node whether three arms of its rank meet there, or two with different names."""
        start = self.start[self.is_own]
        is_end = np.bincount(start, minlength=len(self.node_rank)) > 2
        numbers = {"": 0}
        name = np.array([numbers.setdefault(way.name, len(numbers)) for way in self.ways], int)[self.way[self.is_own]]
        renamed = (start[1:] == start[:-1]) & (name[1:] != name[:-1]) & (name[1:] > 0) & (name[:-1] > 0)
        is_end[start[1:][renamed]] = True
        return is_end

    @cached_property
    def stretch_ids(self) -> Ints:
        size = len(self.node_rank)
        joins = self.is_own & (self.rank == self.node_rank[self.goal])
        joins &= ~self.is_end[self.start] & ~self.is_end[self.goal]
        links = coo_array((np.ones(joins.sum()), (self.start[joins], self.goal[joins])), shape=(size, size))
        stretches, stretch = connected_components(links, directed=False)
        in_car_park = (self.car_park != NO_CAR_PARK) & (self.node_rank < Rank.STREET)
        return np.where(in_car_park, stretches + self.car_park, stretch)

    def arms(self, position: int) -> range:
        return range(self.first_arm[position], self.first_arm[position + 1])

    def own_arms(self, position: int) -> list[int]:
        """Return the arms of the node's highest rank."""
        return [arm for arm in self.arms(position) if self.is_own[arm]]

    def way_of(self, arm: int) -> WayKind:
        return self.ways[self.way[arm]]

    def follow(self, origin: int, arm: int) -> tuple[list[int], CrossStreet | None]:
        """Walk from a node along one arm to the end of its stretch. Return the nodes passed, and what ends it."""
        path: list[int] = []
        metres = 0.0
        while True:
            here = int(self.goal[arm])
            path.append(here)
            metres += float(self.metres[arm])
            way_back = self._reverse_of(arm)
            if self.is_end[here] or self.node_rank[here] > self.rank[arm]:
                return path, self.cross_street(here, way_back, metres)
            onward = [other for other in self.own_arms(here) if other != way_back]
            if not onward or here == origin:
                return path, None
            arm = onward[0]

    def _reverse_of(self, arm: int) -> int:
        back = (other for other in self.arms(self.goal[arm]) if self.goal[other] == self.start[arm])
        return next(other for other in back if self.metres[other] == self.metres[arm])  # parallel ones differ in length

    def cross_street(self, position: int, own_arm: int, metres: float) -> CrossStreet:
        """Return the street that meets an arm at its node: one of another name, else one of none, else its own.

        A street that passes through the node wins over one that ends there, which may be the arm's own continuation.
        """
        own_name = self.way_of(own_arm).name
        others = [self.way_of(arm) for arm in self.own_arms(position) if arm != own_arm]
        arms_by_name = Counter(other.name for other in others if other.name not in ("", own_name))
        passing = [name for name, arms in arms_by_name.items() if arms > 1]
        names = tuple(sorted(passing or arms_by_name))
        if names:
            way = next(other for other in others if other.name == names[0])
        else:
            way = min(others, key=lambda other: other.name != "")
        return CrossStreet(way, names, position, round(metres, 1))


_known: WeakKeyDictionary[Instance, _Streets] = WeakKeyDictionary()


def _streets_of(instance: Instance) -> _Streets:
    if instance not in _known:
        _known[instance] = _Streets(instance)
    return _known[instance]


def _distinct_edges(edges: Edges, rank: Ints, usable: Flags) -> Ints:
    """Return the positions of the usable edges. Of ways that are mapped on top of each other, the highest counts."""
    edge = np.flatnonzero(usable)
    marks = np.array([np.minimum(edges.u, edges.v), np.maximum(edges.u, edges.v), edges.length_m])[:, edge]
    order = np.lexsort((-rank[edge], *marks[::-1]))
    is_first = np.diff(marks[:, order], prepend=-1).any(axis=0)
    return edge[order[is_first]]


def _guessed_ways(nodes: Nodes, edges: Edges) -> tuple[list[WayKind], Ints, Ints]:
    """Return ways, and each edge's way and rank, for an area that knows only its nodes' street names.

    An edge is a street if it joins two candidates, or two nodes of one name. A junction bears the name of only one of
    its streets, so an edge is named after an end that is no junction.
    """
    numbers = {"": 0}
    name = np.array([numbers.setdefault(street, len(numbers)) for street in nodes.street], int)
    u, v = edges.u, edges.v
    same_name = name[u] == name[v]
    is_street = (nodes.candidate[u] & nodes.candidate[v]) | (same_name & (name[u] > 0))
    is_junction = np.bincount(np.r_[u[is_street], v[is_street]], minlength=len(name)) > 2
    way = np.select([same_name | ~is_junction[u], ~is_junction[v]], [name[u], name[v]], default=0)
    return [WayKind(street, "") for street in numbers], way, np.where(is_street, Rank.STREET, Rank.PATH)
