"""Looks a name up with Nominatim, and tells which of its hits a planner most likely means."""

import json
import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import shapely

from fpp_core.base.disk import write_file
from fpp_core.base.earth import metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, mended, polygons_in, square_km
from fpp_core.base.json_text import to_json
from fpp_core.base.notes import Note, fact
from fpp_core.base.progress import Watch
from fpp_core.base.wording import quoted
from fpp_core.maps.downloads.cache import cache_file, is_fresh
from fpp_core.maps.downloads.languages import accept_language
from fpp_core.maps.downloads.servers import Server, in_turn, timeout_s

MOST_HITS = 10
SAME_PLACE_M = 20_000
_SETTLEMENTS = {
    "city", "town", "village", "hamlet", "municipality",
    "borough", "city district", "suburb", "quarter", "neighbourhood",
}  # fmt: skip
_REGIONS = {"county", "district", "state district", "province", "region", "state", "administrative", "island"}
_searching = threading.Lock()


@dataclass(frozen=True)
class Place:
    """One hit of a search."""

    name: str  # as Nominatim gives it: the place, and then its regions, with commas between them
    kind: str  # such as town, county or school
    lat: float
    lon: float
    area: Shape | None  # None for a place that is only a point
    local_name: str = ""  # as it is called there, whatever the language of `name`

    @property
    def short_name(self) -> str:
        """The name without its county and country."""
        return self.name.partition(", ")[0]

    @property
    def regions(self) -> str:
        """The rest of the name, which tells where it is."""
        return self.name.partition(", ")[2]

    @property
    def details(self) -> str:
        """Its kind and size in words, such as "town, 12.5 km²"."""
        if self.area is None:
            return f"{self.kind}, only a point"
        size = square_km(self.area)
        if size >= 100:
            return f"{self.kind}, {size:,.0f} km²"
        decimals = 1 if size >= 1 else 2
        return f"{self.kind}, {size:.{decimals}f} km²"

    def holds(self, other: "Place") -> bool:
        """Tell whether the other's point lies within this one's boundary."""
        return self.area is not None and bool(shapely.intersects_xy(self.area, other.lon, other.lat))

    def is_named_like(self, other: "Place") -> bool:
        """Tell whether the two have the same name, also where the map has a translation for only one of them."""
        return self.short_name == other.short_name or (self.local_name != "" and self.local_name == other.local_name)

    def __str__(self) -> str:
        return f"{quoted(self.name, 90)} ({self.details})"


def find_places(query: str, watch: Watch, languages: str = "") -> list[Place]:
    """Return at least one place, the likeliest first.

    Names are in `languages`, a list such as `de-AT,en`, where the map has them. The default is the system's language.
    """
    query = " ".join(query.split())
    if not query:
        raise FppError("The place name is empty.", "Type a town or district, such as “Aachen, Germany”.")
    url = os.environ.get("FPP_NOMINATIM_URL") or "https://nominatim.openstreetmap.org"
    server = Server("place search", "FPP_NOMINATIM_URL", url.rstrip("/"), min(timeout_s(), 30))
    languages = accept_language(languages)
    path = cache_file(url, f"{languages} {query}", "hits.json")
    with suppress(OSError, ValueError, LookupError, TypeError):  # a damaged one is asked for again
        if is_fresh(path):
            return _likeliest_first([*map(_place, json.loads(path.read_bytes()))])
    watch.step(0, "Looking up the place")
    hits = in_turn(_searching, _search, (server, query, languages), watch)
    if not hits:
        raise FppError(f"No place is called {quoted(query)}.", "Check the spelling, add the country, or draw the area.")
    with suppress(FppError):  # the hits are good without a cache
        write_file(path, to_json(hits))
    return _likeliest_first([*map(_place, hits)])


def pick_place(query: str, pick: int | None, watch: Watch) -> tuple[Place, list[Note]]:
    """Return one hit, which must have an outline, and notes that name it and the others.

    `pick` is its number, from 1. The default is the likeliest.
    """
    places = find_places(query, watch)
    picked = 1 if pick is None else pick
    others = [f"--pick {number} is {place}." for number, place in enumerate(places, 1) if number != picked]
    if not 1 <= picked <= len(places):
        raise FppError(f"There is no hit {picked} for {quoted(query)}.", " ".join(others))
    place = places[picked - 1]
    if place.area is None:
        raise FppError(
            f"{quoted(place.name, 90)} ({place.kind}) is only a point in the map, at {place.lat:.4f}, {place.lon:.4f}.",
            " ".join(["Give its outline with --area, or draw it in the app.", *others]),
        )
    return place, [fact(f"The area is {place}."), *map(fact, others)]


def _search(server: Server, query: str, languages: str, watch: Watch) -> list[dict[str, Any]]:
    """Ask Nominatim, and return its hits as it gives them."""
    started = time.monotonic()
    asking = {"q": query, "format": "jsonv2", "polygon_geojson": 1, "polygon_threshold": 0.00005, "limit": MOST_HITS}
    asking |= {"accept-language": languages, "namedetails": 1}
    response = server.ask("GET", f"{server.url}/search", watch, params=asking)
    time.sleep(max(0.0, started + 1 - time.monotonic()))  # its policy allows one request a second
    with server.failures():
        return [hit for hit in response.json() if _place(hit)]  # what cannot be read must not reach the cache


def _place(hit: dict[str, Any]) -> Place:
    """Return one of Nominatim's hits as a place."""
    kind = hit.get("type")
    # `addresstype` calls a town's boundary a town, but a school only an amenity.
    if hit.get("category", hit.get("class")) in ("boundary", "place"):
        kind = hit.get("addresstype") or kind
    parts = polygons_in(mended(shapely.geometry.shape(hit["geojson"]))) if "geojson" in hit else []
    return Place(
        name=str(hit["display_name"]),
        kind=str(kind or "place").replace("_", " "),
        lat=float(hit["lat"]),
        lon=float(hit["lon"]),
        area=shapely.union_all(parts) if parts else None,
        local_name=str((hit.get("namedetails") or {}).get("name", "")),
    )


def _likeliest_first(places: list[Place]) -> list[Place]:
    """Return the places in the order in which a planner probably means them.

    The server's first hit tells where. There, a town goes before its county, and both before its school.
    """
    top = places[0]
    points = [place for place in places if place.kind in _SETTLEMENTS and place.area is None]

    def rank(place: Place) -> int:
        if not top.holds(place) and metres_between(place.lon, place.lat, top.lon, top.lat) > SAME_PLACE_M:
            return 5
        if place.kind in _SETTLEMENTS:
            return 2 if place.area is None else 0
        if place.kind in _REGIONS:  # a city that is its own county may have its boundary only as that
            return 1 if any(point.is_named_like(place) and place.holds(point) for point in points) else 3
        return 4

    return sorted(places, key=rank)
