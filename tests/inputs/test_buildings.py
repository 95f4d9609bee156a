"""What becomes of an analyst's buildings when they are not as OpenStreetMap has them."""

import pandas
import pytest

from fpp_core import FppError, build
from tests.support.analyst import graph_of, outlines, points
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


def test_a_repeated_outline_counts_once_wherever_its_ring_starts():
    once = houses(3)
    again = once.set_geometry(once.to_crs(25832).reverse().to_crs(4326))
    city = on_the_street(pandas.concat([once, again]))
    assert city.homes.floor_m2 == pytest.approx([200] * 3, rel=0.01)
    assert "Counted once, as they repeat an earlier row's outline, or its id and place: 3 rows" in said(city)


def test_points_on_one_spot_may_be_flats_unless_they_share_an_id():
    flats = on_the_street(points((0, 10), (0, 10), (50, 10)))
    assert flats.home_count == 3
    assert "may be flats, and so each counts: 1 point" in said(flats)
    repeated = on_the_street(points((0, 10), (0, 10), (50, 10), id=[7, 7, 8]))
    assert repeated.home_count == 2
    assert "may be flats" not in said(repeated)


def test_dissolved_buildings_are_split_and_share_their_flats():
    city = on_the_street(houses(3).dissolve())
    assert city.homes.floor_m2 == pytest.approx([200] * 3, rel=0.01)
    assert "1 row with 3 parts" in said(city)
    with_flats = houses(3).dissolve().assign(building="apartments", building_flats=12)
    assert on_the_street(with_flats).homes.floor_m2 == pytest.approx([400] * 3, rel=0.01)


def test_a_relation_stays_one_building_as_in_a_map():
    assert on_the_street(houses(3).dissolve().assign(element="relation", id=5)).home_count == 1


def test_points_among_polygons_in_a_column_of_text_count(tmp_path):
    frame = pandas.concat([houses(2), points((200, 10))])
    frame.to_csv(tmp_path / "buildings.csv")
    assert on_the_street(tmp_path / "buildings.csv").home_count == 3
    assert on_the_street(pandas.DataFrame(frame)).home_count == 3


def test_a_map_file_is_refused_as_buildings(fpp, town_file, tmp_path):
    done = fpp("build", town_file, "--buildings", town_file, "--out", tmp_path / "out")
    done.refused("OpenStreetMap's raw data", "Use it as the map")
