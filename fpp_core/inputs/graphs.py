"""Reads the edges of an OSMnx graph: simplified or not, projected or not, in memory or as GraphML."""

import bz2
import gzip
import io
import math
import re
import warnings
import zlib
from collections.abc import Hashable, Mapping
from contextlib import suppress
from numbers import Integral
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyproj
import shapely

from fpp_core.base import limits
from fpp_core.base.arrays import Floats, Ints, Objects
from fpp_core.base.disk import reading
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.notes import Kind, Note, doubt, fact
from fpp_core.base.wording import count, quoted
from fpp_core.maps.graph_streets import EdgeTags, GraphEdges
from fpp_core.maps.site_tags import Barrier, barrier_kind
from fpp_core.model.site_kinds import kind_bits
from fpp_core.tables.table import as_text
from fpp_core.tables.text import decode

Graph = Any  # a NetworkX graph of any kind
# No rule reads these, and they would make nearly every edge a kind of its own.
_NO_TAGS = {
    "osmid", "id", "key", "name", "ref", "geometry", "length", "reversed", "oneway", "lanes", "width", "est_width",
    "from", "to", "u_original", "v_original", "merged_edges", "bearing", "grade", "grade_abs", "travel_time",
}  # fmt: skip
HEAD_BYTES = 1_000_000  # bzip2 unpacks only whole blocks
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open}


def is_graphml(path: Path) -> bool:
    """Tell by its content whether a file is GraphML."""
    with reading(path), path.open("rb") as file:
        return holds_graphml(file.read(HEAD_BYTES))


def holds_graphml(content: bytes) -> bool:
    """Tell whether a file's content, or its first HEAD_BYTES, is GraphML, packed or not."""
    with suppress(OSError, EOFError, zlib.error):
        return b"<graphml" in _unpacked(io.BytesIO(content)).read(4096).replace(b"\0", b"")
    return False


def read_graphml(path: Path) -> Graph:
    """Load a graph that `osmnx.save_graphml` wrote."""
    import osmnx  # slow to import, and only analysts' graphs need it

    cause = "The GraphML file is damaged, or not from OSMnx."
    remedy = "Save the graph again with osmnx.save_graphml."
    with reading(path), path.open("rb") as file, unreadable_as(cause, remedy):
        content = _unpacked(file).read(int(limits.GRAPH_FILE.most * limits.MB) + 1)
        limits.GRAPH_FILE.check(len(content) / limits.MB, "The GraphML file")
        text = decode(content, "The GraphML file").text.lstrip()
        if "<!ENTITY" in text:
            raise ValueError("entities can swell a small file beyond any limit")
        with warnings.catch_warnings(action="ignore"):
            return osmnx.load_graphml(graphml_str=text, node_dtypes={"osmid": _id}, edge_dtypes={"osmid": str})


def edges_of(graph: Graph) -> GraphEdges:
    """Return a graph's edges in degrees, each with its tags."""
    if not all(hasattr(graph, part) for part in ("nodes", "edges", "graph", "is_multigraph")):
        raise FppError(
            f"The graph is a {type(graph).__name__}.", "Give an OSMnx graph, or the path of its GraphML file."
        )
    if not graph.number_of_edges():
        raise FppError("The graph has no edges.", "Give one with streets, such as osmnx.graph_from_place makes.")
    limits.INSTANCE_ROWS.check(graph.number_of_edges(), "The graph")
    _refuse_unparsed(graph)
    ids, notes = _node_ids(list(graph.nodes))
    if any("osmid_original" in data for _, data in graph.nodes(data=True)):
        notes.append(
            doubt(
                "The graph's intersections are consolidated, which moves nodes, changes walks, and may join paths "
                "that do not meet.",
                "For true walks, give the graph from before osmnx.consolidate_intersections.",
            )
        )
    position = {node: at for at, node in enumerate(graph.nodes)}
    starts, ends, attributes = zip(*graph.edges(data=True), strict=True)
    u, v = (np.array([position[node] for node in side]) for side in (starts, ends))
    xy = _node_places(graph)
    lines = _in_degrees(_lines(xy[u], xy[v], [one.get("geometry") for one in attributes]), graph.graph.get("crs"))
    barred = [_tag_values(stated) in (("no",), ("0",)) for _, stated in graph.nodes(data="candidate")]
    return GraphEdges(
        u=ids[u],
        v=ids[v],
        line=lines,
        length_m=np.array([_number(one.get("length")) for one in attributes]),
        name=np.array([" / ".join(_texts(one.get("name"))) for one in attributes], object),
        tags=[_tags(one) for one in attributes],
        barred=ids[np.array(barred)],
        barriers=_barriers(graph, ids),
        kinds=_stated_kinds(graph, ids),
        notes=notes,
    )


def _barriers(graph: Graph, ids: Ints) -> dict[int, Barrier]:
    """Return by id the nodes that stop somebody, as far as they carry the tags."""
    barriers = {}
    for node, (_, data) in zip(ids.tolist(), graph.nodes(data=True), strict=True):
        if "barrier" in data and (kind := barrier_kind({key: values[0] for key, values in _tags(data)})):
            barriers[node] = kind
    return barriers


def _stated_kinds(graph: Graph, ids: Ints) -> dict[int, int]:
    """Return by id the kinds in the nodes' attribute `site_kinds`, which `to_osmnx` writes."""
    kinds = {}
    for node, (_, stated) in zip(ids.tolist(), graph.nodes(data="site_kinds"), strict=True):
        if stated is not None and (names := ",".join(_texts(stated))):
            kinds[node] = kind_bits(name.strip() for name in names.split(","))
    return kinds


def _refuse_unparsed(graph: Graph) -> None:
    """Refuse a graph whose lists and geometry are still the text that GraphML stores them as."""
    for _, _, attributes in graph.edges(data=True):
        highway = attributes.get("highway")
        if isinstance(attributes.get("geometry"), str) or (isinstance(highway, str) and highway.startswith("[")):
            raise FppError(
                "The graph has its lists or its geometry as text, as networkx.read_graphml leaves them.",
                "Give the path of the GraphML file, or load it with osmnx.load_graphml.",
            )


def _unpacked(file: IO[bytes]) -> IO[bytes]:
    head = file.read(3)
    file.seek(0)
    for mark, opener in _OPENERS.items():
        if head.startswith(mark):
            return opener(file)
    return file


def _id(text: object) -> object:
    """Read a node's id from GraphML. OSMnx's own reading refuses one that is no number."""
    return int(text) if isinstance(text, str) and re.fullmatch(r"-?\d{1,18}", text) else text


def _node_ids(nodes: list[Hashable]) -> tuple[Ints, list[Note]]:
    """Return the graph's own ids if all are whole numbers; else number its nodes, with a note."""
    if all(isinstance(node, Integral) and abs(int(node)) < 2**62 for node in nodes):
        return np.array(nodes, np.int64), []
    renumbered = fact(f"The graph's {count(len(nodes), 'node')} are numbered from 0, for want of ids.")
    return np.arange(len(nodes)), [renumbered]


def _node_places(graph: Graph) -> Floats:
    """Return each node's x and y, in the graph's own coordinate system."""
    xy = np.array([(_number(data.get("x")), _number(data.get("y"))) for _, data in graph.nodes(data=True)])
    lost = np.flatnonzero(~np.isfinite(xy).all(axis=1))
    if len(lost):
        node = quoted(str(list(graph.nodes)[lost[0]]))
        raise FppError(f"The graph's node {node} has no position.", "Give every node the attributes x and y.")
    return xy


def _lines(start: Floats, end: Floats, geometries: list[object]) -> Objects:
    """Return each edge's line from its start node to its end node: along its geometry, or else straight."""
    lines = shapely.linestrings(np.stack([start, end], axis=1))
    curved = np.flatnonzero([isinstance(line, shapely.LineString) and not line.is_empty for line in geometries])
    if not len(curved):
        return lines
    curves = np.array([geometries[edge] for edge in curved], object)
    first = shapely.get_coordinates(shapely.get_point(curves, 0))
    # An undirected graph keeps one geometry for both directions.
    backwards = np.linalg.norm(first - start[curved], axis=1) > np.linalg.norm(first - end[curved], axis=1)
    curves[backwards] = shapely.reverse(curves[backwards])
    corners, curve = shapely.get_coordinates(curves, return_index=True)
    corners[np.diff(curve, prepend=-1) != 0] = start[curved]
    corners[np.diff(curve, append=-1) != 0] = end[curved]
    lines[curved] = shapely.linestrings(corners, indices=curve)
    return lines


def _in_degrees(lines: Objects, crs: object) -> Objects:
    if not crs:
        raise FppError("The graph has no coordinate system (CRS).", "Name it, as in graph.graph['crs'] = 'EPSG:4326'.")
    unknown = f"The graph's coordinate system {quoted(str(crs))} is not known."
    with unreadable_as(unknown, "Name it by an EPSG code.", Kind.BAD_INPUT):
        if isinstance(crs, str):
            crs = re.sub(r"(?i)^\+init=(epsg:\d+).*", r"\1", crs)  # as early versions of OSMnx wrote it
            if re.search(r"(?i)grids|file|init=|pipeline|model", crs):  # PROJ's own syntax can name files
                raise ValueError("refers to a file")
        convert = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    lines = shapely.transform(lines, convert, interleaved=False)
    if not (np.abs(shapely.get_coordinates(lines)) <= [180, 90]).all():
        raise FppError(
            f"In its coordinate system {quoted(str(crs))}, the graph lies off the globe.",
            "Check graph.graph['crs'], and that x is east and y is north.",
        )
    return lines


def _tags(attributes: Mapping[Any, object]) -> EdgeTags:
    pairs = ((str(key), _tag_values(value)) for key, value in attributes.items() if key not in _NO_TAGS)
    return tuple((key, values) for key, values in pairs if values)


def _tag_values(value: object) -> tuple[str, ...]:
    """Return an attribute's values as OpenStreetMap would spell them."""
    return tuple({"True": "yes", "False": "no"}.get(text, text) for text in _texts(value))


def _texts(value: object) -> list[str]:
    """Return an attribute's values as text. They are sorted, as OSMnx's lists come in no fixed order."""
    values = value if isinstance(value, list | tuple | set | np.ndarray) else [value]
    return sorted({as_text(one) for one in values} - {"", "nan", "None"})


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
