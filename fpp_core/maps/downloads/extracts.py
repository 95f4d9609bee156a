"""Finds and downloads the smallest regional extract that holds an area. It then serves every later area in it."""

import hashlib
import json
import os
import re
import secrets
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from email.message import Message
from pathlib import Path
from typing import IO, Any
from urllib.error import HTTPError
from urllib.request import Request

import shapely

from fpp_core.base import limits
from fpp_core.base.disk import move_into_place, write_file, writing
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape
from fpp_core.base.json_text import to_json
from fpp_core.base.progress import Watch
from fpp_core.maps.downloads.cache import cache_file, cache_folder, is_fresh
from fpp_core.maps.downloads.servers import TRIES, Server, timeout_s

GEOFABRIK, BBBIKE = "https://download.geofabrik.de", "https://download.bbbike.org"


@dataclass(frozen=True)
class Extract:
    """A region's map file that a server offers."""

    name: str
    source: str  # who serves it
    url: str
    size: int  # in bytes
    outline: str  # WKT

    @property
    def file(self) -> Path:
        """Its path in the cache, whether or not it has been downloaded."""
        return cache_file(self.url, "", "region.osm.pbf")

    @property
    def megabytes(self) -> str:
        """Its size in words, such as "12 MB"."""
        return f"{max(1, self.size / limits.MB):,.0f} MB"


def extract_server() -> Server | None:
    """Return the server of extracts, or None where they are turned off.

    Whoever has named an Overpass server of their own, and no other, keeps to it.
    """
    default = "" if os.environ.get("FPP_OVERPASS_URL") else GEOFABRIK
    url = os.environ.get("FPP_EXTRACTS_URL", default)
    if not url:
        return None
    return Server("server of regional maps", "FPP_EXTRACTS_URL", url.rstrip("/"), min(timeout_s(), 60))


def kept_extract(area: Shape) -> Extract | None:
    """Return the smallest extract in the cache that holds the area, and is fresh and whole."""
    kept = []
    for label in cache_folder().glob("*.region.json"):
        with suppress(OSError, ValueError, TypeError):
            extract = Extract(**json.loads(label.read_bytes()))
            if (
                is_fresh(extract.file)
                and extract.file.stat().st_size == extract.size
                and shapely.from_wkt(extract.outline).covers(area)
            ):
                kept.append(extract)
    return min(kept, key=lambda extract: extract.size, default=None)


def smallest_extract(server: Server, area: Shape, _: Watch) -> Extract | None:
    """Return the smallest extract on offer that holds the area, of those within the limit on map files."""
    import pyrosm  # slow to import, and so only in the child that looks

    opener = _Opener(replace(server, timeout_s=min(server.timeout_s, 10)))
    index_folder = cache_file(server.url, "", "index")
    with warnings.catch_warnings(action="ignore"), writing(index_folder):
        found = pyrosm.find_extracts(area, contains_only=True, directory=index_folder, opener=opener, progress=False)
    for row in found.dropna(subset="bytes").itertuples():
        url = opener.address(row.url)
        if url and row.bytes <= limits.MAP_FILE.most * limits.MB:
            source = row.provider if url == row.url else "your server"
            return Extract(name=row.name, source=source, url=url, size=int(row.bytes), outline=row.geometry.wkt)
    return None


class _Opener:
    """Sends pyrosm's requests for sizes, but only to servers whose terms docs/team.md states, or only to a mirror."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._silent: set[str] = set()  # hosts that have failed, and are not asked again

    def address(self, url: str) -> str | None:
        """Return the address at which we may ask for a file of pyrosm's list, or None if there is none."""
        if url.startswith(GEOFABRIK + "/"):
            return self._server.url + url.removeprefix(GEOFABRIK)
        return url if url.startswith(BBBIKE + "/") and self._server.url == GEOFABRIK else None

    def open(self, request: Request, timeout: float) -> Any:
        url = self.address(request.full_url)
        if url and request.host not in self._silent:
            try:
                response = self._server.send("HEAD", url, allow_redirects=True)
                if response.ok:
                    return response
            except FppError:
                self._silent.add(request.host)
        # pyrosm does not repeat a request after this error, and falls back on the size that it has on record.
        raise HTTPError(request.full_url, 404, "not available", Message(), None)


def draft_of(extract: Extract) -> Path:
    """Return a new path for the extract while it is being downloaded."""
    return extract.file.with_suffix(f".{secrets.token_hex(4)}.part")


def fetch_extract(server: Server, extract: Extract, draft: Path, watch: Watch) -> None:
    """Download an extract to `draft`, check it, and move it into the cache with a label that describes it."""
    if kept_extract(shapely.from_wkt(extract.outline)):  # another planner's download has brought it meanwhile
        return
    with writing(draft):
        with draft.open("w+b") as file:
            url = _stream(server, extract, file, watch)
            size = file.tell()
            file.seek(0)
            head = file.peek(32)[:32]
            digest = hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()
        if b"OSMHeader" not in head or _checksum(server, url) not in (None, digest):
            raise server.failure("sent a file that is damaged, or no map")
        move_into_place(draft, extract.file)
    write_file(cache_file(extract.url, "", "region.json"), to_json(replace(extract, size=size)))


def _stream(server: Server, extract: Extract, file: IO[bytes], watch: Watch) -> str:
    """Download the extract into the file, and go on where a connection broke.

    Return the address to which the server redirected, which names the day's file.
    """
    url = extract.url
    resume_headers: dict[str, str] = {}
    for tried in range(1, TRIES + 1):
        response = server.ask("GET", url, watch, stream=True, headers=resume_headers)
        if response.status_code != 206:  # the whole file
            file.seek(0)
            file.truncate()
        try:
            with server.failures():
                _append(response, extract, file, watch)
            break
        except FppError:
            if tried == TRIES or watch.stopped:
                raise
        url, version = response.url, response.headers.get("ETag")
        resume_headers = {"Range": f"bytes={file.tell()}-", "If-Range": version} if version else {}
    return response.url


def _append(response: Any, extract: Extract, file: IO[bytes], watch: Watch) -> None:
    """Write the response's body to the file, and report the progress."""
    for chunk in response.iter_content(1 << 16):  # it raises where fewer bytes come than were announced
        file.write(chunk)
        megabytes = file.tell() / limits.MB
        limits.MAP_FILE.check(megabytes, "The regional map")
        watch.step(file.tell() / extract.size, f"Downloading {extract.name}: {megabytes:,.0f} of {extract.megabytes}")


def _checksum(server: Server, url: str) -> str | None:
    """Return the MD5 that the server states beside a file, as Geofabrik does, or None."""
    with suppress(FppError):
        response = server.send("GET", url + ".md5")
        if response.ok and (stated := re.match(r"[0-9a-f]{32}\b", response.text)):
            return stated[0]
    return None
