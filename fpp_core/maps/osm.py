"""Reads the streets, buildings, land use, stops and businesses of an OpenStreetMap file."""

import bz2
import gzip
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import osmium
import shapely
from osmium.filter import IdFilter, KeyFilter

from fpp_core.base import limits
from fpp_core.base.disk import reading
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.progress import Watch
from fpp_core.maps import tags

Box = tuple[float, float, float, float]  # west, south, east, north
WORLD: Box = (-180, -90, 180, 90)
Corner = tuple[int, float, float]  # node id, longitude, latitude
KEYS = ("building", "landuse", "amenity")
STOP_KEYS = ("railway", "public_transport")
NODE_KEYS = (*STOP_KEYS, "highway", "amenity", "shop", "office", "addr:housenumber")
WAYS_A_REPORT = 5000
WKB_POLYGON = 3


@dataclass
class Lines:
    """Streets as runs of nodes, end to end in flat arrays."""

    node: "array[int]" = field(default_factory=lambda: array("q"))
    lon: "array[float]" = field(default_factory=lambda: array("d"))
    lat: "array[float]" = field(default_factory=lambda: array("d"))
    size: list[int] = field(default_factory=list)
    kind: list[int] = field(default_factory=list)
    name: list[str] = field(default_factory=list)
    barred: set[int] = field(default_factory=set)  # nodes that no station may stand on
    incomplete: int = 0  # ways with missing nodes


@dataclass
class Outlines:
    id: list[int] = field(default_factory=list)
    shape: list[bytes] = field(default_factory=list)  # WKB
    kind: list[str] = field(default_factory=list)
    floors: list[float] = field(default_factory=list)
    work_floors: list[float] = field(default_factory=list)
    address: dict[int, str] = field(default_factory=dict)  # by position

    def add(self, osm_id: int, shape: bytes, kind: str, floors: float = 0, work_floors: float = 0) -> None:
        self.id.append(osm_id)
        self.shape.append(shape)
        self.kind.append(kind)
        self.floors.append(floors)
        self.work_floors.append(work_floors)


class Stop(NamedTuple):
    """A station, or one platform of a stop."""

    lon: float
    lat: float
    weight: float
    name: str


@dataclass
class OsmData:
    """All but the streets."""

    buildings: Outlines = field(default_factory=Outlines)
    land: Outlines = field(default_factory=Outlines)
    stops: set[Stop] = field(default_factory=set)
    businesses: set[tuple[float, float]] = field(default_factory=set)  # shops and offices that are only a point
    addresses: dict[tuple[float, float], str] = field(default_factory=dict)  # those that are only a point
    incomplete: int = 0  # buildings with missing corners


@dataclass
class _Multipolygon:
    id: int
    ways: list[int]
    outer: list[int]
    building: str
    land: str
    floors: float
    work_floors: float


def open_osm(path: Path) -> osmium.io.File:
    """The format is told by content, as files lose their endings."""
    with reading(path), path.open("rb") as file:
        limits.MAP_FILE.check(path.stat().st_size / limits.MB, "The map file")
        head = file.read(4096)
    if b"OSMHeader" in head[:32]:
        return osmium.io.File(str(path.resolve()), "pbf")
    for magic, opener, suffix in ((b"\x1f\x8b", gzip.open, ".gz"), (b"BZh", bz2.open, ".bz2")):
        if head.startswith(magic):
            with _damaged(), opener(path) as packed:
                while packed.read(1 << 24):
                    limits.UNPACKED_MAP.check(packed.tell() / limits.MB, "The map file")
            return osmium.io.File(str(path.resolve()), "osm" + suffix)
    if b"<osm" in head.replace(b"\0", b""):
        return osmium.io.File(str(path.resolve()), "osm")
    raise FppError("This is not an OpenStreetMap file. Use an extract ending in .osm.pbf, .osm or .osm.gz.")


def _damaged() -> Any:
    return unreadable_as("The map file is damaged or cut off. Download it again.")


def stated_box(source: osmium.io.File) -> Box | None:
    with _damaged():
        box = osmium.FileProcessor(source, osmium.osm.NOTHING).header.box()
    if not box.valid():
        return None
    return box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat


def read_streets(source: osmium.io.File, window: Box, watch: Watch) -> Lines:
    """Keep what touches the window. Nodes are read before ways, so the file's order does not matter."""
    with _damaged():
        reader, streets = _Reader(source, window), Lines()
        for way, way_tags in reader.ways(["highway"], "streets", watch):
            reader.add_street(streets, way, way_tags)
    return streets


def read_osm(source: osmium.io.File, window: Box, watch: Watch) -> OsmData:
    with _damaged():
        watch.step(0, "Reading the map")
        multipolygons = _multipolygons(source)
        reader = _Reader(source, window)
        data = reader.data
        for way, way_tags in reader.ways([*KEYS, *STOP_KEYS], "buildings", watch):
            reader.add_way(way, way_tags)
        for node in osmium.FileProcessor(source, osmium.osm.NODE).with_filter(KeyFilter(*NODE_KEYS)):
            reader.add_node(node)
        members = IdFilter([way for polygon in multipolygons for way in polygon.ways if way > 0])
        ways = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(members).with_filter(reader.locations)
        runs = {way.id: reader.runs(way) for way in ways}
        buildings = set(data.buildings.id)
        for polygon in multipolygons:
            if polygon.building and buildings.intersection(polygon.outer):  # tagged twice, on way and relation
                continue
            reader.add_multipolygon(polygon, [run for way in polygon.ways for run in runs.get(way, [])])
    return data


def _multipolygons(source: osmium.io.File) -> list[_Multipolygon]:
    found = {}  # by id: files that were joined repeat what they share
    relation: Any
    for relation in osmium.FileProcessor(source, osmium.osm.RELATION).with_filter(KeyFilter(*KEYS)):
        building, land = tags.building_kind(relation.tags), tags.land_kind(relation.tags)
        if relation.tags.get("type") == "multipolygon" and (building or land):
            ways = [member.ref for member in relation.members if member.type == "w"]
            outer = [m.ref for m in relation.members if m.type == "w" and m.role != "inner"]
            floors = tags.floors(relation.tags), tags.work_floors(relation.tags, building)
            found[relation.id] = _Multipolygon(relation.id, ways, outer, building, land, *floors)
    return list(found.values())


def _filled(ring: bytes) -> bytes:
    """A closed line's WKB as a polygon's, which differs only in its head. With under four points it stays a line."""
    order: Literal["little", "big"] = "little" if ring[0] else "big"
    if int.from_bytes(ring[5:9], order) < 4:
        return ring
    return ring[:1] + WKB_POLYGON.to_bytes(4, order) + (1).to_bytes(4, order) + ring[5:]


def _tags_of(entity: Any) -> dict[str, str]:
    """Counted, as the end of osmium's iterator is a C++ exception, which costs more than all the tags."""
    return dict(islice(entity.tags, len(entity.tags)))


class _Reader:
    def __init__(self, source: osmium.io.File, window: Box) -> None:
        self.source, self.data, self.window = source, OsmData(), window
        self.store = osmium.index.create_map("flex_mem")
        self.locations = osmium.NodeLocationsForWays(self.store)
        self.locations.ignore_errors()
        with osmium.io.Reader(source, osmium.osm.NODE) as nodes:
            osmium.apply(nodes, self.locations)
        self.factory = osmium.geom.WKBFactory()
        self._unsaved: dict[int, Corner] | None = None
        self._seen: set[int] = set()

    def add_node(self, node: Any) -> None:
        if node.location.valid() and self._touches((node.lon, node.lat) * 2):
            node_tags = _tags_of(node)
            if address := tags.address(node_tags):
                self.data.addresses[node.lon, node.lat] = address
            if weight := tags.stop_weight(node_tags):
                self.data.stops.add(Stop(node.lon, node.lat, weight, node_tags.get("name", "")))
            elif tags.is_business(node_tags):
                self.data.businesses.add((node.lon, node.lat))

    def ways(self, keys: list[str], noun: str, watch: Watch) -> Iterator[tuple[Any, dict[str, str]]]:
        ways: Any = osmium.FileProcessor(self.source, osmium.osm.WAY).with_filter(KeyFilter(*keys))
        for done, way in enumerate(ways.with_filter(self.locations)):
            if done % WAYS_A_REPORT == 0:
                watch.step(done / (done + 100_000), f"Reading the map: {done:,} {noun}")
            if way.id not in self._seen:  # files that were joined repeat what they share
                yield way, _tags_of(way)

    def add_way(self, way: Any, way_tags: dict[str, str]) -> None:
        kind, buildings = tags.way_kind(way_tags), self.data.buildings
        if kind.stop_weight and (corners := [corner[1:] for run in self.runs(way) for corner in run]):
            lon, lat = np.mean(corners, axis=0).tolist()
            self.data.stops.add(Stop(lon, lat, kind.stop_weight, way_tags.get("name", "")))
        if kind.highway or not (kind.building or kind.land) or not (shape := self._outline(way)):
            return
        if not kind.building:
            self.data.land.add(way.id, shape, kind.land)
            return
        if address := tags.address(way_tags):
            buildings.address[len(buildings.id)] = address
        buildings.add(way.id, shape, kind.building, kind.floors, kind.work_floors)

    def add_multipolygon(self, polygon: _Multipolygon, runs: list[list[Corner]]) -> None:
        lines = [shapely.linestrings([corner[1:] for corner in run]) for run in runs if len(run) > 1]
        if not lines or not self._touches(shapely.total_bounds(lines)):
            return
        shape = shapely.build_area(shapely.union_all(lines))
        if shape.is_empty and polygon.building:  # a broken ring: the hull still tells place and size
            shape = shapely.multilinestrings(lines).convex_hull
            self.data.incomplete += 1
        if shape.area > 0:
            outlines = self.data.buildings if polygon.building else self.data.land
            # Ways and relations are numbered apart; the sign keeps their ids apart.
            outlines.add(-polygon.id, shape.wkb, polygon.building or polygon.land, polygon.floors, polygon.work_floors)

    def runs(self, way: Any) -> list[list[Corner]]:
        """The way's stretches between missing nodes."""
        runs: list[list[Corner]] = [[]]
        for node in way.nodes:
            location = node.location
            if location.valid():
                runs[-1].append((node.ref, location.lon, location.lat))
            elif node.ref < 0 and node.ref in self._unsaved_nodes():
                runs[-1].append(self._unsaved_nodes()[node.ref])
            else:
                runs.append([])
        return runs

    def add_street(self, streets: Lines, way: Any, way_tags: dict[str, str]) -> None:
        kind = tags.way_kind(way_tags)
        if kind.bars_stations:
            streets.barred.update(node.ref for node in way.nodes)
        if not kind.street:
            return
        runs, kept = self.runs(way), False
        for run in runs:
            if len(run) > 1:
                node, lon, lat = zip(*run, strict=True)
                if self._touches((min(lon), min(lat), max(lon), max(lat))):
                    streets.node.extend(node)
                    streets.lon.extend(lon)
                    streets.lat.extend(lat)
                    streets.size.append(len(run))
                    streets.kind.append(kind.street)
                    streets.name.append(way_tags.get("name", ""))
                    kept = True
        if kept:
            self._seen.add(way.id)
            streets.incomplete += len(runs) > 1

    def _outline(self, way: Any) -> bytes | None:
        try:
            if len(way.nodes) > 3 and way.is_closed():
                first = way.nodes[0].location
                near = self._touches((first.lon - 0.05, first.lat - 0.05, first.lon + 0.05, first.lat + 0.05))
                if not near:
                    return None
                ring = bytes.fromhex(self.factory.create_linestring(way))
                self._seen.add(way.id)
                return _filled(ring)
        except (osmium.InvalidLocationError, RuntimeError):
            pass
        runs = self.runs(way)
        corners = np.array([corner[1:] for run in runs for corner in run])
        if not len(corners) or not self._touches((*corners.min(axis=0), *corners.max(axis=0))):
            return None
        self._seen.add(way.id)
        self.data.incomplete += "building" in way.tags and (len(runs) > 1 or not way.is_closed())
        return _filled(shapely.linestrings([*corners, corners[0]]).wkb) if len(corners) > 2 else None

    def _touches(self, box: Any) -> bool:
        west, south, east, north = self.window
        return bool(box[0] <= east and box[2] >= west and box[1] <= north and box[3] >= south)

    def _unsaved_nodes(self) -> dict[int, Corner]:
        """Editors give new nodes negative ids, which osmium's index does not hold."""
        if self._unsaved is None:
            nodes: Any = osmium.FileProcessor(self.source, osmium.osm.NODE)
            self._unsaved = {n.id: (n.id, n.lon, n.lat) for n in nodes if n.id < 0 and n.location.valid()}
        return self._unsaved
