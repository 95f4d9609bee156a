"""Mistakes that are easy to make in calling the API: each is refused with its remedy, or simply works."""

from types import SimpleNamespace

import pandas
import pytest

import fpp_core as fpp
from fpp_app import notebook
from tests.support.analyst import graph_of, outlines, points
from tests.support.projects import TODAY, town_instance
from tests.support.towns import WEST, districts, rectangle

SPOTS = points((200, 200), (800, 600))


@pytest.fixture(scope="module")
def solved():
    city = town_instance()
    return SimpleNamespace(city=city, front=fpp.evaluate(city, SPOTS))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"area": WEST.bounds}, "area is a tuple.*shapely.box"),
        ({"area": districts().total_bounds}, "shapely.box"),
        ({"area": districts().iloc[0]}, r"iloc\[\[0\]\]"),
        ({"area": districts().geometry.values}, "GeoDataFrame"),
        ({"area": "area.geojson"}, "read_file"),
        ({"area": districts().to_crs(25832).geometry[0]}, r"not in degrees.*GeoSeries\(\[area\], crs="),
        ({"population": "districts.gpkg"}, "read_population"),
        ({"population": "Einwohner"}, "column="),
        ({"population": districts().Einwohner}, "population is a Series"),
        ({"demand": SPOTS}, r"GeoDataFrame.*Layer\(source, users\)"),
        ({"demand": [SPOTS]}, r"GeoDataFrame.*Layer\(source, users\)"),
    ],
)
def test_build_refuses_with_the_remedy(town_file, arguments, message):
    with pytest.raises(fpp.FppError, match=message):
        fpp.build(town_file, **arguments)


MISTAKES = {
    "users is a str.*column": lambda _: fpp.Layer(SPOTS, "members"),
    "instance is a MultiDiGraph.*build": lambda _: fpp.Problem(graph_of(([(0, 0), (9, 0)], {})), 5),
    "stations is a GeoDataFrame.*keep=": lambda given: fpp.Problem(given.city, SPOTS),
    "keep is a str.*node ids": lambda given: fpp.Problem(given.city, 5, keep="stations.csv"),
    "today is a Point.*node ids": lambda given: fpp.Problem(given.city, 5, today=given.front.points[0]),
    "sites is a Polygon": lambda given: fpp.Problem(given.city, 5, sites=WEST),
    "quotas holds a Polygon.*Quota": lambda given: fpp.Problem(given.city, 5, quotas=[WEST]),
    "problem is an Instance.*Problem": lambda given: fpp.solve(given.city),
    "stations is a Point.*to_geodataframe": lambda given: fpp.evaluate(given.city, given.front.points[0]),
    "instance is a GeoDataFrame": lambda given: fpp.evaluate(SPOTS, given.city),
    "front is a Point.*solve": lambda given: fpp.to_geodataframe(given.city, given.front.points[0]),
    "instance is a Front.*order": lambda given: fpp.to_geodataframe(given.front, given.city),
    "point is a Point.*position": lambda given: fpp.to_geodataframe(given.city, given.front, given.front.points[0]),
    "fleet is an int.*cars=20": lambda given: fpp.to_geodataframe(given.city, given.front, fleet=20),
    "front is an Instance": lambda given: fpp.to_dataframe(given.city),
    "instance is a Front": lambda given: fpp.to_osmnx(given.front),
    "instance is a Front.*build": lambda given: notebook.plan_map(given.front, given.city),
    "front is an Instance.*solve": lambda given: notebook.front_chart(given.city, given.front),
    "front is a str": lambda given: fpp.write_result("result.json", given.front),
    "front is a GeoDataFrame": lambda given: fpp.write_changes(given.city, SPOTS, given.front, "changes.csv"),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_an_argument_of_the_wrong_kind_is_named_in_a_short_line(solved, message):
    with pytest.raises(fpp.FppError, match=message) as refusal:
        MISTAKES[message](solved)
    assert len(str(refusal.value)) < 250


def test_one_needs_no_list_around_it(town_file, solved):
    assert fpp.build(town_file, share=0, demand=fpp.Layer(SPOTS, 50)).users == pytest.approx(50)
    quota = fpp.Quota(WEST, max=1)
    problem = fpp.Problem(solved.city, 2, quotas=quota)
    assert problem.quotas == (quota,)
    assert [point.limit_m for point in fpp.solve(problem, at=400).points] == [400]


def test_stations_come_as_they_were_read_or_from_any_iterable(solved):
    city, nodes = solved.city, solved.front.points[0].stations
    read = fpp.read_stations(SPOTS)
    assert fpp.evaluate(city, read).points[0].stations == nodes
    assert fpp.evaluate(city, iter(TODAY.stations)).points == fpp.evaluate(city, TODAY.stations).points
    for keep in (read, read.stations, iter(nodes), pandas.Series(nodes), [str(node) for node in nodes]):
        assert sorted(fpp.Problem(city, 3, keep=keep).keep) == sorted(nodes)


def test_a_zone_is_refused_as_a_site_and_the_remedy_keeps_the_stations_in_it(solved):
    with pytest.raises(fpp.FppError, match=r'36 ha.*Quota\(zone, min="100%"\)'):
        fpp.Problem(solved.city, 2, sites=outlines(WEST).to_crs(25832))
    front = fpp.solve(fpp.Problem(solved.city, 2, quotas=fpp.Quota(outlines(WEST), min="100%")), at=400)
    assert fpp.to_geodataframe(solved.city, front).intersects(WEST).all()


def test_a_car_parks_outline_is_one_site(solved):
    assert len(fpp.Problem(solved.city, 1, sites=outlines(rectangle(170, 170, 230, 230))).sites) == 1
