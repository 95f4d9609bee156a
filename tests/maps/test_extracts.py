import os
import re
import threading

import numpy as np
import pytest
import shapely

from fpp_core import FppError, Monitor, build
from fpp_core.base.errors import CancelledError
from fpp_core.base.notes import Kind
from fpp_core.maps import map_files
from fpp_core.maps.downloads import choosing, extracts
from tests.support.mock_osm import COUNTY, REGION, TOWN
from tests.support.towns import corners, rectangle, town


@pytest.fixture
def region(osm):
    osm.extracts[REGION] = osm.town.as_pbf()
    return osm


@pytest.fixture
def found_already(region, monkeypatch):
    """Spares the seconds that looking takes."""
    url = region.settings["FPP_NOMINATIM_URL"] + REGION
    extract = extracts.Extract("Region", "us", url, len(region.extracts[REGION]), COUNTY.wkt)
    monkeypatch.setattr(choosing, "extract_to_download", lambda *_: extract)
    return region


def test_the_smallest_extract_is_announced_and_serves_the_next_area(fpp, region, tmp_path):
    region.extracts["/extracts/europe-latest.osm.pbf"] = region.extracts[REGION] * 2
    done = fpp("build", "--place", "A", "--pick", 2, "--out", tmp_path / "county")
    assert "144 homes" in done.out, done.err
    assert "regional file “Germany” of your server: 1 MB" in done.err.splitlines()[4]
    assert len(build(area=rectangle(-9, -9, 600, 590)).homes.id) == 36
    assert [query for query, _ in region.requests] == ["A", REGION]


@pytest.mark.parametrize(
    ("fault", "cause"), [("cut", "cut off"), ("flipped", "damaged"), ("page", "web page"), (404, "404")]
)
def test_a_failed_extract_is_not_kept_and_overpass_steps_in(found_already, fault, cause, tmp_path):
    found_already.faults = [fault] * (3 if fault == "cut" else 1)
    instance = build(area=COUNTY)
    assert (len(instance.homes.id), cause in instance.notes[-1]) == (144, True)
    assert not [path for path in tmp_path.glob("cache/*") if "region" in path.name]


def test_the_command_announces_the_change_to_overpass(fpp, found_already, tmp_path):
    found_already.faults = [404]
    (tmp_path / "area.geojson").write_text(shapely.to_geojson(COUNTY))
    done = fpp("build", "--area", tmp_path / "area.geojson", "--out", tmp_path / "county")
    assert done.err.splitlines()[1].startswith("The map comes from Overpass instead."), done.err


def test_a_broken_connection_is_resumed(osm, found_already):
    for x in range(6, 600):  # so that half of the file is more than one chunk
        osm.town.point(x, 5, note=np.random.default_rng(x).bytes(400).hex())
    osm.extracts[REGION], osm.faults = osm.town.as_pbf(), ["cut"]
    assert "regional file" in build(area=COUNTY).notes[-1]
    assert (osm.resumed, len(osm.requests)) == (True, 2)


def test_a_damaged_cache_mends_itself_and_leftovers_go(found_already, tmp_path):
    build(area=COUNTY)
    (kept,) = tmp_path.glob("cache/*.pbf")
    (left := kept.with_suffix(".0.part")).touch()
    os.utime(left, (0, 0))
    kept.write_bytes(kept.read_bytes()[:-9])
    assert (len(build(area=COUNTY).homes.id), left.exists()) == (144, False)
    kept.write_bytes(kept.read_bytes()[:-90] + bytes(90))
    with pytest.raises(FppError, match="Download it again"):
        build(area=COUNTY)
    assert len(build(area=COUNTY).homes.id) == 144


def test_both_failures_are_named_and_only_the_last_has_its_remedy(found_already):
    found_already.faults = [404, None, 406]
    with pytest.raises(FppError) as failure:
        build(area=COUNTY)
    assert re.fullmatch(
        r"The server of regional maps refused.*HTTP 404.*Overpass.*HTTP 406.*users\.", failure.value.cause
    )
    assert re.fullmatch(r"Name another server.*keeps the finished pieces: 1 of \d\.", failure.value.remedy)
    assert ("Try again later" in str(failure.value), failure.value.kind) == (False, Kind.SERVICE_FAILED)


def test_cancel_half_way_leaves_nothing_and_asks_nobody_else(found_already, tmp_path):
    found_already.faults, monitor = ["half"], Monitor()
    threading.Thread(target=lambda: found_already.asked.wait(60) and monitor.cancel(), daemon=True).start()
    with pytest.raises(CancelledError):
        build(area=COUNTY, monitor=monitor)
    assert (list(tmp_path.glob("cache/*")), len(found_already.requests)) == ([], 1)


def test_without_an_extract_within_the_limit_overpass_serves(osm):
    assert len(build(area=COUNTY).homes.id) == 144
    assert all("[out:json]" in query for query, _ in osm.requests)


def test_an_overpass_server_of_ones_own_keeps_extracts_off(monkeypatch):
    monkeypatch.delenv("FPP_EXTRACTS_URL")
    assert extracts.extract_server() is None


@pytest.mark.parametrize("binary", [True, False])
def test_cropping_a_large_file_first_changes_nothing(binary, tmp_path, monkeypatch):
    made, path, steps = town(), tmp_path / "map", []
    made.way(corners(-1500, -1500, 2500, 2500), landuse="residential")
    made.house(100, 100, side=60, building="yes")
    made.multipolygon([made.way(corners(300, 60, 340, 100))], building="apartments")
    path.write_bytes(made.as_pbf()) if binary else made.write(path)
    whole = build(path, area=TOWN)
    monkeypatch.setattr(map_files, "REGION_MB", 0)
    cut = build(path, area=TOWN, monitor=Monitor(lambda _, step: steps.append(step)))
    assert (len(cut.homes.id), np.array_equal(cut.homes.users, whole.homes.users)) == (146, True)
    assert ("Cutting the area out of the map" in steps) == binary
