"""Coordinate systems: converting from one, and finding the one that a table names."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager

import numpy as np
import pyproj
import shapely

from fpp_core.base.arrays import Floats
from fpp_core.base.errors import unreadable_as
from fpp_core.base.notes import Kind
from fpp_core.base.wording import quoted
from fpp_core.tables.table import Table, key

LatLon = tuple[float, float]


# The EPSG codes of systems that headers call by a short name.
_SHORT_NAMES = {
    "lv95": 2056, "ekoord": 2056, "lv03": 21781, "l93": 2154, "lambert93": 2154, "lambert72": 31370, "lb72": 31370,
    "lambert2008": 3812, "osgb": 27700, "webmercator": 3857, "laea": 3035, "sweref99tm": 3006, "tm35fin": 3067,
}  # fmt: skip


def named_in(table: Table, headers: list[str]) -> str | None:
    """Return the system that the coordinates' headers name, or that a column such as `srid` gives for all rows."""
    for header in headers:
        if code := re.search(r"(?i)(?:epsg\W?|^[xy][_ (]+)(?!20[12]\d\b)(\d{4,5})(?!\d)", header):
            return f"EPSG:{code[1]}"
        if known := [code for name, code in _SHORT_NAMES.items() if name in key(header)]:
            return f"EPSG:{known[0]}"
    for column in table.columns:
        if key(column) not in ("crs", "srid", "srs", "epsg", "wkid"):
            continue
        values = set(table.cells(column)) - {""}
        if len(values) == 1:
            code = re.search(r"\d{4,5}$", values.pop())
            return f"EPSG:{code[0]}" if code else None
    return None


def is_at_home(xy: tuple[float, float], crs: str) -> bool:
    """Tell whether a point lies where the system is meant to be used, in either order of its coordinates."""
    region = _system(crs).area_of_use
    lon, lat = to_degrees(crs)(np.array([xy, xy[::-1]])).T
    return not region or bool(shapely.intersects_xy(shapely.box(*region.bounds).buffer(1), lon, lat).any())


def looks_projected(xy: Floats) -> bool:
    """Tell whether most points have a coordinate that is too large for degrees."""
    return bool(len(xy)) and bool((np.abs(xy).max(axis=1) > 360).mean() > 0.5)


def to_degrees(crs: str) -> Callable[[Floats], Floats]:
    """Return a function from rows of x, y (east first) to rows of longitude, latitude."""
    with _unknown(crs):
        transformer = pyproj.Transformer.from_crs(_system(crs), "EPSG:4326", always_xy=True)
    return lambda xy: np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))


def in_both_orders(xy: Floats, crs: str | None) -> tuple[Floats, Floats]:
    """Return points in degrees, as given and with their coordinates swapped. Without a `crs`, they are degrees."""
    if not crs:
        return xy, xy[:, ::-1]
    convert = to_degrees(crs)
    return convert(xy), convert(xy[:, ::-1])


def _system(crs: str) -> pyproj.CRS:
    """Return the system for a code or for WKT. PROJ's own syntax is refused, as it can name files."""
    with _unknown(crs):
        if code := re.fullmatch(r"\s*(EPSG|ESRI)?[:\s]*(\d+)\s*", crs, re.IGNORECASE):
            if code[2] in ("900913", "102100", "102113"):  # the old codes of Web Mercator
                return pyproj.CRS.from_authority("EPSG", 3857)
            return pyproj.CRS.from_authority((code[1] or "EPSG").upper(), code[2])
        if re.search(r"PARAMETERFILE|grids|PROJ-based|init=|file=", crs, re.IGNORECASE):
            raise ValueError("refers to a file")
        return pyproj.CRS.from_wkt(crs)


def _unknown(crs: str) -> AbstractContextManager[None]:
    """Turn whatever PROJ raises into the error for an unknown system."""
    cause = f"There is no coordinate system {quoted(crs)}."
    return unreadable_as(cause, "Give an EPSG code, such as EPSG:25832.", Kind.BAD_INPUT)
