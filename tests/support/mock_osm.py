"""Overpass, Nominatim and a server of regional extracts on loopback, with their rules and their ways to fail."""

import hashlib
import json
import math
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlparse

import shapely
from shapely.geometry import mapping

from tests.support.towns import rectangle

TOWN, COUNTY = rectangle(-50, -50, 1250, 1250), rectangle(-4000, -4000, 4000, 4000)
REGION = "/extracts/europe/germany-latest.osm.pbf"  # in which the made-up town lies
SCHOOL = rectangle(0, 0, 300, 300)
# The reasons are in the words of Overpass itself.
DISPATCHER = "open64: 0 Success /osm3s_osm_base Dispatcher_Client::request_read_and_idx::"
BUSY = {
    429: DISPATCHER + "rate_limited. Please check /api/status for the quota of your IP address.",
    504: DISPATCHER + "timeout. The server is probably too busy to handle your request.",
}
DUPLICATE = DISPATCHER + "duplicate_query"
TURNED_OFF = 504, "The dispatcher (i.e. the database management system) is turned off."
AREAS_GONE = 200, "open64: 2 No such file or directory /db/db//osm3s_areas Unix_Socket::7"


def error_page(reason):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<html><head><title>OSM3S Response</title></head><body>\n'
        "<p>The data included in this document is from www.openstreetmap.org.</p>\n"
        f'<p><strong style="color:#FF0000">Error</strong>: runtime error: {reason} </p>\n</body></html>'
    ).encode()


def hit(name, category, kind, addresstype, shape):
    middle = shape.centroid
    tags = {"display_name": name, "category": category, "type": kind, "addresstype": addresstype}
    return tags | {"lat": str(middle.y), "lon": str(middle.x), "geojson": mapping(shape)}


def translated(found, languages, with_details):
    """Name a hit as Nominatim does: in the first language that it has, else locally. Tags with digits are ignored."""
    local, translations = found["display_name"], found.pop("translations", {})
    tags = [tag for tag in languages.split(",") if re.fullmatch("[A-Za-z_-]+", tag)]
    tags += [tag.partition("-")[0] for tag in tags]
    found["display_name"] = next((translations[tag] for tag in tags if tag in translations), local)
    if with_details:
        found["namedetails"] = {"name": local} | {f"name:{tag}": name for tag, name in translations.items()}
    return found


class MockOsm:
    def __init__(self, town):
        self.town, self.faults, self.requests = town, [], []
        self.extracts = {}  # by path; others are 2 GB
        self.sizes_asked = []  # the path of each HEAD request
        self.cool_down_s, self.free_at, self.refused = 0, 0, 0  # Overpass's one slot
        self.remembered = []  # Overpass's duplicate filter: each query, and when it is forgotten
        self.without_areas = None  # or how `is_in` is refused: TURNED_OFF or AREAS_GONE
        self.retry_after_s = 0  # so that tests need not wait
        self.resumed = False
        self.closing, self.asked = threading.Event(), threading.Event()
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_HEAD(self):
                mock.sizes_asked.append(self.path)
                size = len(mock.extracts[self.path]) if self.path in mock.extracts else 2 * 10**9
                self.reply(200, b"", size)

            def do_GET(self):
                if self.path == "/api/status":
                    self.reply(200, mock.status().encode())
                elif self.path.endswith(".md5"):
                    self.reply(200, hashlib.md5(mock.extracts[self.path[:-4]]).hexdigest().encode() + b"  a.pbf")
                elif self.path.endswith(".pbf"):
                    mock.answer(self, self.path, mock.extracts[self.path])
                else:
                    asked = {name: values[0] for name, values in parse_qs(urlparse(self.path).query).items()}
                    languages = asked.get("accept-language") or self.headers.get("Accept-Language", "")
                    hits = [translated(one, languages, "namedetails" in asked) for one in mock.places(asked["q"])]
                    mock.answer(self, asked["q"], hits)

            def do_POST(self):
                query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
                if time.monotonic() < mock.free_at:
                    mock.refused += 1
                    return self.refuse(429, BUSY[429])
                if mock.is_duplicate(query):
                    return self.refuse(200, DUPLICATE)
                mock.free_at = time.monotonic() + mock.cool_down_s
                return mock.answer(self, query, {"version": 0.6, "elements": mock.elements(query)})

            def refuse(self, status, reason):
                self.reply(status, error_page(reason), kind="text/html; charset=utf-8")

            def reply(self, status, body, size=None, kind="application/octet-stream"):
                self.send_response(status)
                for name, value in {
                    "Retry-After": mock.retry_after_s,
                    "Content-Length": size or len(body),
                    "Content-Type": kind,
                    "ETag": "a",
                }.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        url = f"http://127.0.0.1:{self.server.server_port}"
        self.settings = {
            "FPP_OVERPASS_URL": f"{url}/api",
            "FPP_NOMINATIM_URL": url,
            "FPP_EXTRACTS_URL": f"{url}/extracts",
        }
        self.settings["no_proxy"] = "127.0.0.1"

    def status(self):
        left = math.ceil(self.free_at - time.monotonic())
        slot = (
            f"Slot available after: 2026-01-01T00:00:00Z, in {left} seconds." if left > 0 else "1 slots available now."
        )
        return f"Connected as: 1\nRate limit: 1\n{slot}\nCurrently running queries (pid, space limit, time limit):\n"

    def is_duplicate(self, query):
        """Overpass takes the same query three times within that query's timeout."""
        now = time.monotonic()
        if sum(earlier == query and now < until for earlier, until in self.remembered) >= 3:
            return True
        self.remembered.append((query, now + int(re.search(r"\[timeout:(\d+)\]", query)[1])))
        return False

    def let_pass(self, seconds):
        """Age the duplicate filter's memory, in place of waiting."""
        self.remembered = [(query, until - seconds) for query, until in self.remembered]

    def places(self, query):
        """As at the real server, the county is more important than its town, and a suburb is only a point."""
        school = hit(f"{query} Primary School", "amenity", "school", "amenity", SCHOOL)
        if query == "Suburb":
            return [hit(query, "place", "suburb", "suburb", SCHOOL.centroid), school]
        if query == "Athens":
            translations = {"en": "Athens", "de": "Athen", "es": "Atenas", "fr": "Athènes", "zh-Hant": "雅典"}
            return [hit("Αθήνα", "boundary", "administrative", "city", TOWN) | {"translations": translations}]
        if query == "York":
            return [
                hit(query, "boundary", "administrative", "county", TOWN),
                hit(query, "place", "city", "city", TOWN.centroid) | {"translations": {"ru": "Йорк"}},
            ]
        county = hit(f"County of {query}", "boundary", "administrative", "county", COUNTY)
        namesake = hit(f"{query}, Elsewhere", "boundary", "administrative", "city", rectangle(90_000, 0, 91_000, 900))
        town = hit(query, "boundary", "administrative", "town", TOWN)
        return [] if query == "Nowhere" else [county, namesake, school, town]

    def elements(self, query):
        """A way is found where its line meets a polygon, and by `is_in` where it lies around the point."""
        everything = self.town.elements()
        places = {one["id"]: (one["lon"], one["lat"]) for one in everything if one["type"] == "node"}
        ways = {way["id"]: way for way in self.town.ways}
        points = shapely.MultiPoint([(float(x), float(y)) for y, x in re.findall(r"is_in\((.*?),(.*?)\)", query)])

        def corners(one):
            members = (node for member in one.get("members", ()) for node in ways[member["ref"]]["nodes"])
            return [one["id"]] if one["type"] == "node" else one.get("nodes") or list(members)

        def has(one, selector):
            tags = one["tags"]
            return all(
                key in tags and (tags[key] == value if sign == "=" else re.search(value, tags[key]))
                for key, sign, value in re.findall(r'\["(.*?)"(?:([~=])"(.*?)")?\]', selector)
            )

        def shape(one):
            line = [places[node] for node in corners(one)]
            return shapely.LineString(line) if line[1:] else shapely.Point(line)

        found = []
        for kind, selector, outline in re.findall(r"(way|rel|nwr)(\[.*?\])\(poly:'(.*?)'\)", query):
            numbers = [*map(float, outline.split())]
            polygon = shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))
            found += [
                e
                for e in everything
                if kind in ("nwr", e["type"], e["type"][:3]) and has(e, selector) and polygon.intersects(shape(e))
            ]
        for selector in re.findall(r"wr\(pivot\.around\)(\[.*?\]);", query):
            found += [
                way for way in ways.values() if has(way, selector) and shapely.Polygon(shape(way)).intersects(points)
            ]
        wanted = {(one["type"], one["id"]) for one in found} | {
            ("node", node) for one in found for node in corners(one)
        }
        wanted |= {("way", member["ref"]) for one in found for member in one.get("members", ())}
        return [one for one in everything if (one["type"], one["id"]) in wanted]

    def answer(self, handler, query, document):
        self.requests.append((query, handler.headers["User-Agent"]))
        self.asked.set()
        fault = self.faults.pop(0) if self.faults else None
        if self.without_areas and "is_in" in query:
            return handler.refuse(*self.without_areas)
        if fault == "off":
            return handler.refuse(*TURNED_OFF)
        if fault == "stall":
            return self.closing.wait(60)
        if fault in ("page", 406):
            return handler.refuse(200 if fault == "page" else fault, "too busy")
        if fault in BUSY:
            return handler.refuse(fault, BUSY[fault])
        if fault == 503:
            return handler.reply(503, b"Query took too long to process.", kind="text/plain; charset=utf-8")
        if fault == "remark":
            document["remark"] = "runtime error: Query timed out"
        if fault == "empty":
            document["elements"] = []
        body = b"" if fault == "blank" else document if isinstance(document, bytes) else json.dumps(document).encode()
        if start := int(handler.headers.get("Range", "bytes=0-")[6:-1]):
            body, fault = body[start:], fault or 206
            self.resumed = True
        sent = body[: len(body) // 2] if fault in ("cut", "half") else body[:-1] + b"?" if fault == "flipped" else body
        handler.reply(fault if isinstance(fault, int) else 200, sent, len(body))
        return self.closing.wait(60 if fault == "half" else 0)

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()
