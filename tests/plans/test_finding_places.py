"""From a click or a typed name to a place."""

from dataclasses import replace

import numpy as np
import pytest

from fpp_core import FppError, Station, build
from fpp_core.plans.clicks import clicked_place
from fpp_core.plans.street_search import find_streets
from tests.support.towns import at, latlon, lonlat, town

NAMES = "Jülicher Straße", "Lochnerstraße", "Lochnerstraßenplatz", "Saint John's Road", "Straße 70"


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    made = town()
    for row, name in enumerate(NAMES):
        made.way([(0, 200 * row), (100, 200 * row + 80), (200, 200 * row)], highway="residential", name=name)
    made.way([(1000, 1000), (1050, 1050)], highway="residential", name="Lochnerstraße")
    made.way([(600, 600), (700, 700), (800, 800)], highway="footway")
    return build(made.write(tmp_path_factory.mktemp("map") / "town.osm"))


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("juelicher str.", "Jülicher Straße"),
        ("JULICHERSTRASSE", "Jülicher Straße"),
        ("Lochner Str 27a", "Lochnerstraße"),
        ("lochnerstra", "Lochnerstraße"),
        ("Lohcnerstraße", "Lochnerstraße"),
        ("12 St Johns Rd", "Saint John's Road"),
        ("Str. 70", "Straße 70"),
    ],
)
def test_a_street_is_found_as_people_type_it(city, typed, name):
    assert find_streets(city, typed)[0].name == name


@pytest.mark.parametrize("typed", ["", " .*( ", "Unter den Linden"])
def test_other_text_finds_nothing(city, typed):
    assert find_streets(city, typed) == []


def test_namesakes_are_streets_of_their_own(city):
    longer, shorter, _ = find_streets(city, "Lochnerstraße")
    assert at(city, 100, 280) in longer.places
    assert at(city, 1050, 1050) in shorter.places
    assert at(city, 100, 280) not in shorter.places
    assert shorter.title == "Lochnerstraße, near Street 1000"


def test_an_area_that_knows_no_ways_is_searched_by_its_nodes(city):
    assert at(city, 100, 80) in find_streets(replace(city, ways=()), "Jülicher")[0].places


def click(city, x, y, slack_m=0, preferred=(), bays=None):
    flags = np.isin(np.arange(len(city.nodes.id)), preferred)
    return clicked_place(city, *lonlat(x, y), slack_m=slack_m, preferred=flags, bays=bays or {})


def test_a_click_means_the_street_under_it_or_else_a_path(city):
    assert click(city, 695, 605) == at(city, 680, 600)
    assert click(city, 705, 605) == at(city, 720, 600)
    assert click(city, 700, 695) == at(city, 700, 700)
    with pytest.raises(FppError, match="no street within 200 m"):
        click(city, 1500, 600)


def test_a_near_miss_of_an_allowed_place_means_that_place(city):
    junction, kerb = at(city, 600, 400), at(city, 680, 400)
    assert click(city, 630, 400, slack_m=5, preferred=[kerb]) == junction
    assert click(city, 630, 400, slack_m=15, preferred=[kerb]) == kerb


def test_a_bay_is_clicked_at_its_own_place(city):
    far = at(city, 1200, 0)
    assert click(city, 500, 90, bays={int(city.nodes.id[far]): Station("Yard", *latlon(500, 100))}) == far
