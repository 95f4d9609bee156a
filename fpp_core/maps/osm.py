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
    """The points, ways and multipolygons of a map that touch a window, with what their tags mean."""

    window: Box
    points: Points
    ways: Ways
    multipolygons: list["_Multipolygon"]
    point_use: Any  # records of tags.Use
    way_use: Any
    is_first: Flags  # for each way, whether it is no repeat of an earlier one
    notes: list[Note]

    def streets(self) -> Lines:
        """Return the ways that people may walk. One that lacks some nodes is split into the stretches that remain."""
        ways, use = self.ways, self.way_use
        is_street = self.is_first & (use.street > 0)
        whole = ways.runs.only(is_street)
        stretches, street = whole.stretches()
        near = stretches.touch(self.window)
        street = street[near]
        lacks_nodes = whole.located().size < whole.size
        way = np.flatnonzero(is_street)[street]
        return Lines(
            runs=stretches.only(near),
            kind=use.street[way],
            name=ways.tags.values("name")[way],
            barred=ways.runs.only(use.bars).node,
            incomplete=int(lacks_nodes[np.unique(street)].sum()),
        )

    def built_up(self) -> BuiltUp:
        """Return all that the map holds besides its streets."""
        return BuiltUp(
            buildings=self._buildings(),
            land=self._land(),
            stops=self._stops(),
            point_lonlat=self.points.lonlat,
            point_use=self.point_use,
            point_address=_addresses(self.points.tags),
        )

    def _buildings(self) -> Outlines:
        """Return the buildings. A multipolygon whose outer way is a building itself is not counted again."""
        plain = self._is_area & (self.way_use.building != "")
        tagged = set(self.ways.id[plain].tolist())
        relations = [one for one in self.multipolygons if one.use.building and tagged.isdisjoint(one.outer)]
        return self._outlines(plain, relations, _addresses(self.ways.tags))

    def _land(self) -> Outlines:
        plain = self._is_area & (self.way_use.building == "") & (self.way_use.land != "")
        relations = [one for one in self.multipolygons if not one.use.building]
        return self._outlines(plain, relations, np.full(len(plain), "", object))

    def _stops(self) -> set[Stop]:
        """Return the stations and platforms. One that is mapped as a way lies at the mean of its corners."""
        at_points, along = self.point_use.stop_weight > 0, self.way_use.stop_weight > 0
        runs = self.ways.runs.only(along).located()
        middles = [corners.mean(axis=0) for corners in np.split(runs.lonlat, runs.first[1:]) if len(corners)]
        lon, lat = np.vstack([self.points.lonlat[at_points], *middles]).T.tolist()
        along[along] = runs.size > 0  # a way without any located node has no middle
        weights = np.r_[self.point_use.stop_weight[at_points], self.way_use.stop_weight[along]]
        names = np.r_[self.points.tags.values("name")[at_points], self.ways.tags.values("name")[along]]
        return set(map(Stop, lon, lat, weights.tolist(), names))

    @property
    def _is_area(self) -> Flags:
        return self.is_first & ~self.way_use.highway

    def _outlines(self, chosen: Flags, relations: list["_Multipolygon"], address: Objects) -> Outlines:
        """Return the chosen ways and the relations as polygons. `address` holds that of every way."""
        whole = self.ways.runs.only(chosen)
        located = whole.located()
        is_closed = whole.node[whole.first] == whole.node[whole.last]
        incomplete_ways = int(((located.size < whole.size) | ~is_closed)[located.size > 0].sum())
        is_polygon = located.size > 2
        way = np.flatnonzero(chosen)[is_polygon]
        joined, incomplete_relations = self._joined(relations)
        use = np.array([tuple(relation.use) for relation, _ in joined], self.way_use.dtype)
        return Outlines(
            id=np.r_[self.ways.id[way], np.array([-relation.id for relation, _ in joined], np.int64)],
            shape=np.r_[located.only(is_polygon).polygons(), np.array([shape for _, shape in joined], object)],
            use=np.concatenate([self.way_use[way], use]).view(np.recarray),
            address=np.r_[address[way], np.full(len(joined), "", object)],
            incomplete=incomplete_ways + incomplete_relations,
        )

    def _joined(self, relations: list["_Multipolygon"]) -> tuple[list[tuple["_Multipolygon", Shape]], int]:
        """Return the relations near the window, each with the shape that its ways enclose, and how many are broken."""
        lines = self._lines_of([way for relation in relations for way in relation.ways])
        joined, broken = [], 0
        for relation in relations:
            parts = [line for way in relation.ways for line in lines.get(way, ())]
            if not parts or not shapely.box(*shapely.total_bounds(parts)).intersects(shapely.box(*self.window)):
                continue
            shape = shapely.build_area(shapely.union_all(parts))
            if shape.is_empty and relation.use.building:  # a broken ring: the hull still tells place and size
                shape = shapely.multilinestrings(parts).convex_hull
                broken += 1
            if shape.area > 0:
                joined.append((relation, shape))
        return joined, broken

    def _lines_of(self, ids: list[int]) -> dict[int, list[Shape]]:
        """Return by id the lines of these ways: one for each stretch between missing nodes."""
        chosen = self.is_first & np.isin(self.ways.id, ids)
        runs, way = self.ways.runs.only(chosen).stretches()
        lines: dict[int, list[Shape]] = {}
        shapes = shapely.linestrings(runs.lonlat, indices=runs.owner)
        for way_id, line in zip(self.ways.id[chosen][way].tolist(), shapes, strict=True):
            lines.setdefault(way_id, []).append(line)
        return lines


@dataclass(frozen=True)
class _Multipolygon:
    """A relation that is a building or a plot of land, with the ids of its ways and of its outer ones."""

    id: int
    ways: list[int]
    outer: list[int]
    use: tags.Use


class _Multipolygons(dict[int, _Multipolygon]):
    """A handler for osmium that gathers multipolygons by id, as files that were joined repeat what they share."""

    def relation(self, relation: Any) -> None:
        if relation.tags.get("type") != "multipolygon":
            return
        use = tags.use_of(relation.tags)
        if use.building or use.land:
            members = [(member.ref, member.role) for member in relation.members if member.type == "w"]
            outer = [way for way, role in members if role != "inner"]
            self[relation.id] = _Multipolygon(relation.id, [way for way, _ in members], outer, use)


def read_osm(file: MapFile, window: Box, watch: Watch) -> OsmData:
    """Read what touches the window from a map file."""
    with damaged():
        reader, relations = ColumnReader(file, window), _Multipolygons()
        points = reader.points(KEYS, relations, watch.part(0, 0.3))
        multipolygons = [one for one in relations.values() if one.id not in file.deleted["relation"]]
        members = np.array([way for one in multipolygons for way in one.ways], np.int64)
        ways = reader.ways(members, watch.part(0.3, 1))
    notes = []
    if deleted := sum(map(len, file.deleted.values())):
        notes.append(left_out(f"Left out: {count(deleted, 'object')} that the file marks as deleted."))
    if reader.lacks_nodes and multipolygons:
        notes.append(
            doubt(f"The file has no nodes, so its {count(len(multipolygons), 'multipolygon')} may be missing.")
        )
    return OsmData(
        window=window,
        points=points,
        ways=ways,
        multipolygons=multipolygons,
        point_use=points.tags.kinds(tags.use_of, tags.USE_TYPES),
        way_use=ways.tags.kinds(tags.use_of, tags.USE_TYPES),
        is_first=_firsts(ways),
        notes=notes,
    )


def _firsts(ways: Ways) -> Flags:
    """Tell for each way whether it is the first with its id and its two ends.

    Files that were joined repeat a way. The id alone does not tell that, as some tools give each stretch of a street
    the street's id.
    """
    runs = ways.runs
    marks = np.array([ways.id, runs.node[runs.first], runs.node[runs.last]])
    order = np.lexsort(marks[::-1])
    first = np.ones(len(ways.id), bool)
    first[order[1:]] = (marks[:, order[1:]] != marks[:, order[:-1]]).any(axis=0)
    return first


def _addresses(column: TagColumn) -> Objects:
    """Return for each object its street and house number, or "" where it has no number."""
    number, street, place = (column.values(f"addr:{key}") for key in ("housenumber", "street", "place"))
    place = np.where(place != "", place, tags.NO_STREET)
    street = np.where(street != "", street, place)
    return np.where(number != "", street + " " + number, "")
