"""Cuts the walking graph at the barriers that stop walkers."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.earth import Nearest, metres_between
from fpp_core.maps.lines import Lines
from fpp_core.maps.site_tags import Barrier
from fpp_core.maps.tags import Street
from fpp_core.model.instance import NO_WAY, Edges, Nodes, rows_of
from fpp_core.model.surroundings import Rank

SET_BACK_M = 0.5  # a loose end lies so far before its barrier, so that what is near it snaps to its own side


@dataclass(frozen=True, eq=False)
class StreetGraph:
    """Nodes and edges, with the flags of tags.Street of all of each node's ways."""

    nodes: Nodes
    edges: Edges
    street: Ints


class _Arm(NamedTuple):
    """An edge, as it leaves a barrier."""

    rank: Rank
    name: str
    line: int
    edge: int
    side: int  # 0 where the barrier is the edge's u, and 1 where it is its v


def cut_at_barriers(graph: StreetGraph, line: Ints, lines: Lines) -> tuple[StreetGraph, Floats]:
    """Return the graph in which each arm that a barrier closes has a loose end of its own, and the places of the cuts.

    `line` holds for each edge the position of its run in `lines`.
    """
    nodes = graph.nodes
    cuts, loose, beside_a_way = [], [], []
    for position, arms in _arms_at_barriers(graph, line, lines).items():
        on_private_street = any(lines.kind[arm.line] & Street.PRIVATE for arm in arms)
        if len(arms) < 2 or (on_private_street and lines.barriers[int(nodes.id[position])] is Barrier.PRIVATE):
            continue
        passing = _passing_by(arms)
        staying = passing or [max(arms)]
        closed = [arm for arm in arms if arm not in staying]
        cuts.append(position)
        loose += closed
        beside_a_way += [bool(passing) for _ in closed]
    places = np.column_stack([nodes.lon[cuts], nodes.lat[cuts]])
    if not cuts:
        return graph, places
    return _with_loose_ends(graph, loose, np.array(beside_a_way), lines), places


def _arms_at_barriers(graph: StreetGraph, line: Ints, lines: Lines) -> dict[int, list[_Arm]]:
    """Return by the position of each barrier the edges that meet there."""
    is_barrier = np.isin(graph.nodes.id, list(lines.barriers))
    arms = defaultdict(list)
    for side, ends in enumerate((graph.edges.u, graph.edges.v)):
        for edge in np.flatnonzero(is_barrier[ends]).tolist():
            way = graph.edges.way[edge]
            rank = Rank.STREET if way == NO_WAY else lines.ways[way].rank
            arms[int(ends[edge])].append(_Arm(rank, lines.name[line[edge]], int(line[edge]), edge, side))
    return dict(sorted(arms.items()))


def _passing_by(arms: list[_Arm]) -> list[_Arm]:
    """Return the arms that stay joined, as the barrier is meant for the others.

    Mappers put a gate on the very node at which a path leaves a street. So the highest rank with two arms stays open;
    among arms of one rank, the one way that runs through does. Where nothing tells, the barrier closes all.
    """
    if len(arms) < 3:
        return []
    for rank in sorted(Rank, reverse=True):
        alike = [arm for arm in arms if arm.rank == rank]
        if 2 <= len(alike) < len(arms):
            return alike
    pairs = list(combinations(arms, 2))
    of_one_line = [[one, other] for one, other in pairs if one.line == other.line]
    of_one_name = [[one, other] for one, other in pairs if one.name and one.name == other.name]
    for through in (of_one_line, of_one_name):
        if len(through) == 1:
            return through[0]
    return []


def _with_loose_ends(graph: StreetGraph, arms: list[_Arm], beside_a_way: Flags, lines: Lines) -> StreetGraph:
    """Give each arm a new node in place of its barrier. Their ids lie below all others, so they come first.

    `beside_a_way` tells for each arm whether another way stays open at its barrier. Doors then open on that one.
    """
    nodes, added = graph.nodes, len(arms)
    edge, side, line = np.array([(arm.edge, arm.side, arm.line) for arm in arms]).T
    ends = np.array([graph.edges.u, graph.edges.v])
    barrier, far_end = ends[side, edge], ends[1 - side, edge]
    lon, lat = nodes.lon, nodes.lat
    metres = metres_between(lon[barrier], lat[barrier], lon[far_end], lat[far_end])
    share = SET_BACK_M / metres.clip(min=3 * SET_BACK_M)
    street = lines.kind[line]

    nodes = rows_of(nodes, np.r_[barrier, np.arange(len(nodes.id))])
    nodes.id[:added] = min(nodes.id.min(), 0) - added + np.arange(added)
    nodes.lon[:added] = (lon[barrier] + share * (lon[far_end] - lon[barrier])).round(7)
    nodes.lat[:added] = (lat[barrier] + share * (lat[far_end] - lat[barrier])).round(7)
    nodes.street[:added] = lines.name[line]
    nodes.ground[:added] = (street & Street.GROUND > 0) & ~beside_a_way
    nodes.main[:added] = street & Street.MAIN > 0
    ends += added
    ends[side, edge] = np.arange(added)
    # Without flags, a loose end takes no station, and no step to a road.
    return StreetGraph(nodes, replace(graph.edges, u=ends[0], v=ends[1]), np.r_[np.zeros(added, int), graph.street])


def passes_a_cut(nodes: Nodes, one: Ints, other: Ints, cuts: Floats) -> Flags:
    """Tell for each pair of nodes whether a cut lies between them: in the circle whose diameter joins the two."""
    if not len(cuts) or not len(one):
        return np.zeros(len(one), bool)
    lon, lat = nodes.lon, nodes.lat
    radius = metres_between(lon[one], lat[one], lon[other], lat[other]) / 2
    _, metres = Nearest(*cuts.T).to((lon[one] + lon[other]) / 2, (lat[one] + lat[other]) / 2)
    return metres < radius + SET_BACK_M / 10  # the slack counts a cut at either end
