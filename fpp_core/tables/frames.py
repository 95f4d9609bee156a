"""Reads an analyst's DataFrame or GeoDataFrame into a table, so that it passes through the same rules as a file."""

import os

import numpy as np
import shapely

from fpp_core.base import limits
from fpp_core.base.disk import FilePath
from fpp_core.base.errors import FppError
from fpp_core.base.frames import Frame, has_shapes, in_degrees, is_frame, located_shapes, require_rows
from fpp_core.tables.formats import table_at
from fpp_core.tables.table import Table, as_text, distinct

PLAINLY_METRES = 10_000  # smaller coordinates could be taken for degrees by the readers


def table_of(source: FilePath | Frame, holds: str, crs: str | None = None) -> Table:
    """Read a file or a frame. `holds` names its rows in messages; `crs` is for a frame that has no system."""
    if is_frame(source):
        return frame_table(source, holds, crs)
    if not isinstance(source, str | os.PathLike):
        raise FppError(f"The {holds} are given as a {type(source).__name__}.", "Give a file's path, or a GeoDataFrame.")
    return table_at(source)


def frame_table(frame: Frame, holds: str, crs: str | None = None) -> Table:
    """Return a frame as a table. Its rows are counted from 0, as `iloc` counts them."""
    table = shapes_table(frame, holds, crs)
    records = filled_cells(frame)
    columns = [str(column) for column in _attributes(frame).columns]
    limits.CELLS.check(len(columns) * len(records), table.name)
    table.columns = distinct(columns)
    table.rows = [[record.get(column, "") for column in columns] for record in records]
    return table


def shapes_table(frame: Frame, holds: str, crs: str | None = None) -> Table:
    """Return a table with a frame's shapes and coordinate system, and none of its columns."""
    require_rows(frame, holds)
    name = type(frame).__name__
    size = len(frame)
    limits.ROWS.check(size, f"The {name} of {holds}")
    table = Table(name, [], [[] for _ in range(size)], list(range(size)), "row")
    if has_shapes(frame):
        shapes = located_shapes(frame, holds, crs)
        if not _is_plainly_projected(shapes):
            shapes = in_degrees(shapes, holds)
        table.shapes, table.crs = list(shapes), shapes.crs.to_wkt()
    return table


def filled_cells(frame: Frame) -> list[dict[str, str]]:
    """Return each row's cells that have a value, as text. OSMnx's frames have hundreds of nearly empty columns."""
    records: list[dict[str, str]] = [{} for _ in range(len(frame))]
    for column, cells in _attributes(frame).items():
        filled = np.flatnonzero(cells.notna())
        for row, value in zip(filled.tolist(), cells.iloc[filled].tolist(), strict=True):
            text = as_text(value.tolist() if isinstance(value, np.ndarray) else value)
            if text:
                records[row][str(column)] = text
    return records


def _attributes(frame: Frame) -> Frame:
    """Return the columns that hold no shapes. An index with a name counts as a column."""
    if frame.ndim == 1:
        frame = frame.to_frame()
    if has_shapes(frame):
        frame = frame.select_dtypes(exclude="geometry")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named) if named else frame


def _is_plainly_projected(shapes: Frame) -> bool:
    """Tell whether shapes can stay in their own system, in which a census grid's rows and columns still line up."""
    corners = shapely.get_coordinates(shapes.to_numpy())
    if not shapes.crs.is_projected or np.abs(corners).max(axis=1).min() < PLAINLY_METRES:
        return False
    return shapes.crs.to_epsg(min_confidence=100) is not None
