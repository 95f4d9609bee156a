"""The environment's settings for downloads. The server's are in test_formats.py and the browser's test_release.py."""

import time

import pytest

import fpp_core as fpp
from tests.support.mock_osm import COUNTY, REGION, TOWN


def test_a_place_comes_from_the_named_servers_and_then_from_the_named_cache(osm, tmp_path, monkeypatch):
    """The fixture names its servers in FPP_NOMINATIM_URL and FPP_OVERPASS_URL."""
    monkeypatch.setenv("FPP_CACHE_DIR", str(tmp_path / "downloads"))
    assert fpp.build(place="Testdorf", population=100).users == pytest.approx(2)
    asked = len(osm.requests)
    assert asked >= 2
    assert any((tmp_path / "downloads").iterdir())
    fpp.build(place="Testdorf")
    assert len(osm.requests) == asked


@pytest.mark.parametrize("turned_off", [False, True])
def test_a_large_area_comes_from_the_named_mirror_unless_its_name_is_empty(osm, turned_off, monkeypatch):
    """The fixture names its mirror in FPP_EXTRACTS_URL."""
    osm.extracts[REGION] = osm.town.as_pbf()
    if turned_off:
        monkeypatch.setenv("FPP_EXTRACTS_URL", "")
    fpp.build(area=COUNTY)
    assert (REGION in [query for query, _ in osm.requests]) != turned_off


def test_a_silent_server_is_given_up_after_the_named_seconds(osm, monkeypatch):
    monkeypatch.setenv("FPP_DOWNLOAD_TIMEOUT", "1")
    osm.faults, start = ["stall"], time.monotonic()
    with pytest.raises(fpp.FppError):
        fpp.build(area=TOWN)
    assert osm.asked.is_set()
    assert time.monotonic() - start < 45  # the mock stalls for 60 s
