"""Joins a map's streets into the walking graph, with its candidate nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.earth import Nearest, metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, inside
from fpp_core.maps.barriers import StreetGraph, cut_at_barriers, passes_a_cut
from fpp_core.maps.lines import Lines
from fpp_core.maps.parking import CarParks
from fpp_core.maps.tags import Street
from fpp_core.model.instance import NO_CAR_PARK, NO_WAY, Edges, Nodes, rows_of
from fpp_core.model.surroundings import WayKind

SPACING_M = 50  # between nodes along a street, roughly
PAVEMENT_LINK_M = 25
SMALLEST_PART_M = 300  # a part with less street than this is a mapping scrap, not a neighbourhood


@dataclass(frozen=True, eq=False)
class Network(StreetGraph):
    """The walking graph of an area, and how well its streets hang together."""

    ways: tuple[WayKind, ...]
    parts: int  # unconnected parts with candidates
    dropped: int  # other parts that touch the area
    cuts: int  # barriers that stop walkers
    private: int  # places in private car parks, which would be candidates otherwise


def build_network(lines: Lines, car_parks: CarParks, area: Shape, surroundings: Shape) -> Network:
    """Return the graph of the streets. Stations stand in the area, but walks may lead through its surroundings."""
    graph, line = _graph(lines)
    graph, cuts = cut_at_barriers(graph, line, lines)
    nodes = graph.nodes
    is_barred = np.isin(nodes.id, lines.barred) | np.isin(nodes.id, list(lines.barriers))
    nodes.candidate[:] = (graph.street & Street.PARK > 0) & ~is_barred
    graph = _with_pavement_links(_subgraph(graph, inside(surroundings, nodes.lon, nodes.lat)), cuts)
    nodes = graph.nodes
    in_area = inside(area, nodes.lon, nodes.lat)
    nodes.candidate[:] &= in_area
    private = _in_private_car_parks(graph, car_parks)
    nodes.candidate[private] = False
    if not nodes.candidate.any():
        raise FppError("The area has no public street on which cars may park.", "Choose a built-up area.")
    part, is_useful = _parts(graph)
    keep = is_useful[part]
    graph = _subgraph(graph, keep)
    edges, ways = _with_own_ways(graph.edges, lines.ways)
    return Network(
        nodes=graph.nodes,
        edges=edges,
        street=graph.street,
        ways=ways,
        parts=int(is_useful.sum()),
        dropped=len(np.unique(part[in_area & ~keep])),
        cuts=int(inside(surroundings, *cuts.T).sum()),
        private=len(private),
    )


def _in_private_car_parks(graph: StreetGraph, car_parks: CarParks) -> Ints:
    """Return the positions of the candidates in car parks that are not open to all."""
    on_street = graph.street & (Street.SIDE | Street.MAIN_ROAD) > 0
    _, node = car_parks.holding(~car_parks.is_public, graph.nodes, np.flatnonzero(graph.nodes.candidate), on_street)
    return np.unique(node)


def _parts(graph: StreetGraph) -> tuple[Ints, Flags]:
    """Return each node's connected part, and tell for each part whether it has a candidate and enough street.

    If all are short, the longest counts as enough.
    """
    edges, size = graph.edges, len(graph.nodes.id)
    links = coo_array((np.ones(len(edges.u)), (edges.u, edges.v)), shape=(size, size))
    parts, part = connected_components(links, directed=False)
    metres = np.bincount(part[edges.u], weights=edges.length_m, minlength=parts)
    is_useful = np.bincount(part, weights=graph.nodes.candidate) > 0
    is_useful &= metres >= min(SMALLEST_PART_M, metres[is_useful].max())
    return part, is_useful


def _with_own_ways(edges: Edges, ways: Sequence[WayKind]) -> tuple[Edges, tuple[WayKind, ...]]:
    """Return the edges with a table of only the ways that they use: each once, and sorted."""
    used = np.unique(edges.way[edges.way != NO_WAY]).tolist()
    table = sorted({ways[way] for way in used}, key=lambda way: (way.name, way.highway, way.parking))
    position = {way: at for at, way in enumerate(table)}
    renumbered = np.full(len(ways) + 1, NO_WAY)  # NO_WAY picks the last entry, and so stays
    renumbered[used] = [position[ways[way]] for way in used]
    return replace(edges, way=renumbered[edges.way]), tuple(table)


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


def _graph(lines: Lines) -> tuple[StreetGraph, Ints]:
    """Return the graph, in which no node is a candidate yet, and for each edge the position of its run."""
    vertices = _vertices(lines)
    along = np.r_[0, vertices.step_m.cumsum()[:-1]]
    kept = _is_graph_node(vertices, along) | np.isin(vertices.node, list(lines.barriers))
    lon, lat = vertices.lon[kept], vertices.lat[kept]
    line, along = vertices.line[kept], along[kept]

    ids, first, position = np.unique(vertices.node[kept], return_index=True, return_inverse=True)
    joined = (line[1:] == line[:-1]) & (position[1:] != position[:-1])
    lengths = np.diff(along)[joined].round(1).clip(min=0.1)
    edge_line = line[1:][joined]
    edges = Edges(position[:-1][joined], position[1:][joined], lengths, way=lines.way[edge_line])
    line_kind, names = lines.kind[line], lines.name[line]
    kind, street = np.zeros(len(ids), int), np.full(len(ids), "", object)
    np.bitwise_or.at(kind, position, line_kind)
    kind[np.isin(ids, lines.main_road_nodes)] |= Street.MAIN_ROAD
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
    return StreetGraph(nodes, edges, kind), edge_line


def _with_pavement_links(graph: StreetGraph, cuts: Floats) -> StreetGraph:
    """Add an edge from each pavement to the road beside it: people step across even where no crossing is mapped.

    No such step leads past a barrier. `cuts` holds their places.
    """
    nodes, edges = graph.nodes, graph.edges
    roads = np.flatnonzero(nodes.candidate)
    pavements = np.flatnonzero((graph.street & Street.PAVEMENT > 0) & ~nodes.candidate)
    if not len(roads) or not len(pavements):
        return graph
    road, metres = Nearest(nodes.lon[roads], nodes.lat[roads]).to(nodes.lon[pavements], nodes.lat[pavements])
    linked = metres <= PAVEMENT_LINK_M
    linked[linked] = ~passes_a_cut(nodes, pavements[linked], roads[road[linked]], cuts)
    edges = Edges(
        u=np.r_[edges.u, pavements[linked]],
        v=np.r_[edges.v, roads[road[linked]]],
        length_m=np.r_[edges.length_m, metres[linked].round(1).clip(min=0.1)],
        way=np.r_[edges.way, np.full(linked.sum(), NO_WAY)],
    )
    return replace(graph, edges=edges)


def _subgraph(graph: StreetGraph, keep: Flags) -> StreetGraph:
    """Return the flagged nodes, and the edges between them."""
    edges = graph.edges
    position = keep.cumsum() - 1
    both = keep[edges.u] & keep[edges.v]
    kept_edges = Edges(position[edges.u[both]], position[edges.v[both]], edges.length_m[both], edges.way[both])
    return StreetGraph(rows_of(graph.nodes, keep), kept_edges, graph.street[keep])
