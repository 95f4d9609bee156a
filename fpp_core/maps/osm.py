"""Reads the streets, buildings, land use, stops and businesses of an OpenStreetMap file."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from fpp_core.base.arrays import Flags, Objects
from fpp_core.base.geometry import Shape
from fpp_core.base.notes import Note, doubt, left_out
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count
from fpp_core.maps import tags
from fpp_core.maps.built_up import BuiltUp, Outlines, Stop
from fpp_core.maps.columns import ColumnReader, Points, TagColumn, Ways
from fpp_core.maps.map_files import Box, MapFile, damaged
from fpp_core.maps.streets import Lines

KEYS = (
    *("building", "landuse", "amenity", "tourism", "historic", "shop", "office"),
    *("railway", "public_transport", "highway", "addr:housenumber"),
)


@dataclass(frozen=True, eq=False)
class OsmData:
    """What touches a window."""

    window: Box
    points: Points
    ways: Ways
    multipolygons: list["_Multipolygon"]
    point_use: Any  # records of tags.Use
    way_use: Any
    fresh: Flags  # of each way: whether it is no repeat
    notes: list[Note]

    def streets(self) -> Lines:
        ways, use = self.ways, self.way_use
        chosen = self.fresh & (use.street > 0)
        whole = ways.runs.only(chosen)
        runs, way = whole.stretches()
        way, runs = way[near := runs.touch(self.window)], runs.only(near)
        incomplete = int((whole.located().size < whole.size)[np.unique(way)].sum())
        way = np.flatnonzero(chosen)[way]
        return Lines(runs, use.street[way], ways.tags.values("name")[way], ways.runs.only(use.bars).node, incomplete)

    def built_up(self) -> BuiltUp:
        addresses = _addresses(self.points.tags)
        return BuiltUp(self._buildings(), self._land(), self._stops(), self.points.lonlat, self.point_use, addresses)

    def _buildings(self) -> Outlines:
        plain = self._is_area & (self.way_use.building != "")
        tagged = set(self.ways.id[plain].tolist())
        relations = [one for one in self.multipolygons if one.use.building and tagged.isdisjoint(one.outer)]
        return self._outlines(plain, relations, _addresses(self.ways.tags))

    def _land(self) -> Outlines:
        plain = self._is_area & (self.way_use.building == "") & (self.way_use.land != "")
        relations = [one for one in self.multipolygons if not one.use.building]
        return self._outlines(plain, relations, np.full(len(plain), "", object))

    def _stops(self) -> set[Stop]:
        at_points, along = self.point_use.stop_weight > 0, self.way_use.stop_weight > 0
        runs = self.ways.runs.only(along).located()
        middles = [corners.mean(axis=0) for corners in np.split(runs.lonlat, runs.first[1:]) if len(corners)]
        lon, lat = np.vstack([self.points.lonlat[at_points], *middles]).T.tolist()
        along[along] = runs.size > 0
        weights = np.r_[self.point_use.stop_weight[at_points], self.way_use.stop_weight[along]]
        names = np.r_[self.points.tags.values("name")[at_points], self.ways.tags.values("name")[along]]
        return set(map(Stop, lon, lat, weights.tolist(), names))

    @property
    def _is_area(self) -> Flags:
        return self.fresh & ~self.way_use.highway

    def _outlines(self, chosen: Flags, relations: list["_Multipolygon"], address: Objects) -> Outlines:
        whole = self.ways.runs.only(chosen)
        runs, closed = whole.located(), whole.node[whole.first] == whole.node[whole.first + whole.size - 1]
        incomplete = int(((runs.size < whole.size) | ~closed)[runs.size > 0].sum())
        way, runs = np.flatnonzero(chosen)[runs.size > 2], runs.only(runs.size > 2)
        shapes = runs.polygons()
        lines, joined = self._lines_of([way for one in relations for way in one.ways]), []
        for one in relations:
            parts = [line for member in one.ways for line in lines.get(member, ())]
            if parts and shapely.box(*shapely.total_bounds(parts)).intersects(shapely.box(*self.window)):
                shape = shapely.build_area(shapely.union_all(parts))
                if shape.is_empty and one.use.building:  # a broken ring: the hull still tells place and size
                    shape, incomplete = shapely.multilinestrings(parts).convex_hull, incomplete + 1
                joined += [(one, shape)] * (shape.area > 0)
        use = np.array([tuple(one.use) for one, _ in joined], self.way_use.dtype)
        return Outlines(
            np.r_[self.ways.id[way], np.array([-one.id for one, _ in joined], np.int64)],
            np.r_[shapes, np.array([shape for _, shape in joined], object)],
            np.concatenate([self.way_use[way], use]).view(np.recarray),
            np.r_[address[way], np.full(len(joined), "", object)],
            incomplete,
        )

    def _lines_of(self, ids: list[int]) -> dict[int, list[Shape]]:
        chosen = self.fresh & np.isin(self.ways.id, ids)
        runs, way = self.ways.runs.only(chosen).stretches()
        lines: dict[int, list[Shape]] = {}
        shapes = shapely.linestrings(runs.lonlat, indices=runs.owner)
        for way_id, line in zip(self.ways.id[chosen][way].tolist(), shapes, strict=True):
            lines.setdefault(way_id, []).append(line)
        return lines


@dataclass(frozen=True)
class _Multipolygon:
    id: int
    ways: list[int]
    outer: list[int]
    use: tags.Use


class _Multipolygons(dict[int, _Multipolygon]):
    """A handler for osmium. By id, as files that were joined repeat what they share."""

    def relation(self, relation: Any) -> None:
        if relation.tags.get("type") == "multipolygon" and ((use := tags.use_of(relation.tags)).building or use.land):
            members = [(member.ref, member.role) for member in relation.members if member.type == "w"]
            outer = [way for way, role in members if role != "inner"]
            self[relation.id] = _Multipolygon(relation.id, [way for way, _ in members], outer, use)


def read_osm(file: MapFile, window: Box, watch: Watch) -> OsmData:
    with damaged():
        reader, relations = ColumnReader(file, window), _Multipolygons()
        points = reader.points(KEYS, relations, watch.part(0, 0.3))
        multipolygons = [one for one in relations.values() if one.id not in file.deleted["relation"]]
        ways = reader.ways(np.array([way for one in multipolygons for way in one.ways], np.int64), watch.part(0.3, 1))
    notes = []
    if deleted := sum(map(len, file.deleted.values())):
        notes.append(left_out(f"Left out: {count(deleted, 'object')} that the file marks as deleted."))
    if reader.lacks_nodes and multipolygons:
        notes.append(
            doubt(f"The file has no nodes, so its {count(len(multipolygons), 'multipolygon')} may be missing.")
        )
    point_use, way_use = (column.kinds(tags.use_of, tags.USE_TYPES) for column in (points.tags, ways.tags))
    return OsmData(window, points, ways, multipolygons, point_use, way_use, _firsts(ways), notes)


def _firsts(ways: Ways) -> Flags:
    """Files that were joined repeat a way. Some tools instead give each stretch of a street the street's id."""
    runs = ways.runs
    marks = np.array([ways.id, runs.node[runs.first], runs.node[runs.first + runs.size - 1]])
    order, first = np.lexsort(marks[::-1]), np.ones(len(ways.id), bool)
    first[order[1:]] = (marks[:, order[1:]] != marks[:, order[:-1]]).any(axis=0)
    return first


def _addresses(column: TagColumn) -> Objects:
    number, street, place = (column.values(f"addr:{key}") for key in ("housenumber", "street", "place"))
    street = np.where(street != "", street, np.where(place != "", place, tags.NO_STREET))
    return np.where(number != "", street + " " + number, "")
