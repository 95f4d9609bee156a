"""Overpass's answers and OpenStreetMap's XML as a list of places."""

from contextlib import suppress
from typing import Any

import shapely

from fpp_core.base.notes import left_out
from fpp_core.base.wording import count
from fpp_core.tables.table import Table, from_records

Element = dict[str, Any]


def read_elements(elements: list[Element], name: str) -> Table:
    """Return a table with a row for each place. A way's corners and a relation's members only give it its shape."""
    known: dict[tuple[str, int], Element] = {}
    for element in elements:  # one may come twice, with and without its tags
        known.setdefault((element["type"], element["id"]), {}).update(element)
    parts = {part for element in known.values() for part in _parts(element)}
    places = [element for key, element in known.items() if key not in parts or "amenity" in element.get("tags", ())]
    table = from_records(name, [{**place.get("tags", {}), "osm_id": place["id"]} for place in places], "element")
    table.shapes = [_shape(place, known) for place in places]
    table.crs = "EPSG:4326"
    if unread := len(known) - len(places):
        table.notes.append(left_out(f"Only parts of outlines, and not read by themselves: {count(unread, 'element')}."))
    return table


def _parts(element: Element) -> list[tuple[str, int]]:
    """Return the type and id of each corner or member of an element."""
    members = [(member["type"], member["ref"]) for member in element.get("members", ())]
    return [("node", node) for node in element.get("nodes", ())] + members


def _shape(element: Element, known: dict[tuple[str, int], Element]) -> Any:
    """Return an element's outline, line or point, or None. `known` holds all elements by type and id."""
    with suppress(Exception):  # without its parts, its centre or its box will do
        if element["type"] == "way":
            line = _line(element, known)
            return shapely.Polygon(line) if line.is_closed else line
        if element["type"] == "relation":
            ways = (
                known.get(("way", member["ref"]), member) for member in element["members"] if member["type"] == "way"
            )
            if area := shapely.build_area(shapely.union_all([_line(way, known) for way in ways])):
                return area
    with suppress(Exception):  # its row is reported as having no position
        box = element.get("bounds")
        if box and "center" not in element:
            return shapely.box(*(float(box[side]) for side in ("minlon", "minlat", "maxlon", "maxlat"))).centroid
        return shapely.Point([float(element.get("center", element)[axis]) for axis in ("lon", "lat")])
    return None


def _line(way: Element, known: dict[tuple[str, int], Element]) -> Any:
    corners = way.get("geometry") or [known["node", node] for node in way["nodes"]]
    return shapely.LineString([(float(corner["lon"]), float(corner["lat"])) for corner in corners])
