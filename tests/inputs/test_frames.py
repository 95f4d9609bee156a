"""Wherever the API takes a file, a shape or a list, it takes a GeoDataFrame in any coordinate system."""

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import fpp_core as fpp
from tests.support.analyst import outlines, points
from tests.support.projects import town_instance
from tests.support.towns import EAST, WEST, districts, latlon

# Degrees; metres; metres with north first; and a system of its own, in which the town lies at the origin.
SYSTEMS = [4326, 25832, 31467, "+proj=aeqd +lat_0=50 +lon_0=8"]
TODAY = [fpp.Station("Corner", *latlon(0, 0)), fpp.Station("Middle", *latlon(600, 600))]


@pytest.fixture(params=SYSTEMS)
def crs(request):
    return request.param


def today_frame(crs):
    return points((0, 0), (600, 600), name=["Corner", "Middle"], cars=[2, 3]).to_crs(crs)


def test_an_area_as_geocode_to_gdf_returns_it(town_file, crs):
    area = outlines(WEST, name=["Weststadt"], display_name=["Weststadt, Land"], lat=[50.0], lon=[8.0]).to_crs(crs)
    city = fpp.build(town_file, area=area)
    assert (city.home_count, city.about.name) == (12 * 3, "Weststadt")


def test_an_area_of_several_rows_or_a_series(town_file):
    assert fpp.build(town_file, area=outlines(WEST, EAST).geometry).home_count == 24 * 3


def test_stations(crs):
    listed = fpp.read_stations(today_frame(crs))
    assert [(one.name, one.cars) for one in listed.stations] == [("Corner", 2), ("Middle", 3)]
    assert (listed.stations[1].lat, listed.stations[1].lon) == pytest.approx(latlon(600, 600), abs=1e-7)
    assert fpp.evaluate(town_instance(), today_frame(crs)).points == fpp.evaluate(town_instance(), TODAY).points


def test_a_named_index_gives_the_names_and_a_row_without_a_place_is_reported():
    frame = today_frame(4326).set_index("name")
    frame.loc["Lost"] = None
    assert [one.name for one in fpp.read_stations(frame).stations] == ["Corner", "Middle"]
    assert "row 2 (Lost)" in " ".join(fpp.evaluate(town_instance(), frame).notes)


def test_districts(town_file, crs):
    for population in (districts().to_crs(crs), fpp.read_population(districts().to_crs(crs), column="Einwohner")):
        assert fpp.build(town_file, population=population, share=1).users == pytest.approx(3600 + 720)


def test_districts_with_a_dataframe_to_join(town_file):
    counts = pandas.DataFrame({"name": ["East", "West"], "population": [100, 20]})
    population = fpp.read_population(districts(name=["West", "East", "Park"]), table=counts)
    assert fpp.build(town_file, population=population, share=1).users == pytest.approx(120)


def test_a_layer(town_file, crs):
    jobs = points((0, 0), (1200, 1200), jobs=[1, 3]).to_crs(crs)
    city = fpp.build(town_file, share=0, demand=[fpp.Layer(jobs, 80, "jobs")])
    assert fpp.evaluate(city, TODAY[:1]).points[0].users == pytest.approx(20)


def test_zones(crs):
    zones = outlines(WEST, EAST, name=["West", "East"], min=[2, None], max=[None, "50%"]).to_crs(crs)
    quotas = fpp.read_quotas(zones)
    assert [(one.name, one.min, one.max) for one in quotas] == [("West", 2, None), ("East", None, "50%")]
    assert shapely.hausdorff_distance(quotas[0].shape, WEST) < 1e-7
    assert fpp.Problem(town_instance(), 4, quotas=zones).quotas == quotas
    assert fpp.Quota(zones, min=1).shape.area == pytest.approx(2 * WEST.area, rel=1e-4)


def test_a_problem_takes_stations_to_keep_to_move_and_to_choose_among(crs):
    city, frame = town_instance(), today_frame(crs)
    nodes = fpp.evaluate(city, TODAY).points[0].stations
    assert fpp.Problem(city, 3, keep=frame).keep == nodes
    assert fpp.Problem(city, 2, tradeoff="moves", today=frame).today == nodes
    assert fpp.solve(fpp.Problem(city, 1, sites=frame), at=[400]).points[0].stations == nodes[1:]


def test_a_front_names_the_stations_that_its_problem_left_out():
    problem = fpp.Problem(town_instance(), 2, keep=points((0, 0), (9000, 0), name=["Here", "Far away"]))
    assert len(problem.keep) == 1
    assert "“Far away”" in fpp.solve(problem, at=[400]).notes[0]


def test_changes_against_a_frame(tmp_path):
    front = fpp.evaluate(town_instance(), TODAY[:1])
    fpp.write_changes(town_instance(), front, today_frame(25832), tmp_path / "changes.csv")
    assert pandas.read_csv(tmp_path / "changes.csv")[["action", "name"]].to_numpy().tolist() == [["close", "Middle"]]


def test_a_frame_without_a_system_takes_the_one_that_is_named():
    bare = today_frame(25832).set_crs(None, allow_override=True)
    assert fpp.read_stations(bare, crs="EPSG:25832").stations[0].lat == pytest.approx(50)


USES = {
    "area": lambda file, frame: fpp.build(file, area=frame),
    "population": lambda file, frame: fpp.build(file, population=frame),
    "buildings": lambda file, frame: fpp.build(file, buildings=frame),
    "layer": lambda file, frame: fpp.build(file, demand=[fpp.Layer(frame, 5)]),
    "stations": lambda _, frame: fpp.read_stations(frame),
    "evaluate": lambda _, frame: fpp.evaluate(town_instance(), frame),
    "keep": lambda _, frame: fpp.Problem(town_instance(), 3, keep=frame),
    "quotas": lambda _, frame: fpp.read_quotas(frame),
    "quota": lambda _, frame: fpp.Quota(frame, min=1),
}
FAULTS = {
    "no coordinate system.*set_crs": districts().set_crs(None, allow_override=True),
    "is empty.*at least one row": districts().iloc[:0],
    "is empty.*one row": geopandas.GeoDataFrame(),
    "only empty geometries": outlines(None, shapely.Polygon()),
    "says that it is in degrees.*allow_override": districts().to_crs(25832).set_crs(4326, allow_override=True),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_frame_is_refused_with_the_remedy(town_file, use, message):
    with pytest.raises(fpp.FppError, match=message):
        USES[use](town_file, FAULTS[message])


@pytest.mark.parametrize(
    ("use", "given", "message"),
    [
        ("area", pandas.DataFrame({"a": [1]}), "no geometry column"),
        ("area", points((0, 0)), "no polygon"),
        ("evaluate", "stations.csv", "read_stations"),
        ("stations", np.zeros(3), "ndarray.*GeoDataFrame"),
    ],
)
def test_something_else_is_refused_too(town_file, use, given, message):
    with pytest.raises(fpp.FppError, match=message):
        USES[use](town_file, given)
