"""Polygons from users' files, in degrees: areas, no-go zones and districts."""

import numpy as np
import shapely

from fpp_core.base.arrays import Objects
from fpp_core.base.errors import FppError
from fpp_core.base.frames import Frame, located_shapes
from fpp_core.base.geometry import Shape, make_area, polygons_in
from fpp_core.base.notes import Note, assumption, left_out
from fpp_core.base.wording import listed
from fpp_core.inputs.crs import LatLon, in_both_orders, looks_projected, named_in
from fpp_core.inputs.crs_offers import CrsNeededError
from fpp_core.inputs.positions import typical_distance
from fpp_core.tables.frames import frame_table
from fpp_core.tables.shapes import first_stated_crs, shape_columns, shape_in
from fpp_core.tables.table import Table, require_rows

SWAPPED_WITHIN_M = 100_000


def polygons_of(table: Table) -> Objects | None:
    """Return each row's polygon or None, in the file's own coordinates. Return None if no row has one.

    They come from the table's shapes, or else from a column of shapes, which then also sets the table's `crs`.
    """
    if table.shapes:
        polygons = [_polygonal(shape) for shape in table.shapes]
        return np.array(polygons, object) if any(polygons) else None
    for column in shape_columns(table):
        cells = table.cells(column)
        polygons = [_polygonal(shape_in(cell)) for cell in cells]
        if any(polygons):
            table.crs = first_stated_crs(cells) or named_in(table, [column])
            return np.array(polygons, object)
    return None


def _polygonal(shape: Shape) -> Shape:
    """Return a shape without its label points and lines, or None if it has no sound polygon."""
    parts = polygons_in(shape)
    if not parts or not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    return shapely.MultiPolygon(parts) if shape.geom_type == "GeometryCollection" else shape


def shapes_in_degrees(
    shapes: Objects, table: Table, crs: str | None, near: LatLon | None, notes: list[Note]
) -> Objects:
    """Return a table's shapes in degrees, swapped if only that puts them `near` the area. This adds to `notes`.

    `crs` may be named for several files at once, so it does not move one that is in degrees.
    """
    corners = shapely.get_coordinates(shapes)
    projected = looks_projected(corners / 4)  # a wrapped world map gives longitudes past 360
    if not projected:
        crs = table.crs
    if projected and crs in (None, "EPSG:4326"):
        raise CrsNeededError(table.name, corners, near)
    as_given, swapped = in_both_orders(corners, crs)
    if near and typical_distance(swapped, near) < SWAPPED_WITHIN_M < typical_distance(as_given, near) / 5:
        notes.append(assumption(f"The coordinates of {table.name} were the wrong way round, and have been swapped."))
        as_given = swapped
    if not (np.isfinite(as_given).all() and (np.abs(as_given[:, 1]) <= 90).all()):
        raise FppError(f"The coordinates of {table.name} lie off the globe.", "Check their order and their system.")
    return shapely.set_coordinates(shapely.force_2d(shapes), as_given)


def area_of(table: Table, crs: str | None, near: LatLon | None) -> Shape:
    """Return the area that a table's polygons cover together."""
    return make_area(polygons_in_degrees(table, crs, near))


def area_of_frame(frame: Frame) -> tuple[Shape, str, list[Note]]:
    """Return the area that a GeoDataFrame's polygons cover, its name where it is one named row, and notes."""
    located_shapes(frame, "the area")  # so that a frame without a geometry column is told so
    table = frame_table(frame, "the area")
    area = area_of(table, crs=None, near=None)
    is_named = len(table.rows) == 1 and "name" in table.columns
    name = table.cells("name")[0] if is_named else ""
    return area, name, table.notes


def polygons_in_degrees(table: Table, crs: str | None, near: LatLon | None) -> Objects:
    """Return each row's polygon in degrees, or None. A note in the table counts the rows without one.

    `crs` serves where the file names no system. `near` is the middle of the planning area, if there is one.
    """
    require_rows(table)
    shapes = polygons_of(table)
    blank = _places_of_blank_corners(table)
    blank_cause = f"{table.name}, {listed(blank)}: a coordinate of the outline is missing or no number"
    if shapes is None and blank:
        raise FppError(f"{blank_cause}.", "Mend or remove that corner.")
    if shapes is None:
        raise FppError(f"{table.name} holds no polygon.", "Give an outline, not points or lines.")
    if blank:
        table.notes.append(left_out(f"{blank_cause}; ignored."))
    others = int(shapely.is_missing(shapes).sum()) - len(blank)
    if others > 0:
        table.notes.append(
            left_out(f"{others:,} of the {len(shapes):,} entries of {table.name} are no polygons; ignored.")
        )
    return shapes_in_degrees(shapes, table, table.crs or crs, near, table.notes)


def _places_of_blank_corners(table: Table) -> list[str]:
    """Return where in the file a polygon has a coordinate that is null, NaN or infinite."""
    columns = [table.shapes] if table.shapes else [map(shape_in, table.cells(name)) for name in shape_columns(table)]
    rows = {row for row, line in enumerate(table.lines) if line in table.lines_with_blank_corners}
    for shapes in columns:
        rows.update(row for row, shape in enumerate(shapes) if polygons_in(shape) and _polygonal(shape) is None)
    return [table.where(row) for row in sorted(rows)]
