import itertools
from dataclasses import replace

import numpy as np
import pytest

from fpp_core import build
from fpp_core.model.stretches import stretch_at, stretch_ids
from fpp_core.model.surroundings import WayKind
from tests.support.graphs import random_graph
from tests.support.towns import Town, at, furnished_town


def high_street():
    """High Street runs east, past Ash Lane at 200 m and Elm Lane at 600 m, to a dead end at 800 m."""
    made = Town()
    made.way([(x, 0) for x in range(0, 401, 40)], highway="residential", name="High Street")
    made.way([(x, 0) for x in range(400, 801, 40)], highway="residential", name="High Street")
    made.way([(200, -120), (200, 0), (200, 120)], highway="residential", name="Ash Lane")
    made.way([(600, 0), (600, 120)], highway="tertiary", name="Elm Lane")
    made.way([(280, 0), (280, 30)], highway="service", service="driveway")
    made.way([(480, 0), (480, -60)], highway="footway", name="Mill Walk")
    made.way([(600, 120), (400, 15), (300, 15)], highway="residential", name="Near Road")  # close by, but never met
    made.house(20, 15)
    return made


@pytest.fixture(params=["with ways", "without ways"])
def city(request, tmp_path):
    instance = build(high_street().write(tmp_path / "map.osm"))
    if request.param == "with ways":
        return instance
    return replace(instance, ways=(), edges=replace(instance.edges, way=np.full(len(instance.edges.u), -1)))


def test_a_stretch_runs_between_junctions_past_driveways_and_paths(city):
    ids = stretch_ids(city)
    between = {ids[at(city, x, 0)] for x in (280, 400, 480)}
    others = [ids[at(city, *place)] for place in ((0, 0), (200, 0), (600, 0), (800, 0), (200, 120), (300, 15))]
    assert len(between) == 1
    assert len({*between, *others}) == 7


def test_the_cross_streets_are_those_that_really_meet_it(city):
    stretch = stretch_at(city, at(city, 400, 0))
    assert stretch.way.name == "High Street"
    assert {end.name: end.metres for end in stretch.ends} == pytest.approx({"Ash Lane": 200, "Elm Lane": 200}, abs=1)
    assert [end.position for end in stretch.ends] == [stretch.path[0], stretch.path[-1]]
    steps = np.diff(city.nodes.lon[list(stretch.path)])
    assert (steps > 0).all() or (steps < 0).all()


@pytest.mark.parametrize(("x", "metres"), [(800, 200), (680, 80)])
def test_a_dead_end_has_no_cross_street(city, x, metres):
    stretch = stretch_at(city, at(city, x, 0))
    (end,) = filter(None, stretch.ends)
    assert (end.name, end.metres) == ("Elm Lane", pytest.approx(metres, abs=1))
    assert {stretch.path[0], stretch.path[-1]} == {at(city, 600, 0), at(city, 800, 0)}


def test_a_junction_is_a_corner_of_two_streets(city):
    stretch = stretch_at(city, at(city, 200, 0))
    assert {stretch.way.name, stretch.ends[0].name} == {"High Street", "Ash Lane"}
    assert (len(stretch.path), stretch.ends[0].metres) == (1, 0)


def test_a_car_park_is_one_stretch_and_a_way_brings_its_tags(tmp_path):
    city = build(furnished_town().write(tmp_path / "map.osm"))
    ids = stretch_ids(city)
    inside = [at(city, *place) for place in ((660, 640), (680, 640), (660, 660))]
    assert len(set(ids[inside])) == 1
    assert ids[at(city, 600, 600)] != ids[inside[0]]
    assert city.surroundings.car_parks[stretch_at(city, inside[1]).car_park].name == "Market"
    assert stretch_at(city, at(city, 267, 267)).way == WayKind("Ring", "primary", (("parking:left", "lane"),))


def test_a_new_name_ends_a_stretch(tmp_path):
    made = high_street()
    made.way([(800, 0), (800, 100)], highway="residential", name="Bend")
    city = build(made.write(tmp_path / "map.osm"))
    assert {end.name for end in stretch_at(city, at(city, 680, 0)).ends} == {"Elm Lane", "Bend"}
    assert stretch_ids(city)[at(city, 680, 0)] != stretch_ids(city)[at(city, 800, 100)]


@pytest.mark.parametrize("seed", range(20))
def test_every_node_of_any_graph_has_a_stretch_along_its_edges(seed):
    graph = random_graph(seed)
    instance = graph.instance
    joined = {frozenset(edge[:2]) for edge in graph.edges}
    for position in range(len(graph.nodes)):
        path = stretch_at(instance, position).path
        ids = instance.ids(list(path))
        assert all(frozenset(step) in joined for step in itertools.pairwise(ids))
        assert set(np.flatnonzero(stretch_ids(instance) == stretch_ids(instance)[position])) <= set(path)


def test_the_street_that_crosses_ends_a_stretch_and_not_the_one_that_goes_on(tmp_path):
    made = high_street()
    made.way([(800, 0), (900, 0)], highway="residential", name="Ahead Street")
    made.way([(800, -100), (800, 0), (800, 100)], highway="residential", name="Crossing Road")
    city = build(made.write(tmp_path / "map.osm"))
    ends = stretch_at(city, at(city, 680, 0)).ends
    assert {end.name: end.names for end in ends} == {"Elm Lane": ("Elm Lane",), "Crossing Road": ("Crossing Road",)}
