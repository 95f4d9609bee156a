"""KML placemarks."""

import re
from contextlib import suppress
from typing import Any

import shapely

from fpp_core.base.errors import FppError
from fpp_core.tables.table import Table, from_records


def read_kml(root: Any, name: str) -> Table:
    """Return a table with a row for each placemark below the document's root element."""
    placemarks = root.findall(".//{*}Placemark")
    if not placemarks:
        raise FppError(f"{name} is KML without placemarks, and links are not followed.", "Export the data itself.")
    table = from_records(name, [_fields(placemark) for placemark in placemarks], "placemark")
    table.shapes = [_shape(placemark) for placemark in placemarks]
    table.crs = "EPSG:4326"
    return table


def _fields(placemark: Any) -> dict[str, object]:
    """Return a placemark's name, its address and its extended data."""
    fields = {tag: placemark.findtext("{*}" + tag) for tag in ("name", "address")}
    fields |= {data.get("name", ""): data.findtext("{*}value") for data in placemark.findall(".//{*}Data")}
    fields |= {data.get("name", ""): data.text for data in placemark.findall(".//{*}SimpleData")}
    return {key: value for key, value in fields.items() if value is not None}


def _shape(placemark: Any) -> Any:
    """Return a placemark's points, lines and polygons as one shape, or None if one of them is broken."""
    with suppress(Exception):  # its row is reported as having no position
        parts = [shapely.Point(_corners(point)[0]) for point in placemark.findall(".//{*}Point")]
        parts += [shapely.LineString(_corners(line)) for line in placemark.findall(".//{*}LineString")]
        for polygon in placemark.findall(".//{*}Polygon"):
            holes = [_corners(hole) for hole in polygon.findall("{*}innerBoundaryIs/{*}LinearRing")]
            parts.append(shapely.Polygon(_corners(polygon.find("{*}outerBoundaryIs")), holes))
        if all(part.geom_type == "Point" for part in parts):
            return shapely.MultiPoint(parts)
        return shapely.GeometryCollection(parts) if len(parts) > 1 else parts[0]
    return None


def _corners(element: Any) -> list[tuple[float, ...]]:
    """Return the longitude and latitude of each corner, without its height."""
    corners = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "").split()
    return [tuple(map(float, corner.split(",")[:2])) for corner in corners]
