"""Recognises and checks an analyst's data frames, without the cost of importing pandas."""

import sys
from typing import Any

import numpy as np
import shapely

from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.notes import Kind

Frame = Any  # a pandas DataFrame, a GeoDataFrame or a GeoSeries
DEGREES = "EPSG:4326"
MOST_DEGREES = 540  # a wrapped world map gives longitudes past 180


def is_frame(given: object) -> bool:
    """Tell whether something is a data frame of any kind. Whoever has one has imported pandas already."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and (isinstance(given, pandas.DataFrame) or has_shapes(given))


def has_shapes(given: Any) -> bool:
    """Tell whether something is a GeoSeries, or a GeoDataFrame with a geometry column."""
    geopandas = sys.modules.get("geopandas")
    if geopandas is None:
        return False
    if isinstance(given, geopandas.GeoDataFrame):
        return given.active_geometry_name in given.columns
    return isinstance(given, geopandas.GeoSeries)


def require_rows(frame: Frame, holds: str) -> None:
    """Refuse a frame without rows. `holds` names what its rows should be, such as "stations"."""
    if not len(frame):
        raise FppError(f"The {type(frame).__name__} of {holds} is empty.", "Give one with at least one row.")


def located_shapes(frame: Frame, holds: str, crs: str | None = None) -> Any:
    """Return a frame's shapes as a GeoSeries with a coordinate system. `crs` stands in where it names none."""
    subject = f"The {type(frame).__name__} of {holds}"
    require_rows(frame, holds)
    if not has_shapes(frame):
        raise FppError(f"{subject} has no geometry column.", "Give a GeoDataFrame, or call set_geometry on it.")
    shapes = frame.geometry
    if shapes.crs is None and crs is None:
        raise FppError(f"{subject} has no coordinate system (CRS).", "Give it one with set_crs, such as set_crs(4326).")
    if shapes.crs is None:
        with unreadable_as(
            f"There is no coordinate system {crs}.", "Give an EPSG code, such as EPSG:25832.", Kind.BAD_INPUT
        ):
            shapes = shapes.set_crs(crs)
    corners = shapely.get_coordinates(shapes.to_numpy())
    if not len(corners):
        raise FppError(f"{subject} has only empty geometries.", "Give its rows their points or polygons.")
    if shapes.crs.is_geographic and np.median(np.abs(corners).max(axis=1)) > MOST_DEGREES:
        raise FppError(
            f"{subject} says that it is in degrees, but has coordinates such as {corners[0, 0]:.0f}, "
            f"{corners[0, 1]:.0f}.",
            "Name its true coordinate system with set_crs(..., allow_override=True).",
        )
    return shapes


def in_degrees(shapes: Any, holds: str) -> Any:
    """Return a GeoSeries in longitude and latitude."""
    with unreadable_as(
        f"The coordinate system of the {holds} cannot be converted to longitude and latitude.",
        "Give one that says where on Earth they lie, with set_crs(..., allow_override=True).",
        Kind.BAD_INPUT,
    ):
        return shapes.to_crs(DEGREES)
