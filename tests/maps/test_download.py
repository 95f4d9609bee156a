import socket
import threading

import numpy as np
import pytest

from fpp_core import FppError, Monitor, build
from fpp_core.base.errors import CancelledError
from tests.support.towns import rectangle

AREA = rectangle(-50, -50, 1250, 1250)


def test_a_download_equals_the_file_and_is_cached(osm, town_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = 'Testdorf "A" & B'
    downloaded, read = build(place=name), build(town_file, area=AREA)
    assert np.array_equal(downloaded.nodes.id, read.nodes.id)
    assert np.array_equal(downloaded.homes.users, read.homes.users)
    assert osm.requests[0][0] == downloaded.about.name == name
    assert all(agent.startswith("fleet-placement-planner") for _, agent in osm.requests)
    build(place=name)
    assert len(osm.requests) == 3
    assert {path.name for path in tmp_path.iterdir()} == {"cache", "town.osm"}


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        ([429, 429], "too many requests"),
        ([None, 504, 504], "too busy"),
        ([403], "refused"),
        ([None, "remark"], "only part of the data"),
        ([None, "cut"], "cut off"),
        (["blank"], "cut off or unreadable"),
        (["empty"], "no streets"),
        ([None, "empty"], "no homes"),
        (["stall"], "did not answer within 2 s"),
    ],
)
def test_a_failure_is_named_and_never_cached(osm, faults, cause, tmp_path, monkeypatch):
    monkeypatch.setenv("FPP_DOWNLOAD_TIMEOUT", "2")
    osm.faults = list(faults)
    with pytest.raises(FppError, match=cause):
        build(area=AREA)
    assert len(osm.requests) == len(faults)
    assert not list(tmp_path.glob("cache/*"))


def test_a_busy_server_is_tried_once_more(osm):
    osm.faults = [429]
    assert len(build(area=AREA).homes.id) == 144


@pytest.mark.parametrize(("place", "faults", "cause"), [("Nowhere", [], "No place"), ("A", [429, 429], "too many")])
def test_place_search_failures(osm, place, faults, cause):
    osm.faults = list(faults)
    with pytest.raises(FppError, match=cause):
        build(place=place)


def test_no_connection(monkeypatch):
    with socket.socket() as deaf:  # ours, but not listening
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("FPP_OVERPASS_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}/api")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with pytest.raises(FppError, match=r"cannot be reached.*map file"):
            build(area=AREA)


def test_a_stalled_download_can_be_cancelled(osm):
    osm.faults, monitor = ["stall"], Monitor()
    threading.Thread(target=lambda: osm.asked.wait(60) and monitor.cancel(), daemon=True).start()
    with pytest.raises(CancelledError):
        build(area=AREA, monitor=monitor)
