"""Polygons from users' files, in degrees: areas, no-go zones and districts."""

import numpy as np
import shapely

from fpp_core.base.arrays import Objects
from fpp_core.base.errors import FppError
from fpp_core.base.frames import Frame, located_shapes
from fpp_core.base.geometry import Shape, make_area, polygons_in
from fpp_core.base.notes import Note, doubt
from fpp_core.inputs.crs import LatLon, looks_projected, named_in, to_degrees
from fpp_core.inputs.crs_offers import CrsNeededError
from fpp_core.inputs.positions import typical_distance
from fpp_core.tables.frames import frame_table
from fpp_core.tables.shapes import shape_columns, shape_in, stated_crs
from fpp_core.tables.table import Table, require_rows

SWAPPED_WITHIN_M = 100_000


def polygons_of(table: Table) -> Objects | None:
    """Each row's polygon or None, in the file's own coordinates; from its shapes, or from a column of them."""
    for column in [None] if table.shapes else shape_columns(table):
        shapes = map(shape_in, table.cells(column)) if column else table.shapes or ()
        if any(polygons := [*map(_polygonal, shapes)]):
            if column:
                table.crs = next(filter(None, map(stated_crs, table.cells(column))), named_in(table, [column]))
            return np.array(polygons, object)
    return None


def _polygonal(shape: Shape) -> Shape:
    """Without label points and lines."""
    if not (parts := polygons_in(shape)) or not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    return shapely.MultiPolygon(parts) if shape.geom_type == "GeometryCollection" else shape


def shapes_in_degrees(
    shapes: Objects, table: Table, crs: str | None, near: LatLon | None, notes: list[Note]
) -> Objects:
    """`crs` may be named for several files at once, so it does not move one that is in degrees."""
    corners = shapely.get_coordinates(shapes)
    projected = looks_projected(corners / 4)  # a wrapped world map gives longitudes past 360
    crs = crs if projected else table.crs
    if projected and crs in (None, "EPSG:4326"):
        raise CrsNeededError(table.name, corners, near)
    as_given, swapped = map(to_degrees(crs) if crs else np.array, (corners, corners[:, ::-1]))
    if near and typical_distance(swapped, near) < SWAPPED_WITHIN_M < typical_distance(as_given, near) / 5:
        notes.append(doubt(f"The coordinates of {table.name} were the wrong way round, and have been swapped."))
        as_given = swapped
    if not (np.isfinite(as_given).all() and (np.abs(as_given[:, 1]) <= 90).all()):
        raise FppError(f"The coordinates of {table.name} lie off the globe. Check their order and their system.")
    return shapely.set_coordinates(shapely.force_2d(shapes), as_given)


def area_of(table: Table, crs: str | None, near: LatLon | None) -> Shape:
    return make_area(polygons_in_degrees(table, crs, near))


def area_of_frame(frame: Frame) -> tuple[Shape, str, list[Note]]:
    """Return the area that a GeoDataFrame's polygons cover, its name where it is one named row, and notes."""
    located_shapes(frame, "the area")  # so that a frame without a geometry column is told so
    table = frame_table(frame, "the area")
    area = area_of(table, None, None)
    is_named = len(table.rows) == 1 and "name" in table.columns
    return area, table.cells("name")[0] if is_named else "", table.notes


def polygons_in_degrees(table: Table, crs: str | None, near: LatLon | None) -> Objects:
    """For each row; None where it has no polygon, which goes into the table's notes."""
    require_rows(table)
    shapes = polygons_of(table)
    if shapes is None:
        raise FppError(f"{table.name} holds no polygon. Give an outline, not points or lines.")
    if others := int(shapely.is_missing(shapes).sum()):
        table.notes.append(
            doubt(f"{others:,} of the {len(shapes):,} entries of {table.name} are no polygons; ignored.")
        )
    return shapes_in_degrees(shapes, table, table.crs or crs, near, table.notes)
