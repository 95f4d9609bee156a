"""Joins a map's streets into the walking graph, with its candidate nodes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fpp_core.base.arrays import Flags, Floats, Ints, Objects
from fpp_core.base.earth import Nearest, metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, inside
from fpp_core.maps.columns import Runs
from fpp_core.maps.tags import Street
from fpp_core.model.instance import NO_CAR_PARK, NO_WAY, Edges, Nodes, rows_of

SPACING_M = 50  # between nodes along a street, roughly
PAVEMENT_LINK_M = 25
SMALLEST_PART_M = 300  # a part with less street than this is a mapping scrap, not a neighbourhood


@dataclass(frozen=True, eq=False)
class Lines:
    """The streets of a map, before they are joined into a graph."""

    runs: Runs
    kind: Ints  # for each run, its flags of tags.Street
    name: Objects
    barred: Ints  # nodes that no station may stand on
    incomplete: int  # ways with missing nodes
    stated_m: Floats | None = None  # a graph's own length for each run, which then has two nodes


@dataclass(frozen=True, eq=False)
class Network:
    """The walking graph of an area, and how well its streets hang together."""

    nodes: Nodes
    edges: Edges
    parts: int  # unconnected parts with candidates
    dropped: int  # other parts that touch the area


def build_network(lines: Lines, area: Shape, surroundings: Shape) -> Network:
    """Return the graph of the streets. Stations stand in the area, but walks may lead through its surroundings."""
    nodes, edges, kind = _graph(lines)
    nodes.candidate[:] = (kind & Street.PARK > 0) & ~np.isin(nodes.id, lines.barred)
    near = inside(surroundings, nodes.lon, nodes.lat)
    nodes, edges = _subgraph(nodes, edges, near)
    edges = _with_pavement_links(nodes, edges, kind[near])
    in_area = inside(area, nodes.lon, nodes.lat)
    nodes.candidate[:] &= in_area
    if not nodes.candidate.any():
        raise FppError("The area has no public street on which cars may park.", "Choose a built-up area.")
    return _without_scraps(nodes, edges, in_area)


def _without_scraps(nodes: Nodes, edges: Edges, in_area: Flags) -> Network:
    """Keep the connected parts that have a candidate and enough street. If all are short, keep the longest."""
    size = len(nodes.id)
    links = coo_array((np.ones(len(edges.u)), (edges.u, edges.v)), shape=(size, size))
    parts, part = connected_components(links, directed=False)
    metres = np.bincount(part[edges.u], weights=edges.length_m, minlength=parts)
    useful = np.bincount(part, weights=nodes.candidate) > 0
    useful &= metres >= min(SMALLEST_PART_M, metres[useful].max())
    keep = useful[part]
    nodes, edges = _subgraph(nodes, edges, keep)
    return Network(nodes, edges, parts=int(useful.sum()), dropped=len(np.unique(part[in_area & ~keep])))


class _Vertices(NamedTuple):
    """Points along the lines, line after line. A node at which lines meet is listed for each of them."""

    node: Ints
    lon: Floats
    lat: Floats
    line: Ints
    step_m: Floats  # to the next point, or 0 at the end of a line
    continues: Flags  # whether the next point is on the same line


def _vertices(lines: Lines) -> _Vertices:
    """Return the lines' own nodes, and further points where two are more than SPACING_M apart."""
    node, line = lines.runs.node, lines.runs.owner
    lon, lat = lines.runs.lonlat.T
    continues = np.r_[line[1:] == line[:-1], False]
    step_m = np.where(continues, metres_between(lon, lat, np.roll(lon, -1), np.roll(lat, -1)), 0)
    if lines.stated_m is not None:
        step_m[continues] = lines.stated_m

    pieces = np.ceil(step_m / SPACING_M).clip(1, 1000).astype(int)
    source = np.repeat(np.arange(len(node)), pieces)  # for each point, the node at which its step starts
    share = (np.arange(len(source)) - np.repeat(pieces.cumsum() - pieces, pieces)) / pieces[source]  # of that step
    lon, lat = (axis[source] + share * (np.roll(axis, -1) - axis)[source] for axis in (lon, lat))
    added = share > 0
    node = np.where(added, min(node.min(), 0) - added.cumsum(), node[source])  # new ids lie below all others
    return _Vertices(node, lon, lat, line[source], step_m=(step_m / pieces)[source], continues=continues[source])


def _is_graph_node(vertices: _Vertices, along_m: Floats) -> Flags:
    """Tell for each point whether it is a junction, an end, or the first after a further SPACING_M from those."""
    _, which, uses = np.unique(vertices.node, return_inverse=True, return_counts=True)
    is_end = ~vertices.continues
    junction = (uses[which] > 1) | is_end | np.r_[True, is_end[:-1]]
    since_junction = along_m - np.maximum.accumulate(np.where(junction, along_m, 0))
    return junction | (np.diff(np.round(since_junction, 3) // SPACING_M, prepend=0) > 0)


def _graph(lines: Lines) -> tuple[Nodes, Edges, Ints]:
    """Return the nodes, none of them a candidate yet, the edges, and for each node the flags of all of its streets."""
    vertices = _vertices(lines)
    along = np.r_[0, vertices.step_m.cumsum()[:-1]]
    kept = _is_graph_node(vertices, along)
    lon, lat = vertices.lon[kept], vertices.lat[kept]
    line, along = vertices.line[kept], along[kept]

    ids, first, position = np.unique(vertices.node[kept], return_index=True, return_inverse=True)
    joined = (line[1:] == line[:-1]) & (position[1:] != position[:-1])
    lengths = np.diff(along)[joined].round(1).clip(min=0.1)
    edges = Edges(position[:-1][joined], position[1:][joined], lengths, way=np.full(len(lengths), NO_WAY))
    line_kind, names = lines.kind[line], lines.name[line]
    kind, street = np.zeros(len(ids), int), np.full(len(ids), "", object)
    np.bitwise_or.at(kind, position, line_kind)
    named = names != ""
    for chosen in (named, named & (line_kind & Street.PARK > 0)):  # a road's name wins over a path's
        street[position[chosen]] = names[chosen]
    nodes = Nodes(
        id=ids,
        lon=lon[first].round(7),
        lat=lat[first].round(7),
        candidate=np.zeros(len(ids), bool),
        street=street,
        ground=kind & Street.GROUND > 0,
        transit=np.zeros(len(ids)),
        work_m2=np.zeros(len(ids)),
        main=kind & Street.MAIN > 0,
        address=np.full(len(ids), "", object),
        kinds=np.zeros(len(ids), np.uint8),
        car_park=np.full(len(ids), NO_CAR_PARK),
    )
    return nodes, edges, kind


def _with_pavement_links(nodes: Nodes, edges: Edges, kind: Ints) -> Edges:
    """Add an edge from each pavement to the road beside it: people step across even where no crossing is mapped."""
    roads = np.flatnonzero(nodes.candidate)
    pavements = np.flatnonzero((kind & Street.PAVEMENT > 0) & ~nodes.candidate)
    if not len(roads) or not len(pavements):
        return edges
    road, metres = Nearest(nodes.lon[roads], nodes.lat[roads]).to(nodes.lon[pavements], nodes.lat[pavements])
    close = metres <= PAVEMENT_LINK_M
    lengths = metres[close].round(1).clip(min=0.1)
    return Edges(
        u=np.r_[edges.u, pavements[close]],
        v=np.r_[edges.v, roads[road[close]]],
        length_m=np.r_[edges.length_m, lengths],
        way=np.r_[edges.way, np.full(len(lengths), NO_WAY)],
    )


def _subgraph(nodes: Nodes, edges: Edges, keep: Flags) -> tuple[Nodes, Edges]:
    """Return the flagged nodes, and the edges between them."""
    position = keep.cumsum() - 1
    both = keep[edges.u] & keep[edges.v]
    kept_edges = Edges(position[edges.u[both]], position[edges.v[both]], edges.length_m[both], edges.way[both])
    return rows_of(nodes, keep), kept_edges
