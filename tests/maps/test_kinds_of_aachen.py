"""The kinds of a real city's candidates, against a plain and slow reading of the raw tags."""

from collections import defaultdict

import numpy as np
import osmium
import pyproj
import pytest
import shapely

from fpp_core import build
from fpp_core.maps.tags import Street, street_kind
from fpp_core.model.site_kinds import SITE_KINDS

SIDE = {"residential", "living_street", "unclassified", "tertiary", "road"}
MAIN = {"primary", "secondary", "trunk", "primary_link", "secondary_link", "trunk_link"}
TO_METRES = pyproj.Transformer.from_crs(4326, "+proj=aeqd +lat_0=50.77 +lon_0=6.08", always_xy=True).transform
ON_M = 0.03  # coordinates are rounded to a centimetre


def in_metres(shape):
    return shapely.transform(shape, TO_METRES, interleaved=False)


def shape_of(one):
    """A way may cross itself or be cut off by the extract, so only a relation is left to osmium."""
    if one.is_node():
        return shapely.Point(one.lon, one.lat)
    if one.is_way():
        ring = [(node.lon, node.lat) for node in one.nodes if node.location.valid()]
        return shapely.make_valid(shapely.Polygon(ring)) if len(ring) > 2 else None
    if one.is_area() and not one.from_way():
        return shapely.from_wkb(osmium.geom.WKBFactory().create_multipolygon(one))
    return None


class RawMap:
    def __init__(self, path):
        self.side, self.main, self.car_parks, self.chargers = [], [], [], []
        neighbours, places = defaultdict(set), {}
        for one in osmium.FileProcessor(path).with_areas().with_filter(osmium.filter.KeyFilter("highway", "amenity")):
            tags = dict(one.tags)
            if tags.get("amenity") in ("parking", "charging_station") and (shape := shape_of(one)):
                found = self.car_parks if tags["amenity"] == "parking" else self.chargers
                found.append((in_metres(shape), tags))
            highway = tags.get("highway")
            if not one.is_way() or highway not in SIDE | MAIN | {"tertiary_link"}:
                continue
            for index in range(len(one.nodes) - 1):
                start, end = one.nodes[index], one.nodes[index + 1]
                if not (start.location.valid() and end.location.valid()):
                    continue
                places |= {node.ref: TO_METRES(node.lon, node.lat) for node in (start, end)}
                if tags.get("area") != "yes":
                    neighbours[start.ref].add(end.ref)
                    neighbours[end.ref].add(start.ref)
                step = shapely.LineString([places[start.ref], places[end.ref]])
                if highway in MAIN:
                    self.main.append(step)
                elif street_kind(tags) & Street.PARK:
                    self.side.append(step)
        self.junctions = [shapely.Point(places[node]) for node, others in neighbours.items() if len(others) >= 3]


def is_public(tags):
    return tags.get("access", "yes") in ("yes", "permissive", "destination", "public", "unknown")


def within(metres, points, shapes):
    near = np.zeros(len(points), bool)
    near[shapely.STRtree(shapes).query(points, "dwithin", metres)[0]] = True
    return near


@pytest.fixture(scope="module")
def aachen(data):
    path = data / "maps/aachen.osm.pbf"
    nodes = build(path).nodes
    points = in_metres(shapely.points(nodes.lon[nodes.candidate], nodes.lat[nodes.candidate]))
    return RawMap(path), points, nodes.kinds[nodes.candidate]


def test_every_candidate_has_the_kinds_that_the_tags_give(aachen):
    raw, points, kinds = aachen
    junction = within(10, points, raw.junctions)
    side, main = within(ON_M, points, raw.side), within(ON_M, points, raw.main)
    car_park, charger = np.zeros((2, len(points)), bool)
    for shape, tags in raw.car_parks:
        if is_public(tags):
            metres = np.where(junction | main, np.inf, shapely.distance(shape, points))
            inside = (metres == 0) & ~(side & shapely.touches(shape, points))
            if inside.any() and tags.get("parking") != "underground":
                car_park |= inside
            elif metres.min() <= 30:
                car_park[metres.argmin()] = True
    side, main = side & ~junction, main & ~junction
    for shape, tags in raw.chargers:
        names_bicycles = tags.get("bicycle") == "yes" or "e-Bike" in tags.get("name", "")
        for_bicycles = names_bicycles and "yes" not in (tags.get("motorcar"), tags.get("car"))
        metres = np.where(side | car_park, shapely.distance(shape.centroid, points), np.inf)
        if is_public(tags) and not for_bicycles and metres.min() <= 50:
            charger[metres.argmin()] = True
    expected = {"side-street": side, "car-park": car_park, "charger": charger, "main-road": main, "junction": junction}
    expected["service"] = ~(side | car_park | main | junction)
    wrong = {name: np.flatnonzero(flags != (kinds & SITE_KINDS[name] > 0)).tolist() for name, flags in expected.items()}
    assert wrong == {name: [] for name in expected}
    assert all(flags.sum() > 10 for flags in expected.values())


def test_no_candidate_lies_in_a_private_car_park(aachen):
    raw, points, _ = aachen
    private = [shape for shape, tags in raw.car_parks if not is_public(tags) and tags.get("parking") != "underground"]
    assert len(private) > 400
    assert shapely.STRtree(points).query(private, "contains").size == 0
