"""Turns a table of cell centres into the cells of a grid."""

import re

import numpy as np
import shapely
from scipy.spatial import KDTree

from fpp_core.base.arrays import Floats, Objects
from fpp_core.base.errors import FppError
from fpp_core.inputs.columns import Columns, guess_columns
from fpp_core.inputs.crs import LatLon, looks_projected
from fpp_core.inputs.positions import in_degrees, read_positions
from fpp_core.tables.table import Table, words


def grid_cells(table: Table, crs: str | None, near: LatLon | None, notes: list[str]) -> Objects:
    """Rectangles around cell centres."""
    columns = guess_columns(table, Columns())
    found = read_positions(table, columns)
    centres = np.unique(found.known, axis=0)
    if len(centres) < 2:
        raise FppError(f"{table.name} has fewer than two cell centres, so the cells' size is unknown. Give polygons.")
    stated = re.search(r"CRS(\d{4,5})RES(\d+)m", " ".join(table.rows[0]))  # the cell ids of European grids
    found.crs = found.crs or (f"EPSG:{stated[1]}" if stated else None)
    half = np.full(2, float(stated[2])) / 2 if stated and looks_projected(centres) else _steps(centres) / 2
    middle, corners = found.xy, []
    if {"llc", "sw"} & set(words(columns.lon or "")):
        middle = middle + half
        notes.append("The coordinates were taken for the cells' south-west corners, as their headers say.")
    for sides in ((-1, -1), (1, -1), (1, 1), (-1, 1)):
        found.xy, found.notes = middle + half * sides, []
        corners.append(in_degrees(found, table.name, crs, near))
    rings = np.stack(corners, axis=1)
    valid = (np.abs(rings) <= [180, 90]).all(axis=(1, 2))
    shapes = np.full(len(rings), None, object)
    if valid.any():
        shapes[valid] = shapely.polygons(rings[valid])
        side = np.sqrt(np.median(shapely.area(shapes[valid]) * np.cos(np.radians(rings[valid, 0, 1])))) * 111_195
        notes += [*found.notes, f"The points stand for cells about {side:.0f} m wide."]
    return shapes


def _steps(centres: Floats) -> Floats:
    """A grid's step east and north."""
    axes = [np.diff(np.unique(centres[:, axis].round(7))) for axis in (0, 1)]
    if all(0 < len(gaps) < 0.7 * len(centres) for gaps in axes):  # rows and columns line up
        return np.array([np.median(gaps[gaps < 1.5 * gaps.min()]) for gaps in axes])
    # Squares that were converted to degrees, in which a step east is longer than a step north.
    squeeze = np.array([1 if looks_projected(centres) else np.cos(np.radians(np.median(centres[:, 1]))), 1])
    return np.quantile(KDTree(centres * squeeze).query(centres * squeeze, k=2)[0][:, 1], 0.05) / np.abs(squeeze)
