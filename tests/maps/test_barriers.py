import math

import pytest
from scipy.sparse.csgraph import dijkstra

from fpp_core import build
from tests.support.towns import Town, at, corners, lonlat

LOCKED = {"barrier": "gate", "locked": "yes"}


@pytest.fixture
def built(tmp_path):
    return lambda made: build(made.write(tmp_path / "map.osm"))


def two_streets(**link):
    """Two streets, 80 m apart. The way between them, if any, passes (200, 40)."""
    made = Town()
    for y in (0, 80):
        made.way([(0, y), (200, y), (400, y)], highway="residential")
    if link:
        made.way([(200, 0), (200, 40), (200, 80)], **link)
    made.house(20, 15)
    return made


def walk(city, start, end):
    return dijkstra(city.graph, indices=at(city, *start))[at(city, *end)]


def near(city, x, y):
    return city.nearest_node.around(*lonlat(x, y), 2)[0]


@pytest.mark.parametrize(
    ("tags", "is_cut"),
    [
        (LOCKED, True),
        ({"barrier": "gate"}, False),
        ({"barrier": "gate", "access": "private"}, True),
        ({"barrier": "door", "access": "no"}, True),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, False),
        (LOCKED | {"foot": "designated"}, False),
        ({"barrier": "gate", "foot": "private"}, True),
        ({"barrier": "wall"}, True),
        ({"barrier": "fence"}, True),
        ({"barrier": "bollard", "access": "no"}, False),
        ({"barrier": "block", "access": "private"}, False),
        ({"barrier": "lift_gate", "access": "private", "locked": "yes"}, False),
        ({"barrier": "lift_gate", "foot": "no"}, True),
        ({"highway": "crossing", "foot": "no"}, False),
    ],
)
def test_which_barriers_cut_a_way(built, tags, is_cut):
    made = two_streets(highway="footway")
    made.point(200, 40, **tags)
    city = built(made)
    assert math.isinf(walk(city, (0, 0), (0, 80))) == is_cut
    assert ("Ways are cut at 1 barrier that walkers cannot pass." in city.notes) == is_cut


def test_the_way_stays_on_both_sides_with_no_station_on_the_barrier(built):
    made = two_streets(highway="residential")
    made.point(200, 40, **LOCKED)
    made.house(210, 36)
    made.house(210, 44)
    city = built(made)
    ends = near(city, 200, 40)
    assert (len(ends), city.nodes.candidate[ends].any()) == (2, False)
    for y, home in ((0, 1), (80, 2)):
        metres = dijkstra(city.graph, indices=at(city, 200, y))
        assert sorted(metres[ends]) == [pytest.approx(40, abs=0.5), math.inf]
        assert metres[city.homes.node[home]] < 41


@pytest.mark.parametrize("highway", ["footway", "service", "residential"])
def test_a_gate_where_a_way_leaves_a_street_cuts_that_way_alone(built, highway):
    made = two_streets(highway=highway)
    made.point(200, 0, **LOCKED)
    made.house(208, 8)
    city = built(made)
    assert walk(city, (0, 0), (400, 0)) == pytest.approx(400, abs=2)
    assert math.isinf(walk(city, (0, 0), (0, 80)))
    assert not city.nodes.candidate[near(city, 200, 0)].any()
    assert dijkstra(city.graph, indices=at(city, 0, 0))[city.homes.node[1]] < 210


@pytest.mark.parametrize(
    ("street", "gate", "is_cut"),
    [
        ({"access": "private"}, {"access": "private"}, False),
        ({"access": "private"}, {"access": "private", "locked": "yes"}, False),
        ({"access": "private"}, {"foot": "no"}, True),
        ({}, {"access": "private"}, True),
    ],
)
def test_residents_pass_the_gate_of_their_private_street(built, street, gate, is_cut):
    made = two_streets(highway="residential", **street)
    made.point(200, 40, barrier="gate", **gate)
    assert math.isinf(walk(built(made), (0, 0), (0, 80))) == is_cut


def test_no_step_from_a_pavement_leads_past_a_cut(built):
    made = Town()
    made.way([(0, 0), (400, 0), (410, 0)], highway="residential")
    made.way([(410, 0), (800, 0)], highway="residential")
    made.way([(0, 0), (0, 6), (397, 6)], highway="footway", footway="sidewalk")  # its end is nearest to (410, 0)
    made.house(20, 15)
    assert walk(built(made), (397, 6), (410, 0)) < 20
    made.point(400, 0, **LOCKED)
    city = built(made)
    assert math.isinf(walk(city, (0, 0), (800, 0)))
    assert (city.edges.way == -1).sum() > 3  # the other steps remain


def test_a_square_is_walked_alike_as_a_way_and_as_a_relation(built):
    south, north = [(200, 80), (170, 40), (200, 0)], [(200, 0), (230, 40), (200, 80)]
    as_way, as_relation = two_streets(), two_streets()
    as_way.way(south + north[1:], highway="pedestrian", area="yes", name="Square")
    fountain = as_relation.way(corners(195, 35, 205, 45))
    as_relation.multipolygon(
        [as_relation.way(south), as_relation.way(north)], inner=[fountain], highway="pedestrian", name="Square"
    )
    one, other = built(as_way), built(as_relation)
    assert walk(other, (200, 0), (200, 80)) == walk(one, (200, 0), (200, 80)) == pytest.approx(100, abs=1)
    assert (other.notes, other.ways, other.nodes.candidate.sum()) == (one.notes, one.ways, one.nodes.candidate.sum())


def test_a_private_square_is_not_walked(built):
    made = two_streets()
    ring = made.way([(200, 80), (170, 40), (200, 0), (230, 40), (200, 80)])
    made.multipolygon([ring], highway="pedestrian", access="private")
    assert math.isinf(walk(built(made), (0, 0), (0, 80)))
