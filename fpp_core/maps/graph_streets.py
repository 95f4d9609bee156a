"""Applies the rules for streets to the edges of an analyst's graph, and gives long edges their points."""

from dataclasses import dataclass
from functools import reduce
from itertools import islice, product
from operator import and_
from typing import NamedTuple

import numpy as np
import shapely

from fpp_core.base.arrays import Flags, Floats, Ints, Objects, sums
from fpp_core.base.earth import Plane, metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, assumption, doubt, fact, left_out
from fpp_core.base.wording import count
from fpp_core.maps import tags
from fpp_core.maps.columns import Runs
from fpp_core.maps.lines import Lines
from fpp_core.maps.site_tags import Barrier, way_kind
from fpp_core.maps.streets import SPACING_M
from fpp_core.maps.tags import Street
from fpp_core.model.instance import NO_WAY
from fpp_core.model.site_kinds import SiteKind
from fpp_core.model.surroundings import WayKind

EdgeTags = tuple[tuple[str, tuple[str, ...]], ...]  # each key with its values; a simplified edge may have several
UNTAGGED_HIGHWAY = "residential"
MOST_COMBINATIONS = 256  # of the values of one edge's tags that are tried
MOST_PIECES = 10_000  # of one edge, so that a wrong length cannot exhaust the memory


@dataclass(frozen=True, eq=False)
class GraphEdges:
    """The edges of a graph, as columns. An edge may be there in both of its directions."""

    u: Ints  # node ids
    v: Ints
    line: Objects  # in degrees, from u to v
    length_m: Floats  # as the graph states it, or NaN
    name: Objects
    tags: list[EdgeTags]
    barred: Ints  # nodes that the graph itself calls no candidates
    barriers: dict[int, Barrier]  # by node, those that stop somebody
    kinds: dict[int, int]  # by node, the kinds of site that the graph itself states
    notes: list[Note]  # on how it was read


class _Verdict(NamedTuple):
    """What the rules make of one edge's tags."""

    street: int
    bars_stations: bool
    main_road: bool
    makes_junctions: bool
    mixed: bool  # its stretches would be judged differently


def streets_of_graph(edges: GraphEdges) -> tuple[Lines, list[Note]]:
    """Return the graph's walkable streets in pieces of at most SPACING_M, with notes on what was assumed."""
    kinds_of_tags = set(edges.tags)
    notes = list(edges.notes)
    # A graph made from an XML file has railways and walls too, which only their lack of this tag tells from streets.
    untagged = not any("highway" in dict(one) for one in kinds_of_tags)
    if untagged:
        notes.append(assumption("No edge has the tag “highway”, so all are taken as residential streets."))
    verdicts = {one: _verdict(one, untagged) for one in kinds_of_tags}
    kind, bars, main_road, makes_junctions, mixed = np.array([verdicts[one] for one in edges.tags], int).T
    barred = np.r_[edges.barred, edges.u[bars > 0], edges.v[bars > 0]]
    measured = _measured(edges.line)
    stated = np.isfinite(edges.length_m) & (edges.length_m >= 0)
    metres = np.where(stated, edges.length_m, measured)

    chosen, twin = _one_direction(edges, metres)
    street_kind = np.zeros(len(chosen), int)
    np.bitwise_or.at(street_kind, twin, kind)
    walkable = street_kind > 0
    if not walkable.any():
        raise FppError("The graph has no street that people may walk.", "Use a graph of the type “walk” or “all”.")
    if not walkable.all():
        notes.append(
            left_out(f"Left out by their tags, as no streets that people may walk: {count((~walkable).sum(), 'edge')}.")
        )
    if merged := mixed[chosen].sum():
        notes.append(
            assumption(f"Merged from several kinds of street, so the strictest counts: {count(merged, 'edge')}.")
        )
    junctions = _junctions(edges, chosen[makes_junctions[chosen] > 0])
    chosen = chosen[walkable]
    notes += _length_notes(stated[chosen], metres[chosen], measured[chosen])
    pieces = np.ceil(np.maximum(metres, measured)[chosen] / SPACING_M).clip(1, MOST_PIECES).astype(int)
    runs = _in_pieces(edges, chosen, pieces)
    way, ways = _ways(edges, chosen, untagged)
    lines = Lines(
        runs,
        kind=np.repeat(street_kind[walkable], pieces),
        name=np.repeat(edges.name[chosen], pieces),
        way=np.repeat(way, pieces),
        ways=ways,
        barred=np.r_[barred, _added_beside_barred_nodes(edges, chosen, pieces, runs)],
        barriers=edges.barriers,
        main_road_nodes=np.r_[edges.u[main_road > 0], edges.v[main_road > 0]],
        junctions=junctions,
        incomplete=0,
        stated_m=np.repeat(metres[chosen] / pieces, pieces),
        stated_kinds=_stated_kinds(edges, chosen, pieces, runs),
    )
    return lines, notes


def _junctions(edges: GraphEdges, streets: Ints) -> Floats:
    """Return the places at which three or more ends of these edges meet."""
    ends = np.r_[shapely.get_point(edges.line[streets], 0), shapely.get_point(edges.line[streets], -1)]
    _, first, arms = np.unique(np.r_[edges.u[streets], edges.v[streets]], return_index=True, return_counts=True)
    return shapely.get_coordinates(ends[first[arms >= 3]])


def _ways(edges: GraphEdges, chosen: Ints, untagged: bool) -> tuple[Ints, list[WayKind]]:
    """Return each chosen edge's position in a table of ways, and that table. A graph without tags has none."""
    if untagged:
        return np.full(len(chosen), NO_WAY), []
    numbers: dict[tuple[str, EdgeTags], int] = {}
    way = [numbers.setdefault((edges.name[edge], edges.tags[edge]), len(numbers)) for edge in chosen.tolist()]
    return np.array(way), [_way_kind(name, edge_tags) for name, edge_tags in numbers]


def _way_kind(name: str, edge_tags: EdgeTags) -> WayKind:
    """Return the way of an edge. One that was merged from several classes has the highest."""
    classes = dict(edge_tags).get("highway", ("",))
    highway = max(classes, key=lambda one: (WayKind("", one).rank, tags.is_main_road({"highway": one})))
    return way_kind({key: ";".join(values) for key, values in edge_tags} | {"name": name, "highway": highway})


def _stated_kinds(edges: GraphEdges, chosen: Ints, pieces: Ints, runs: Runs) -> dict[int, int]:
    """Return by node the kinds that the graph states. A point added to an edge gets those of the street it is on."""
    kinds = dict(edges.kinds)
    if not kinds:
        return kinds
    edge = np.repeat(chosen, 2 * pieces)
    is_added = runs.node < _lowest_id(edges)
    for node, u, v in np.column_stack([runs.node, edges.u[edge], edges.v[edge]])[is_added].tolist():
        if u in kinds and v in kinds:
            kinds[node] = _kind_between(kinds[u], kinds[v])
    return kinds


def _kind_between(one: int, other: int) -> int:
    """Return the kind of street that two ends share. A junction fits any, and in doubt it is no side street."""
    for kind in (SiteKind.MAIN_ROAD, SiteKind.SIDE_STREET):
        if all(end & (kind | SiteKind.JUNCTION) for end in (one, other)):
            return kind
    return SiteKind.SERVICE


def _added_beside_barred_nodes(edges: GraphEdges, chosen: Ints, pieces: Ints, runs: Runs) -> Ints:
    """Return the points that were added to an edge with a barred end. They may lie on a path, for all we know."""
    has_barred_end = np.isin(edges.u[chosen], edges.barred) | np.isin(edges.v[chosen], edges.barred)
    is_added = runs.node < _lowest_id(edges)
    return runs.node[np.repeat(has_barred_end, 2 * pieces) & is_added]


def _verdict(edge_tags: EdgeTags, untagged: bool) -> _Verdict:
    """Judge an edge. Nothing tells which of several values holds where, so it gets only what all of them allow."""
    values = dict(edge_tags)
    if untagged:
        values["highway"] = (UNTAGGED_HIGHWAY,)
    stretches = [dict(zip(values, one, strict=True)) for one in islice(product(*values.values()), MOST_COMBINATIONS)]
    kinds = {int(tags.street_kind(stretch)) for stretch in stretches}
    mixed = len({kind & (Street.WALK | Street.PARK) for kind in kinds}) > 1
    street = reduce(and_, kinds)
    main_road = any(map(tags.is_main_road, stretches))
    if street and main_road:
        street |= Street.MAIN_ROAD
    return _Verdict(
        street=street,
        bars_stations=any(map(tags.bars_stations, stretches)),
        main_road=main_road,
        makes_junctions=any(map(tags.makes_junctions, stretches)),
        mixed=mixed,
    )


def _measured(lines: Objects) -> Floats:
    """Return the length of each line in metres."""
    corners, line = shapely.get_coordinates(lines, return_index=True)
    steps = metres_between(corners[:-1, 0], corners[:-1, 1], corners[1:, 0], corners[1:, 1])
    on_one_line = line[1:] == line[:-1]
    return sums(line[1:][on_one_line], steps[on_one_line], len(lines))


def _one_direction(edges: GraphEdges, metres: Floats) -> tuple[Ints, Ints]:
    """Return one edge for each street, the shortest of its directions; and for each edge, which street it is.

    The order does not depend on the graph's, so that a graph gives the same ids before and after it is saved.
    """
    low, high = np.minimum(edges.u, edges.v), np.maximum(edges.u, edges.v)
    box = (shapely.bounds(edges.line) * 1e7).round().astype(np.int64)  # tells parallel streets apart
    _, twin = np.unique(np.column_stack([low, high, box]), axis=0, return_inverse=True)
    order = np.lexsort((edges.u, metres.round(3), twin))
    return order[np.diff(twin[order], prepend=-1) != 0], twin


def _length_notes(stated: Flags, metres: Floats, measured: Floats) -> list[Note]:
    """Return notes on the edges that state no length, and on lengths that do not look like metres."""
    notes = []
    if lacking := int((~stated).sum()):
        notes.append(fact(f"Without a length, and so measured along their geometry: {count(lacking, 'edge')}."))
    ratio = metres[stated].sum() / measured[stated].sum() if measured[stated].any() else 1
    if not 0.8 < ratio < 1.25:
        notes.append(
            doubt(
                f"The graph's lengths are {ratio:.3g} times those on the map, and were taken as metres.",
                "If they are not, convert them, or remove the attribute “length”.",
            )
        )
    return notes


def _in_pieces(edges: GraphEdges, chosen: Ints, pieces: Ints) -> Runs:
    """Cut each chosen edge into equal pieces along its geometry, each a run of two nodes."""
    edge = np.repeat(np.arange(len(chosen)), pieces)
    nth = np.arange(len(edge)) - np.repeat(pieces.cumsum() - pieces, pieces)
    is_first, is_last = nth == 0, nth == pieces[edge] - 1

    lines = edges.line[chosen]
    plane = Plane(*np.median(shapely.get_coordinates(lines), axis=0))
    in_metres = shapely.transform(lines, plane.to_metres)
    starts = shapely.line_interpolate_point(in_metres[edge], nth / pieces[edge], normalized=True)
    start_lonlat = plane.to_degrees(shapely.get_coordinates(starts))
    end_lonlat = np.roll(start_lonlat, -1, axis=0)
    end_lonlat[is_last] = shapely.get_coordinates(shapely.get_point(lines, -1))

    start = np.where(is_first, edges.u[chosen][edge], _lowest_id(edges) - (~is_first).cumsum())
    end = np.where(is_last, edges.v[chosen][edge], np.roll(start, -1))
    lonlat = np.column_stack([start_lonlat, end_lonlat]).reshape(-1, 2)
    return Runs(np.full(len(edge), 2), np.column_stack([start, end]).ravel(), lonlat)


def _lowest_id(edges: GraphEdges) -> int:
    """Return the id below which added points are numbered."""
    return int(min(edges.u.min(), edges.v.min(), 0))
