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
    """Return the polygons that a geometry holds at any depth, without its points and lines."""
    if shape is None or shape.is_empty:
        return []
    if shape.geom_type == "Polygon":
        return [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in polygons_in(part)]


def mended(shapes: Any) -> Any:
    """Return a shape, or an array of shapes, valid and flat. An outline that crosses itself keeps all it encloses."""
    return shapely.make_valid(shapely.force_2d(shapes), method="structure", keep_collapsed=False)


def make_area(shapes: Iterable[Shape]) -> Shape:
    """Return one valid area from polygons in degrees, which may overlap or lie on a wrapped copy of the world."""
    parts = []
    for shape in shapes:
        for polygon in polygons_in(shape):
            parts += polygons_in(mended(_unwrapped(polygon)))
    if not parts:
        raise FppError("The area encloses nothing.", "Give a polygon, not points or lines.")
    return shapely.union_all(parts)


def _unwrapped(polygon: Shape) -> Shape:
    """Return the polygon with longitudes from -180 to 180. A web map repeats the world to its left and right."""
    west, south, east, north = polygon.bounds
    if not (np.isfinite(shapely.get_coordinates(polygon)).all() and -90 <= south <= north <= 90):
        raise FppError("The area's coordinates are not longitude and latitude.", "Name its coordinate system.")
    middle = (west + east) / 2
    shift = -360 * round(middle / 360)
    if west + shift < -180 or east + shift > 180:
        raise FppError("The area crosses the 180th meridian.", "Plan each side by itself.")
    return translate(polygon, shift)


def plane_of(shape: Shape) -> Plane:
    """Return the projection to metres that is centred on the shape."""
    west, south, east, north = shape.bounds
    return Plane((west + east) / 2, (south + north) / 2)


def square_km(shape: Shape) -> float:
    """Return the area of a shape that is given in degrees."""
    return float(shapely.transform(shape, plane_of(shape).to_metres).area) / 1e6


def check_size(area: Shape) -> None:
    """Raise an error if the area is too large to plan."""
    size = square_km(area)
    limits.AREA.check(size, f"The area of {size:,.0f} km²")


def widened(area: Shape, metres: float) -> Shape:
    """Return the area with a margin of so many metres around it."""
    plane = plane_of(area)
    return shapely.transform(shapely.transform(area, plane.to_metres).buffer(metres), plane.to_degrees)


def inside(area: Shape, lon: Any, lat: Any) -> Any:
    """Tell for each point whether it lies in the area or on its outline."""
    shapely.prepare(area)
    return shapely.intersects_xy(area, lon, lat)


def as_geojson(geometry: Any) -> dict[str, Any]:
    """Return a geometry as GeoJSON in plain lists, so that it equals itself after it has been stored."""
    return json.loads(json.dumps(getattr(geometry, "__geo_interface__", geometry)))
