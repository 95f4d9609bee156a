"""What becomes of an analyst's buildings when they are not as OpenStreetMap has them."""

import pytest

from fpp_core import FppError, build
from tests.support.analyst import graph_of, outlines
from tests.support.towns import rectangle

GRAPH = graph_of(([(0, 0), (400, 0)], {"highway": "residential"}))


def houses(number, **columns):
    """A row of squares of 100 m² along the street."""
    return outlines(*(rectangle(30 * n, 10, 30 * n + 10, 20) for n in range(number)), **columns)


def on_the_street(buildings, **arguments):
    return build(graph=GRAPH, buildings=buildings, **arguments)


def said(city):
    return " ".join(city.notes)


def test_unknown_kinds_of_building_are_listed_with_the_commonest_first():
    city = on_the_street(houses(6, building=["house", "Altbau", "Wohnhaus", "Wohnhaus", "garage", "church"]))
    assert city.home_count == 1
    assert "not known: “wohnhaus” (2), “altbau” (1). If people live in them" in said(city)
    assert "not known" not in said(on_the_street(houses(3, building=["house", "garage", "yes"])))


@pytest.mark.parametrize(
    ("kinds", "message"),
    [(["Wohnhaus", "garage"], r"“wohnhaus” \(1\).*“house”"), (["garage", "shed"], "None of the buildings.*column")],
)
def test_buildings_without_a_home_are_refused_for_their_values(kinds, message):
    with pytest.raises(FppError, match=message):
        on_the_street(houses(2, building=kinds))


def test_rows_that_are_no_buildings_are_counted_by_their_reason():
    frame = houses(3, building=["house", "no", "no"])
    frame.loc[3] = {"building": "yes", "geometry": frame.geometry[0].centroid}
    notes = said(on_the_street(frame.set_crs(4326, allow_override=True)))
    assert "the column “building” is empty or “no”: 2 rows" in notes
    assert "within a building's outline is no further building: 1 point" in notes
