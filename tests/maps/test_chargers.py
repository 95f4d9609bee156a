import pytest

from fpp_core import build
from tests.support.towns import Town


@pytest.mark.parametrize(
    ("tags", "is_for_cars"),
    [
        ({"name": "e-Bike Ladestation"}, False),
        ({"name": "Fahrradladestation"}, False),
        ({"description": "Borne pour vélos"}, False),
        ({"socket:bosch_3pin": "2"}, False),
        ({"name": "e-Bike Ladestation", "motorcar": "yes"}, True),
        ({"name": "Pedelec", "socket:type2": "2"}, True),
        ({"name": "Für E-Autos und E-Bikes"}, True),
        ({"socket:bosch_3pin": "2", "socket:type2": "1"}, True),
        ({"socket:bosch_3pin": "no", "socket:schuko": "1"}, True),
        ({"name": "Vélodrome"}, True),
    ],
)
def test_a_charger_for_bicycles_is_known_by_its_words_or_its_sockets(tmp_path, tags, is_for_cars):
    made = Town()
    made.way([(0, 0), (100, 0), (200, 0)], highway="residential")
    made.house(100, 20)
    made.point(100, -10, amenity="charging_station", **tags)
    chargers = build(made.write(tmp_path / "map.osm")).surroundings.chargers
    assert len(chargers.label) == int(is_for_cars)
