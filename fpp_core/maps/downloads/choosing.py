"""Gets an area's map: from a regional extract, or for a district and as the fallback, from Overpass."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fpp_core.base.child import run_in_child
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.geometry import Shape, check_size, make_area, square_km
from fpp_core.base.notes import Note, fact
from fpp_core.base.progress import Watch
from fpp_core.maps.downloads.cache import cache_file, is_fresh, make_room
from fpp_core.maps.downloads.extracts import (
    Extract,
    draft_of,
    extract_server,
    fetch_extract,
    kept_extract,
    smallest_extract,
)
from fpp_core.maps.downloads.overpass import fetch_map, overpass, queries_for
from fpp_core.maps.downloads.partial_maps import recent_partial_map
from fpp_core.maps.downloads.servers import in_turn

DISTRICT_KM2 = 25
_one_extract, _one_query = threading.Lock(), threading.Lock()


@dataclass(frozen=True)
class MapOffer:
    """The outcome of looking for an area's map. A download that is given one does not look again."""

    extract: Extract | None  # None where Overpass or a file in the cache will serve


def look_for_map(area: Shape, watch: Watch) -> MapOffer:
    """Find out what a download of the area would fetch, so that its size can be told first."""
    return MapOffer(extract_to_download(make_area([area]), watch))


def extract_to_download(area: Shape, watch: Watch) -> Extract | None:
    """Return the smallest extract that holds the area, or None where Overpass or a file in the cache will serve."""
    check_size(area)
    if square_km(area) <= DISTRICT_KM2 or kept_extract(area) or not (server := extract_server()):
        return None
    watch.step(0, "Looking for a regional map")
    return run_in_child(smallest_extract, (server, area), watch, grace=0)


def extract_in_words(extract: Extract) -> str:
    """Return the sentences that tell a planner which file will be downloaded, and how large it is."""
    return (
        f"The map comes from the regional file “{extract.name}” of {extract.source}: {extract.megabytes}. "
        "It is kept for your next area."
    )


def download_map(
    area: Shape, max_walk_m: float, watch: Watch, offer: MapOffer | None = None
) -> tuple[Path, list[Note]]:
    """Return a map file that holds the area and the streets around it, and notes on its source and its gaps.

    `offer` is what `look_for_map` found for this area, if it has been asked.
    """
    check_size(area)
    server = overpass()
    queries = queries_for(area, max_walk_m)
    overpass_file = cache_file(server.url, "".join(queries), "osm.pbf")

    def from_overpass() -> tuple[Path, list[Note]]:
        return in_turn(_one_query, fetch_map, (server, queries, overpass_file), watch)

    if is_fresh(overpass_file):
        return overpass_file, []
    if kept := kept_extract(area):
        return _from_extract(kept)
    if partial_map := recent_partial_map(overpass_file):
        return partial_map
    make_room(0)
    extract = offer.extract if offer else extract_to_download(area, watch)
    if extract is None:
        return from_overpass()
    make_room(extract.size)
    try:
        _download(extract, watch)
    except CancelledError:
        raise
    except FppError as error:
        return _fall_back(from_overpass, error.cause, watch)  # without its remedy, as there is another way yet
    return _from_extract(extract)


def _from_extract(extract: Extract) -> tuple[Path, list[Note]]:
    return extract.file, [fact(f"The map is cut from the regional file “{extract.name}” of {extract.source}.")]


def _fall_back(
    from_overpass: Callable[[], tuple[Path, list[Note]]], cause: str, watch: Watch
) -> tuple[Path, list[Note]]:
    """Get the map from Overpass, and tell why. `cause` says how the download of the extract failed."""
    watch.step(0, f"The map comes from Overpass instead. {cause}", announce=True)
    try:
        path, notes = from_overpass()
    except CancelledError:
        raise
    except FppError as error:
        raise FppError(f"{cause} Overpass was then tried instead. {error.cause}", error.remedy, error.kind) from error
    return path, [fact(f"{cause} The map is from Overpass instead."), *notes]


def _download(extract: Extract, watch: Watch) -> None:
    """Download an extract into the cache."""
    watch.step(0, extract_in_words(extract), announce=True)
    draft = draft_of(extract)
    try:
        in_turn(_one_extract, fetch_extract, (extract_server(), extract, draft), watch)
    finally:  # a child that was ended cannot clear up
        with suppress(OSError):
            draft.unlink(missing_ok=True)
