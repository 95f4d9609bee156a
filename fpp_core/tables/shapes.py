"""Shapes that a table holds as text in its cells: WKT, GeoJSON, or WKB in hexadecimal."""

import json
import re
from contextlib import suppress
from typing import Any

from fpp_core.tables.table import Table

_START = re.compile(
    r"(SRID=\d+; ?)?(MULTI|GEOMETRY)?(POINT|LINESTRING|POLYGON|COLLECTION) ?Z?M? ?\(|\{\s*.(type|coordinates|geometry)"
    r"|010[1-6]0000[0-9A-F]{34,}$",
    re.IGNORECASE,
)


def is_shape(cell: str) -> bool:
    """Tell whether a cell starts like a shape, without parsing it."""
    return bool(_START.match(cell))


def shape_in(cell: str) -> Any:
    """Return the shape in a cell, or None if it holds none or a broken one."""
    import shapely  # slow to import, and a workbook's process needs only `is_shape`
    from numpy import errstate

    with suppress(Exception), errstate(all="ignore"):  # its row is reported as having no position
        if cell.startswith("{"):
            if '"' not in cell:  # as Python prints a dict
                cell = cell.replace("'", '"')
            return shapely.geometry.shape(json.loads(cell))
        if is_shape(cell):
            return shapely.from_wkb(cell) if cell.startswith("0") else shapely.from_wkt(cell.rpartition(";")[2])
    return None


def _stated_crs(cell: str) -> str | None:
    """Return the coordinate system that a shape names in PostGIS's extended WKT or WKB, or None."""
    if stated := re.match(r"SRID=(\d+);", cell, re.IGNORECASE):
        return f"EPSG:{stated[1]}"
    with suppress(ValueError):
        if re.match("010[1-6]000020", cell):
            return f"EPSG:{int.from_bytes(bytes.fromhex(cell[10:18]), 'little')}"
    return None


def first_stated_crs(cells: list[str]) -> str | None:
    """Return the first coordinate system that one of the shapes names, or None."""
    return next(filter(None, map(_stated_crs, cells)), None)


def shape_columns(table: Table) -> list[str]:
    """Return the columns whose first filled cells are mostly shapes."""
    columns = []
    for column in table.columns:
        sample = [cell for cell in table.cells(column) if cell][:20]
        if 2 * sum(map(is_shape, sample)) > len(sample):
            columns.append(column)
    return columns
