"""Planning areas: mended, measured and widened in metres."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from fpp_core.base import limits
from fpp_core.base.earth import Plane
from fpp_core.base.errors import FppError

Shape = Any  # a Shapely geometry; Shapely ships no types


def polygons_in(shape: Shape) -> list[Shape]:
    if shape is None or shape.is_empty:
        return []
    if shape.geom_type == "Polygon":
        return [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in polygons_in(part)]


def mended(shapes: Any) -> Any:
    """Valid, flat shapes. An outline that crosses itself keeps all that it encloses."""
    return shapely.make_valid(shapely.force_2d(shapes), method="structure", keep_collapsed=False)


def make_area(shapes: Iterable[Shape]) -> Shape:
    """One valid area from polygons in degrees, which may overlap or lie on a wrapped copy of the world."""
    parts = []
    for polygon in (polygon for shape in shapes for polygon in polygons_in(shape)):
        west, south, east, north = polygon.bounds
        if not (np.isfinite(shapely.get_coordinates(polygon)).all() and -90 <= south <= north <= 90):
            raise FppError("The area's coordinates are not longitude and latitude. Name its coordinate system.")
        shift = -360 * round((west + east) / 720)
        if west + shift < -180 or east + shift > 180:
            raise FppError("The area crosses the 180th meridian. Plan each side by itself.")
        parts += polygons_in(mended(translate(polygon, shift)))
    if not parts:
        raise FppError("The area encloses nothing. Give a polygon, not points or lines.")
    return shapely.union_all(parts)


def plane_of(shape: Shape) -> Plane:
    west, south, east, north = shape.bounds
    return Plane((west + east) / 2, (south + north) / 2)


def square_km(shape: Shape) -> float:
    return float(shapely.transform(shape, plane_of(shape).to_metres).area) / 1e6


def check_size(area: Shape) -> None:
    limits.AREA.check(square_km(area), f"The area of {square_km(area):,.0f} km²")


def widened(area: Shape, metres: float) -> Shape:
    plane = plane_of(area)
    return shapely.transform(shapely.transform(area, plane.to_metres).buffer(metres), plane.to_degrees)


def inside(area: Shape, lon: Any, lat: Any) -> Any:
    shapely.prepare(area)
    return shapely.intersects_xy(area, lon, lat)


def as_geojson(geometry: Any) -> dict[str, Any]:
    """In plain lists, so that it equals itself after it has been stored."""
    return json.loads(json.dumps(getattr(geometry, "__geo_interface__", geometry)))
