"""`--site-kinds`, on a town whose map has places of several kinds."""

import csv
from pathlib import Path

import pytest
from shapely.geometry import LineString, Point

from tests.support.towns import furnished_town, lonlat, rectangle

MARKET = rectangle(630, 630, 690, 690)
SMALL_CAR_PARK = rectangle(70, 380, 130, 440)  # mapped as a point, beside the street
RING = LineString([lonlat(200, 200), lonlat(400, 400)])
CROSSINGS = [Point(lonlat(x, y)) for x in range(200, 1200, 200) for y in range(200, 1200, 200)]
A_METRE = 1e-5  # in degrees, roughly


@pytest.fixture
def sites(fpp, folder):
    """Solves for so many stations on the given kinds of site, and returns their places."""
    assert fpp("build", furnished_town().write(folder / "furnished.osm"), "--out", "furnished").status == 0

    def solve(stations, *kinds):
        flags = ("--site-kinds", *kinds) if kinds else ()
        outputs = "--out", "r.json", "--csv", "r.csv"
        assert fpp("solve", "furnished", "--stations", stations, "--at", 400, *flags, *outputs).status == 0
        rows = csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines())
        return [Point(float(row["lon"]), float(row["lat"])) for row in rows]

    return solve


def is_at_a_crossing(site):
    return any(site.distance(crossing) < A_METRE for crossing in CROSSINGS)


def test_the_advised_kinds_leave_the_crossings_that_the_default_takes(sites):
    assert any(is_at_a_crossing(site) for site in sites(4))
    advised = sites(4, "side-street", "car-park")
    assert len(advised) == 4
    assert not any(is_at_a_crossing(site) or RING.distance(site) < A_METRE for site in advised)


def test_only_the_public_car_parks_are_car_parks(sites):
    found = sites(5, "car-park")
    assert any(MARKET.contains(site) for site in found)
    assert any(SMALL_CAR_PARK.contains(site) for site in found)
    assert all(MARKET.contains(site) or SMALL_CAR_PARK.contains(site) for site in found)


def test_main_roads_alone_keep_to_the_ring(sites):
    assert all(RING.distance(site) < A_METRE for site in sites(3, "main-road"))
