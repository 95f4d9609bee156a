"""Overpass's answers and OpenStreetMap's XML as a list of places."""

from contextlib import suppress
from typing import Any

import shapely

from fpp_core.base.notes import doubt
from fpp_core.base.wording import count
from fpp_core.tables.table import Table, from_records

Element = dict[str, Any]


def read_elements(elements: list[Element], name: str) -> Table:
    """A way's corners and a relation's members only give it its shape."""
    known: dict[tuple[str, int], Element] = {}
    for element in elements:  # one may come twice, with and without its tags
        known.setdefault((element["type"], element["id"]), {}).update(element)
    parts = {part for element in known.values() for part in _parts(element)}
    places = [one for key, one in known.items() if key not in parts or "amenity" in one.get("tags", ())]
    table = from_records(name, [{**one.get("tags", {}), "osm_id": one["id"]} for one in places], "element")
    table.shapes, table.crs = [_shape(one, known) for one in places], "EPSG:4326"
    if left := len(known) - len(places):
        table.notes.append(doubt(f"Only parts of outlines, and not read by themselves: {count(left, 'element')}."))
    return table


def _parts(element: Element) -> list[tuple[str, int]]:
    members = [(member["type"], member["ref"]) for member in element.get("members", ())]
    return [("node", node) for node in element.get("nodes", ())] + members


def _shape(element: Element, known: dict[tuple[str, int], Element]) -> Any:
    with suppress(Exception):  # without its parts, its centre or its box will do
        if element["type"] == "way":
            line = _line(element, known)
            return shapely.Polygon(line) if line.is_closed else line
        if element["type"] == "relation":
            ways = (known.get(("way", one["ref"]), one) for one in element["members"] if one["type"] == "way")
            if area := shapely.build_area(shapely.union_all([_line(way, known) for way in ways])):
                return area
    with suppress(Exception):  # its row is reported as having no position
        if box := "center" not in element and element.get("bounds"):
            return shapely.box(*(float(box[side]) for side in ("minlon", "minlat", "maxlon", "maxlat"))).centroid
        return shapely.Point([float(element.get("center", element)[axis]) for axis in ("lon", "lat")])
    return None


def _line(way: Element, known: dict[tuple[str, int], Element]) -> Any:
    corners = way.get("geometry") or [known["node", node] for node in way["nodes"]]
    return shapely.LineString([(float(corner["lon"]), float(corner["lat"])) for corner in corners])
