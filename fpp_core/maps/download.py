"""Downloads an area or a named place into the user's cache, whole or not at all."""

import hashlib
import json
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import platformdirs
import shapely

from fpp_core.base.child import run_in_child
from fpp_core.base.disk import write_file
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.geometry import Shape, check_size, make_area, plane_of, widened
from fpp_core.base.json_text import to_json
from fpp_core.base.progress import Watch
from fpp_core.maps import servers

Answer = TypeVar("Answer")
CACHE_DAYS = 30
# The public servers ask for one request at a time from a whole application, not from each of its users.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Place:
    name: str
    area: Shape


def find_place(query: str, watch: Watch) -> Place:
    query = " ".join(query.split())
    if not query:
        raise FppError("The place name is empty. Type a town or district, such as “Aachen, Germany”.")
    server = servers.nominatim()
    path = _cache_file(server.url, query, "json")
    if not _fresh(path):
        watch.step(0, "Looking up the place")
        write_file(path, to_json(_ask(servers.geocode, (server, query), server, watch)))
    found = json.loads(path.read_bytes())
    return Place(found["name"], make_area([shapely.geometry.shape(found["area"])]))


def download_map(area: Shape, max_walk_m: float, watch: Watch) -> Path:
    """The path of a map file that holds the area and the streets around it."""
    check_size(area)
    server = servers.overpass()
    # A boundary's every corner would make the query huge, so ask for a little more with a simpler outline.
    plane, slack = plane_of(area), 100
    simple = shapely.transform(shapely.transform(area, plane.to_metres).simplify(slack), plane.to_degrees)
    built_up, streets = (widened(simple, metres + 2 * slack).simplify(slack / 2e5) for metres in (0, max_walk_m))
    path = _cache_file(server.url, built_up.wkt + streets.wkt + repr(servers.FEATURES), "osm.pbf")
    if not _fresh(path):
        watch.step(0, "Downloading from OpenStreetMap")
        write_file(path, _ask(servers.fetch_map, (server, streets, built_up), server, watch))
    return path


def _ask(function: Callable[..., Answer], args: tuple[Any, ...], server: servers.Server, watch: Watch) -> Answer:
    """OSMnx runs in a child: its settings are global, it patches sockets, and it cannot be interrupted."""
    while not _one_at_a_time.acquire(timeout=0.2):
        watch.step(0, "Waiting for another download to finish")
    try:
        part = watch.part(0, 1)
        part.deadline = time.monotonic() + server.most_seconds
        return run_in_child(function, args, part, grace=0)
    except CancelledError:
        if watch.monitor.cancelled:
            raise
        raise server.failure("did not finish in time") from None
    finally:
        _one_at_a_time.release()


def _cache_file(server: str, query: str, ending: str) -> Path:
    folder = Path(os.environ.get("FPP_CACHE_DIR") or platformdirs.user_cache_dir("fleet-placement-planner"))
    return folder / f"{hashlib.sha256(to_json([server, query])).hexdigest()[:32]}.{ending}"


def _fresh(path: Path) -> bool:
    return path.is_file() and time.time() - path.stat().st_mtime < CACHE_DAYS * 86_400
