from itertools import pairwise

import numpy as np
import osmnx
import pytest

from fpp_core import FppError, build, to_osmnx
from fpp_core.maps.features import TAGS_TO_FETCH
from fpp_core.model.site_kinds import SITE_KINDS
from tests.support.towns import Town, at, corners, furnished_town, lonlat


@pytest.fixture
def built(tmp_path):
    return lambda made: build(made.write(tmp_path / "map.osm"))


def kinds(city, x, y):
    bits = city.nodes.kinds[at(city, x, y)]
    return {name for name, kind in SITE_KINDS.items() if bits & kind}


def street(stops=(), **tags):
    """A street along y = 0, with a node at each x of `stops`."""
    made = Town()
    for west, east in pairwise([0, *stops, 600]):
        made.way([(west, 0), (east, 0)], **({"highway": "residential"} | tags))
    made.house(320, 15)
    return made


def with_yard(made):
    """Add a service road from (300, 0) to (300, 80), with nodes at 40 and 60 m."""
    for south, north in ((0, 40), (40, 60), (60, 80)):
        made.way([(300, south), (300, north)], highway="service")
    return made


@pytest.mark.parametrize(
    ("highway", "kind"),
    [
        *((side, "side-street") for side in ("residential", "living_street", "unclassified", "tertiary", "road")),
        ("primary", "main-road"),
        ("secondary", "main-road"),
        ("service", "service"),
    ],
)
def test_the_class_of_a_street_gives_its_kind(built, highway, kind):
    assert kinds(built(street([300], highway=highway)), 300, 0) == {kind}


@pytest.mark.parametrize(
    ("arm", "is_junction"),
    [
        ({"highway": "residential"}, True),
        ({"highway": "residential", "parking:both": "no"}, True),
        ({"highway": "primary", "foot": "no"}, True),
        ({"highway": "trunk_link"}, True),
        ({"highway": "service"}, False),
        ({"highway": "footway"}, False),
    ],
)
def test_a_junction_has_three_arms_of_streets_and_reaches_ten_metres(built, arm, is_junction):
    made = street([289, 300, 309])
    made.way([(300, 0), (300, 100)], **arm)
    city = built(made)
    within = {"junction"} if is_junction else {"side-street"}
    assert [kinds(city, x, 0) for x in (289, 300, 309)] == [{"side-street"}, within, within]


def test_the_ten_metres_are_a_straight_line(built):
    made = street([300])
    made.way([(300, 0), (300, 100)], highway="residential")
    made.way([(600, 0), (600, -40), (305, -6)], highway="service")
    assert kinds(built(made), 305, -6) == {"junction"}


def test_a_street_that_is_mapped_twice_makes_no_junction(built):
    made = street([300])
    made.way([(300, 0), (600, 0)], highway="residential")
    assert kinds(built(made), 300, 0) == {"side-street"}


@pytest.mark.parametrize(
    ("tags", "kind"), [({"parking:both": "no"}, "service"), ({"highway": "primary", "foot": "no"}, "main-road")]
)
def test_the_mouth_of_a_service_road_is_no_kerb_where_the_street_has_none(built, tags, kind):
    assert kinds(built(with_yard(street([300], **tags))), 300, 0) == {kind}


@pytest.mark.parametrize("as_relation", [False, True])
@pytest.mark.parametrize(
    ("tags", "inside"),
    [
        ({}, {"car-park"}),
        ({"parking": "surface", "layer": "-1"}, {"car-park"}),
        ({"access": "permissive"}, {"car-park"}),
        ({"access": "no", "motorcar": "yes"}, {"car-park"}),
        *(({"access": access}, set()) for access in ("private", "customers", "permit", "residents", "no")),
        ({"access": "customers", "motorcar": "yes"}, set()),
        ({"access": "private", "parking": "underground"}, {"service"}),
    ],
)
def test_a_car_park_gives_its_kind_or_takes_the_candidates(built, tags, inside, as_relation):
    made = with_yard(street([300]))
    outline = [(280, 50), (320, 50), (320, 80), (300, 80), (280, 80), (280, 50)]
    if as_relation:
        made.multipolygon([made.way(outline)], amenity="parking", **tags)
    else:
        made.way(outline, amenity="parking", **tags)
    city = built(made)
    assert [kinds(city, 300, y) for y in (40, 60, 80)] == [{"service"}, inside, inside]
    assert city.nodes.candidate[at(city, 300, 60)] == bool(inside)
    assert any("2 places in private" in note for note in city.notes) == (not inside)


def test_a_street_stays_above_a_private_garage_and_along_a_private_car_park(built):
    made = street([100, 300])
    made.way(corners(80, -20, 120, 20), amenity="parking", access="private", parking="underground")
    made.way([(300, 0), (320, 30), (280, 30), (300, 0)], amenity="parking", access="private")
    city = built(made)
    assert kinds(city, 100, 0) == kinds(city, 300, 0) == {"side-street"}


def test_a_private_car_park_that_is_a_point_takes_the_end_of_its_road_but_no_street(built):
    made = with_yard(street([100, 300]))
    made.point(300, 80, amenity="parking", access="private", parking="underground")
    made.point(100, 0, amenity="parking", access="private")
    city = built(made)
    assert [kinds(city, *place) for place in ((300, 80), (300, 60), (100, 0))] == [set(), {"service"}, {"side-street"}]


@pytest.mark.parametrize(("metres", "found"), [(29, {"side-street", "car-park"}), (31, {"side-street"})])
def test_the_nearest_candidate_stands_for_a_car_park_without_any(built, metres, found):
    made = street([100, 104, 400, 410])
    made.point(100, -metres, amenity="parking")
    made.way([(400, metres), (420, 200), (380, 200), (400, metres)], amenity="parking")
    city = built(made)
    assert [kinds(city, x, 0) for x in (100, 400, 104, 410)] == [found, found, {"side-street"}, {"side-street"}]


def test_no_junction_and_no_main_road_stands_for_a_car_park_or_a_charger(built):
    made = street([100, 300], highway="primary")
    made.way([(300, 0), (300, 20)], highway="residential")
    made.way(corners(80, -20, 120, 20), amenity="parking")
    made.point(302, 2, amenity="parking")
    made.point(298, 2, amenity="charging_station")
    city = built(made)
    assert (kinds(city, 100, 0), kinds(city, 300, 0)) == ({"main-road"}, {"junction"})
    assert kinds(city, 300, 20) == {"side-street", "car-park", "charger"}


@pytest.mark.parametrize(
    ("y", "tags", "counts"),
    [
        (49, {}, True),
        (51, {}, False),
        (45, {"access": "private"}, False),
        (45, {"access": "customers"}, False),
        (45, {"bicycle": "yes"}, False),
        (45, {"motorcar": "no"}, False),
        (45, {"bicycle": "yes", "motorcar": "yes"}, True),
        (45, {"bicycle": "yes", "socket:type2": "2"}, True),
    ],
)
def test_a_public_charger_for_cars_marks_the_nearest_side_street(built, y, tags, counts):
    made = with_yard(street([300, 305]))  # the service road is nearer
    made.point(299, y, amenity="charging_station", **tags)
    city = built(made)
    marked = np.flatnonzero(city.nodes.kinds & SITE_KINDS["charger"]).tolist()
    assert marked == ([at(city, 300, 0)] if counts else [])


def test_every_candidate_has_a_kind_and_no_other_node(built):
    city = built(furnished_town())
    assert city.knows_kinds
    assert np.array_equal(city.nodes.kinds > 0, city.nodes.candidate)
    assert np.bitwise_or.reduce(city.nodes.kinds) == 63 - SITE_KINDS["service"]


def test_the_surroundings_hold_what_a_sheet_shows(built):
    city = built(furnished_town())
    around = city.surroundings
    assert around.footprints.size.tolist() == [4] * 145
    assert around.footprints.lonlat[-4:] == pytest.approx(
        np.array([lonlat(*corner) for corner in corners(494, 94, 506, 106)[:4]]), abs=1e-6
    )
    for spots, expected in (
        (around.house_numbers, {"12": (500, 100), "7 b": (320, 620)}),
        (around.stops, {"School": (300, 605)}),
        (around.chargers, {"Town Power": (110, 610)}),
    ):
        assert spots.label.tolist() == list(expected)
        assert spots.lonlat == pytest.approx(np.array([lonlat(*place) for place in expected.values()]), abs=1e-6)
    point, market, private = around.car_parks
    assert (market.name, market.is_public, market.tags) == ("Market", True, (("fee", "yes"),))
    assert {at(city, 660, 640), at(city, 680, 640)} <= set(city.positions(market.nodes))
    assert (point.shape.geom_type, len(point.nodes), private.is_public, private.nodes) == ("Point", 1, False, ())


def test_a_graph_gets_kinds_and_cuts_from_its_tags_and_its_buildings(tmp_path, monkeypatch):
    monkeypatch.setattr(osmnx.settings, "useful_tags_node", ["barrier", "locked"])
    made = furnished_town()
    made.relations[0]["members"][0]["role"] = "outer"  # OSMnx needs it
    path = made.write(tmp_path / "map.osm")
    graph = osmnx.graph_from_xml(path, simplify=False, retain_all=True)
    city = build(graph=graph, buildings=osmnx.features_from_xml(path, tags=TAGS_TO_FETCH))
    assert [kinds(city, *place) for place in ((200, 200), (300, 300), (660, 640), (850, 850), (0, 0))] == [
        {"junction"},
        {"main-road"},
        {"car-park"},
        set(),
        {"side-street"},
    ]
    assert (city.nodes.kinds & SITE_KINDS["charger"] > 0).sum() == 1
    assert "Ways are cut at 1 barrier that walkers cannot pass." in city.notes
    assert ("Ring", "primary") in {(way.name, way.highway) for way in city.ways}


def test_kinds_come_back_from_osmnx(tmp_path):
    path = furnished_town().write(tmp_path / "map.osm")
    city, buildings = build(path), osmnx.features_from_xml(path, tags={"building": True})
    graph = to_osmnx(city)
    osmnx.save_graphml(graph, tmp_path / "city.graphml")
    again = build(graph=tmp_path / "city.graphml", buildings=buildings)
    assert np.array_equal(again.nodes.kinds[again.positions(city.nodes.id)], city.nodes.kinds)
    on_the_ring = again.nodes.street == "Ring"
    added = on_the_ring & ~np.isin(again.nodes.id, city.nodes.id)
    assert set(again.nodes.kinds[added]) == {SITE_KINDS["main-road"]}
    graph.nodes[int(city.nodes.id[0])]["site_kinds"] = "kerb"
    with pytest.raises(FppError, match="no kind of site “kerb”"):
        build(graph=graph, buildings=buildings)
