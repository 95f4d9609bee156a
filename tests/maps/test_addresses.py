import pytest

from fpp_core import build, load_instance, save_instance
from tests.support.towns import lonlat, town


@pytest.fixture
def city(tmp_path):
    made = town(2)
    made.way([(400, 200), (520, 200)], highway="secondary", name="=High Road")
    made.house(210, 180, **{"addr:street": "Street 200", "addr:housenumber": "7a"})
    made.point(395, 10, **{"addr:place": "Hamlet", "addr:housenumber": "2"})
    save_instance(build(made.write(tmp_path / "town.osm")), tmp_path / "town")
    return load_instance(tmp_path / "town")


def at(city, x, y):
    return city.nearest_node.to(*([value] for value in lonlat(x, y)))[0]


def test_a_place_has_the_nearest_address_unless_that_is_far(city):
    found = [city.nodes.address[at(city, *spot)][0] for spot in ((200, 200), (400, 0), (0, 400))]
    assert found == ["Street 200 7a", "Hamlet 2", ""]


def test_a_nameless_street_takes_the_nearest_name(city):
    assert city.nodes.street[at(city, 0, 350)].tolist() == [""]
    assert [*city.streets_at(at(city, 0, 350)), *city.streets_at(at(city, 0, 50))] == ["Street 400", "Street 0"]


def test_a_node_knows_whether_it_is_on_a_main_street(city):
    assert [city.nodes.main[at(city, *spot)][0] for spot in ((520, 200), (0, 0))] == [True, False]
