"""From OpenStreetMap's ways to the walking graph, with its candidate nodes."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fpp_core.base.arrays import Flags, Floats, Ints, Objects
from fpp_core.base.earth import Nearest, metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, inside
from fpp_core.maps.columns import Runs
from fpp_core.maps.tags import Street
from fpp_core.model.instance import Edges, Nodes, rows_of

SPACING_M = 50  # between nodes along a street, roughly
PAVEMENT_LINK_M = 25
SMALLEST_PART_M = 300  # a part with less street than this is a mapping scrap, not a neighbourhood


@dataclass(frozen=True, eq=False)
class Lines:
    """The streets of a map, before they are joined into a graph."""

    runs: Runs
    kind: Ints  # of each run
    name: Objects
    barred: Ints  # nodes that no station may stand on
    incomplete: int  # ways with missing nodes
    stated_m: Floats | None = None  # a graph's own length for each run, which then has two nodes


@dataclass(frozen=True, eq=False)
class Network:
    nodes: Nodes
    edges: Edges
    parts: int  # unconnected parts with candidates
    dropped: int  # other parts that touch the area


def build_network(lines: Lines, area: Shape, surroundings: Shape) -> Network:
    """Stations stand in the area; walks may lead through its surroundings."""
    nodes, edges, kind = _graph(lines)
    keep = inside(surroundings, nodes.lon, nodes.lat)
    candidate = (kind & Street.PARK > 0) & ~np.isin(nodes.id, lines.barred)
    nodes.candidate[:] = candidate & keep
    nodes, edges, kind = *_subgraph(nodes, edges, keep), kind[keep]
    edges = _with_pavement_links(nodes, edges, kind)
    in_area = inside(area, nodes.lon, nodes.lat)
    nodes.candidate[:] &= in_area
    if not nodes.candidate.any():
        raise FppError("The area has no public street on which cars may park. Choose a built-up area.")

    size = len(nodes.id)
    _, part = connected_components(coo_array((np.ones(len(edges.u)), (edges.u, edges.v)), (size, size)), False)
    metres = np.bincount(part[edges.u], edges.length_m, part.max() + 1)
    useful = np.bincount(part, nodes.candidate) > 0
    useful &= metres >= min(SMALLEST_PART_M, metres[useful].max())
    keep = useful[part]
    return Network(*_subgraph(nodes, edges, keep), int(useful.sum()), len(np.unique(part[in_area & ~keep])))


def _graph(lines: Lines) -> tuple[Nodes, Edges, Ints]:
    """Nodes are junctions, ends, and a point every SPACING_M; a node's kind joins those of its streets."""
    node, (lon, lat), line = lines.runs.node, lines.runs.lonlat.T, lines.runs.owner
    continues = np.r_[line[1:] == line[:-1], False]
    step = np.where(continues, metres_between(lon, lat, np.roll(lon, -1), np.roll(lat, -1)), 0)
    if lines.stated_m is not None:
        step[continues] = lines.stated_m

    # Long straight segments get points of their own, with ids below all others.
    pieces = np.ceil(step / SPACING_M).clip(1, 1000).astype(int)
    source = np.repeat(np.arange(len(node)), pieces)
    share = (np.arange(len(source)) - np.repeat(pieces.cumsum() - pieces, pieces)) / pieces[source]
    lon, lat = (v[source] + share * (np.roll(v, -1) - v)[source] for v in (lon, lat))
    added = share > 0
    node = np.where(added, min(node.min(), 0) - added.cumsum(), node[source])
    line, step, continues = line[source], (step / pieces)[source], continues[source]

    along = np.r_[0, step.cumsum()[:-1]]
    _, which, uses = np.unique(node, return_inverse=True, return_counts=True)
    junction = (uses[which] > 1) | ~continues | np.r_[True, ~continues[:-1]]
    since_junction = along - np.maximum.accumulate(np.where(junction, along, 0))
    kept = junction | (np.diff(np.round(since_junction, 3) // SPACING_M, prepend=0) > 0)
    node, lon, lat, line, along = node[kept], lon[kept], lat[kept], line[kept], along[kept]

    ids, first, position = np.unique(node, return_index=True, return_inverse=True)
    joined = (line[1:] == line[:-1]) & (position[1:] != position[:-1])
    edges = Edges(position[:-1][joined], position[1:][joined], np.diff(along)[joined].round(1).clip(min=0.1))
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
    )
    return nodes, edges, kind


def _with_pavement_links(nodes: Nodes, edges: Edges, kind: Ints) -> Edges:
    """People step from a pavement to the road beside it, whether or not a crossing is mapped."""
    roads = np.flatnonzero(nodes.candidate)
    pavements = np.flatnonzero((kind & Street.PAVEMENT > 0) & ~nodes.candidate)
    if not len(roads) or not len(pavements):
        return edges
    road, metres = Nearest(nodes.lon[roads], nodes.lat[roads]).to(nodes.lon[pavements], nodes.lat[pavements])
    close = metres <= PAVEMENT_LINK_M
    lengths = metres[close].round(1).clip(min=0.1)
    return Edges(np.r_[edges.u, pavements[close]], np.r_[edges.v, roads[road[close]]], np.r_[edges.length_m, lengths])


def _subgraph(nodes: Nodes, edges: Edges, keep: Flags) -> tuple[Nodes, Edges]:
    position, both = keep.cumsum() - 1, keep[edges.u] & keep[edges.v]
    return (rows_of(nodes, keep), Edges(position[edges.u[both]], position[edges.v[both]], edges.length_m[both]))
