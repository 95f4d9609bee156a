"""An area's map from Overpass, in pieces. Finished ones are kept, so another try asks only for the rest."""

import gzip
import json
import math
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import osmium
import shapely
from osmium.osm import mutable

from fpp_core.base.disk import scratch_folder, write_file
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.geometry import Shape, plane_of, polygons_in, square_km, widened
from fpp_core.base.notes import Kind, Note
from fpp_core.base.progress import Watch
from fpp_core.base.wording import quoted
from fpp_core.maps.downloads.cache import cache_file, is_fresh
from fpp_core.maps.downloads.overpass_refusals import check_refusal, query_timeout_s
from fpp_core.maps.downloads.partial_maps import keep_partial_map
from fpp_core.maps.downloads.servers import LONGEST_PAUSE_S, Server, advice_to_wait, timeout_s, wait
from fpp_core.maps.tags import GROUNDS_WITHOUT_HOMES, ONE_FLOOR_USES, WHOLE_BUILDING_USES

QUERY_KM2, QUERY_POLYGONS = 100, 8  # what a public server can finish in one request
SLACK_M = 100  # a boundary's every corner would make the query huge, so a simpler outline is asked for, and a wider
SLOT_LOOKS = 6
_VALUES = {
    **{key: [*values, *ONE_FLOOR_USES.get(key, ())] for key, values in WHOLE_BUILDING_USES.items()},
    "railway": ["station", "halt", "tram_stop"],
    "highway": ["bus_stop"],
    "public_transport": ["platform"],
}
_VALUES["amenity"].append("bus_station")
FEATURES = [
    *(f'["{key}"]' for key in ("building", "landuse", "shop", "office", "addr:housenumber")),
    *(f'["{key}"~"^({"|".join(values)})$"]' for key, values in _VALUES.items()),
]
LAND = '["landuse"]', f'["amenity"~"^({"|".join(GROUNDS_WITHOUT_HOMES)})$"]'


def overpass() -> Server:
    url = os.environ.get("FPP_OVERPASS_URL") or "https://overpass-api.de/api"
    url = url.rstrip("/").removesuffix("/interpreter")
    # A busy server has had its query three times, so an earlier try would run into the duplicate filter.
    remedy_when_busy = advice_to_wait(query_timeout_s(timeout_s()))
    return Server("map server Overpass", "FPP_OVERPASS_URL", url, timeout_s(), remedy_when_busy)


def queries_for(area: Shape, max_walk_m: float) -> list[str]:
    """Streets with their surroundings, then all else. The last one is for land that encloses the area's parts."""
    plane = plane_of(area)
    simple = shapely.transform(shapely.transform(area, plane.to_metres).simplify(SLACK_M), plane.to_degrees)
    streets, built_up = (widened(simple, metres + 2 * SLACK_M).simplify(SLACK_M / 2e5) for metres in (max_walk_m, 0))
    queries = [
        "(" + "".join(f"{selector}(poly:{polygon!r});" for polygon in piece for selector in selectors) + ");"
        for outline, selectors in ((streets, ['way["highway"]']), (built_up, [f"nwr{tags}" for tags in FEATURES]))
        for piece in _pieces(outline)
    ]
    # Overpass finds a way by its line, and so misses one that lies all around the polygon asked for.
    points = "".join(f"is_in({p.y:.6f},{p.x:.6f});" for p in shapely.point_on_surface(polygons_in(built_up)))
    queries.append(f"({points})->.around;(" + "".join(f"wr(pivot.around){tags};" for tags in LAND) + ");")
    return [f"{query}(._;>;);out;" for query in queries]


def _pieces(outline: Shape) -> list[list[str]]:
    """For each request, the corners of its polygons."""
    pieces: list[list[Shape]] = [[]]
    for polygon in (tile for part in polygons_in(outline) for tile in _tiles(part)):
        if pieces[-1] and (
            len(pieces[-1]) == QUERY_POLYGONS or sum(map(square_km, [*pieces[-1], polygon])) > QUERY_KM2
        ):
            pieces.append([])
        pieces[-1].append(polygon)
    return [[" ".join(f"{y:.5f} {x:.5f}" for x, y in one.exterior.coords[:-1]) for one in piece] for piece in pieces]


def _tiles(polygon: Shape) -> Iterator[Shape]:
    """Halved across its longer side, until each part is small enough."""
    if square_km(filled := shapely.Polygon(polygon.exterior)) <= QUERY_KM2:
        yield filled
        return
    west, south, east, north = polygon.bounds
    wide = (east - west) * math.cos(math.radians(south)) > north - south
    half = shapely.box(west, south, (west + east) / 2 if wide else east, north if wide else (south + north) / 2)
    for part in (*polygons_in(polygon.intersection(half)), *polygons_in(polygon.difference(half))):
        yield from _tiles(part)


def fetch_map(server: Server, queries: list[str], target: Path, watch: Watch) -> tuple[Path, list[Note]]:
    """Download a map, and return its .osm.pbf file and its notes.

    The file is `target` if the map is whole. If the last query fails, it is a partial map, whose pieces are kept.
    """
    pieces = [cache_file(server.url, query, "piece.gz") for query in queries]
    why_partial = _fetch_pieces(server, queries, pieces, watch)
    watch.step(0.9, "Joining the pieces")
    with scratch_folder() as folder:
        keys = _join(pieces[:-1] if why_partial else pieces, folder / "map.osm.pbf")
        if {"highway", "building"} <= keys:
            content = (folder / "map.osm.pbf").read_bytes()
            if why_partial:
                return keep_partial_map(target, content, why_partial)
            write_file(target, content)
    for piece in pieces:
        piece.unlink(missing_ok=True)
    if "highway" not in keys:
        raise server.failure("has no streets in this area", "Choose a built-up area")
    if "building" not in keys:
        raise server.failure("has no homes in this area", "Choose a residential area")
    return target, []


def _fetch_pieces(server: Server, queries: list[str], pieces: list[Path], watch: Watch) -> str | None:
    """Download the pieces that are not here yet. The last is optional: if the server fails on it, return the cause."""
    total = len(queries)
    for finished, (query, piece) in enumerate(zip(queries, pieces, strict=True)):
        if _is_whole(piece):
            continue
        part = watch.part(0.9 * finished / total, 0.9 * (finished + 1) / total)
        with _telling_what_is_kept(finished, total):
            try:
                answer = _answer(server, query, part, f"{finished + 1} of {total}")
            except FppError as error:
                if error.kind is Kind.SERVICE_FAILED and finished == total - 1:
                    return error.cause
                raise
            write_file(piece, gzip.compress(answer, compresslevel=1))
    return None


@contextmanager
def _telling_what_is_kept(finished: int, total: int) -> Iterator[None]:
    """Add to the remedy of a failure that another try need not start from the beginning."""
    try:
        yield
    except CancelledError:
        raise
    except FppError as error:
        if not finished:
            raise
        remedy = f"{error.remedy} Another try keeps the finished pieces: {finished} of {total}."
        raise FppError(error.cause, remedy, error.kind) from error


def _is_whole(piece: Path) -> bool:
    with suppress(OSError, EOFError, zlib.error):
        return is_fresh(piece) and bool(gzip.decompress(piece.read_bytes()))
    return False


def _answer(server: Server, query: str, watch: Watch, which: str) -> bytes:
    def before() -> None:
        _await_slot(server, watch)
        watch.step(0, f"Downloading from OpenStreetMap: piece {which}")

    data = {"data": f"[out:json][timeout:{query_timeout_s(server.timeout_s)}];{query}"}
    response = server.ask(
        "POST", f"{server.url}/interpreter", watch, before, partial(check_refusal, server, query), data=data
    )
    with server.failures():
        answer = response.json()
        if remark := answer.get("remark"):
            raise server.failure(f"gave only part of the data ({quoted(str(remark), 120)})", "Try a smaller area")
        return json.dumps([[one["type"], _fields(one)] for one in answer["elements"] if one["type"] != "area"]).encode()


def _await_slot(server: Server, watch: Watch) -> None:
    """A server without a status page, or without a limit, is simply asked."""
    for _ in range(SLOT_LOOKS):
        status = ""
        with suppress(FppError):
            status = replace(server, timeout_s=min(server.timeout_s, 10)).send("GET", f"{server.url}/status").text
        if not re.search("Rate limit: [1-9]", status) or re.search(r"[1-9]\d* slots? available now", status):
            return
        freed = [int(seconds) + 1 for seconds in re.findall(r"Slot available after:.* in (-?\d+) seconds", status)]
        wait(min(max(1, min(freed, default=10)), LONGEST_PAUSE_S), "Waiting for a free slot on the map server", watch)


def _fields(element: dict[str, Any]) -> dict[str, Any]:
    """As osmium takes them."""
    fields = {"id": int(element["id"]), "tags": element.get("tags", {})}
    if element["type"] == "node":
        return fields | {"location": (element["lon"], element["lat"])}
    if element["type"] == "way":
        return fields | {"nodes": element["nodes"]}
    return fields | {"members": [(member["type"][0], member["ref"], member["role"]) for member in element["members"]]}


def _join(pieces: list[Path], path: Path) -> set[str]:
    """Returns the keys of all tags."""
    seen: dict[str, set[int]] = {"node": set(), "way": set(), "relation": set()}
    keys: set[str] = set()
    with osmium.SimpleWriter(str(path)) as writer:
        for piece in pieces:
            for kind, fields in json.loads(gzip.decompress(piece.read_bytes())):
                if fields["id"] not in seen[kind]:
                    seen[kind].add(fields["id"])
                    keys.update(fields["tags"] if kind != "node" else ())
                    if kind == "node":
                        writer.add_node(mutable.Node(**fields | {"location": tuple(fields["location"])}))
                    elif kind == "way":
                        writer.add_way(mutable.Way(**fields))
                    else:
                        writer.add_relation(mutable.Relation(**fields | {"members": [*map(tuple, fields["members"])]}))
    return keys
