"""Polygons from users' files, in degrees: areas, no-go zones and districts."""

import numpy as np
import shapely

from fpp_core.base.arrays import Objects
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, make_area, polygons_in
from fpp_core.inputs.crs import CrsNeededError, LatLon, looks_projected, to_degrees
from fpp_core.tables.table import Table


def polygons_of(table: Table) -> Objects | None:
    """Each row's polygon or None, in the file's own coordinates; from shapes or a column of WKT."""
    shapes = np.array(table.shapes or [None] * len(table.rows), dtype=object)
    for column in [] if table.shapes else table.columns:
        if any(cell.upper().startswith(("POLYGON", "MULTIPOLYGON")) for cell in table.cells(column)[:20]):
            shapes = shapely.from_wkt(table.cells(column), on_invalid="ignore")
    polygonal = [bool(polygons_in(shape)) and np.isfinite(shapely.get_coordinates(shape)).all() for shape in shapes]
    return np.where(polygonal, shapes, None) if any(polygonal) else None  # type: ignore[call-overload]


def shapes_in_degrees(shapes: Objects, name: str, crs: str | None, near: LatLon | None) -> Objects:
    corners = shapely.get_coordinates(shapes)
    projected = looks_projected(corners / 4)  # a wrapped world map gives longitudes past 360
    if projected and crs in (None, "EPSG:4326"):
        raise CrsNeededError(name, corners, near)
    if crs:
        shapes = shapely.transform(shapes, to_degrees(crs))
    corners = shapely.get_coordinates(shapes)
    if not (np.isfinite(corners).all() and (np.abs(corners[:, 1]) <= 90).all()):
        raise FppError(f"The coordinates of {name} lie off the globe. Check their order and their system.")
    return shapes


def area_of(table: Table, crs: str | None, near: LatLon | None) -> Shape:
    return make_area(polygons_in_degrees(table, crs, near))


def polygons_in_degrees(table: Table, crs: str | None, near: LatLon | None) -> Objects:
    """For each row; None where it has no polygon, which goes into the table's notes."""
    shapes = polygons_of(table)
    if shapes is None:
        raise FppError(f"{table.name} holds no polygon. Give an outline, not points or lines.")
    if others := int(shapely.is_missing(shapes).sum()):
        table.notes.append(f"{others:,} of the {len(shapes):,} entries of {table.name} are no polygons; ignored.")
    projected = looks_projected(shapely.get_coordinates(shapes) / 4)
    return shapes_in_degrees(shapes, table.name, table.crs or (crs if projected else None), near)
