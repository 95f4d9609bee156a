"""Overpass and Nominatim on loopback, with the ways in which they fail."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlparse

from shapely.geometry import mapping

from tests.support.towns import rectangle


class MockOsm:
    def __init__(self, town):
        self.town, self.faults, self.requests = town, [], []
        self.closing, self.asked = threading.Event(), threading.Event()
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                query = parse_qs(urlparse(self.path).query)["q"][0]
                mock.answer(self, query, mock.places(query))

            def do_POST(self):
                query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
                mock.answer(self, query, {"version": 0.6, "elements": mock.elements(query)})

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        url = f"http://127.0.0.1:{self.server.server_port}"
        self.settings = {"FPP_OVERPASS_URL": f"{url}/api", "FPP_NOMINATIM_URL": url, "no_proxy": "127.0.0.1"}

    def places(self, query):
        area = rectangle(-50, -50, 1250, 1250)
        west, south, east, north = area.bounds
        place = {"display_name": query, "importance": 0.5, "lat": str(south), "lon": str(west)}
        place |= {"boundingbox": [str(side) for side in (south, north, west, east)], "geojson": mapping(area)}
        return [] if query == "Nowhere" else [place]

    def elements(self, query):
        streets = "building" not in query

        def asked_for(element):
            wanted = (re.search(rf"""\[.{key}.(=.{value}.)?\]""", query) for key, value in element["tags"].items())
            return "highway" in element["tags"] and element["type"] == "way" if streets else any(wanted)

        ways = [way for way in self.town.ways if asked_for(way)]
        used = {node for way in ways for node in way["nodes"]}
        nodes = [e for e in self.town.elements() if e["type"] == "node" and (e["id"] in used or asked_for(e))]
        return nodes + ways + ([] if streets else self.town.relations)

    def answer(self, handler, query, document):
        self.requests.append((query, handler.headers["User-Agent"]))
        self.asked.set()
        fault = self.faults.pop(0) if self.faults else None
        if fault == "stall":
            self.closing.wait(60)
            return
        if fault == "remark":
            document["remark"] = "runtime error: Query timed out"
        if fault == "empty":
            document["elements"] = []
        body = b"" if fault == "blank" else json.dumps(document).encode()
        handler.send_response(fault if isinstance(fault, int) else 200)
        handler.send_header("Retry-After", "0")
        handler.send_header("Content-Length", str(len(body)))
        handler.end_headers()
        handler.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()
