"""Turns a table of a grid's centres, corners or cell ids into its cells."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from fpp_core.base.arrays import Floats, Objects
from fpp_core.base.earth import METRES_PER_DEGREE
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, assumption
from fpp_core.inputs.columns import Columns, guess_columns
from fpp_core.inputs.crs import LatLon, looks_projected
from fpp_core.inputs.positions import Positions, in_degrees, read_positions
from fpp_core.tables.table import Table, words

# European grids name a cell by its size and its south-west corner. The short form drops the size's trailing zeros.
_CELL_ID = re.compile(
    r"(?:CRS(?P<epsg>\d{4,5})RES)?(?P<size>\d{1,6})(?P<unit>k?m)N(?P<north>\d{1,8})E(?P<east>\d{1,8})"
)
_CORNER_WORDS = {"llc", "sw"}
_CENTRE_WORDS = {"mp", "mid", "mitte", "centre", "center", "centroid", "mittelpunkt"}


class _Cell(NamedTuple):
    """A square of a grid, in metres."""

    west: int
    south: int
    size: int


def grid_cells(table: Table, crs: str | None, near: LatLon | None, notes: list[Note]) -> Objects:
    """Return each row's cell as a polygon in degrees, or None where it has no place. This adds to `notes`."""
    found, step = _by_id(table) or _by_points(table, crs, notes)
    corners = []
    for sides in ((-1, -1), (1, -1), (1, 1), (-1, 1)):
        corner = replace(found, xy=found.xy + step / 2 * sides, notes=[])
        corners.append(in_degrees(corner, table.name, crs, near))
    rings = np.stack(corners, axis=1)
    valid = (np.abs(rings) <= [180, 90]).all(axis=(1, 2))
    shapes = np.full(len(rings), None, object)
    if valid.any():
        shapes[valid] = shapely.polygons(rings[valid])
        side = np.sqrt(np.median(shapely.area(shapes[valid]) * np.cos(np.radians(rings[valid, 0, 1]))))
        notes += corner.notes  # every corner has the same
        notes.append(assumption(f"The rows stand for cells about {side * METRES_PER_DEGREE:.0f} m wide."))
    return shapes


def _by_id(table: Table) -> tuple[Positions, Floats] | None:
    """Return the cells' centres and each one's size, or None if no column holds their ids.

    Of several ids, such as a cell's and its parent's, the finest counts.
    """
    first_ids = []
    for row in table.rows[:5]:
        for column, text in zip(table.columns, row, strict=True):
            if cell_id := _CELL_ID.fullmatch(text):
                first_ids.append((column, cell_id))
    if not first_ids:
        return None
    column, finest = min(first_ids, key=lambda entry: _cell(entry[1]).size)
    ids = [_CELL_ID.fullmatch(text) for text in table.cells(column)]
    cells = np.array([_cell(cell_id) if cell_id else (np.nan,) * 3 for cell_id in ids])
    corners, sizes = cells[:, :2], cells[:, 2:]
    return Positions(corners + sizes / 2, crs=f"EPSG:{finest['epsg'] or 3035}"), sizes


def _cell(cell_id: re.Match[str]) -> _Cell:
    """Return the square that an id names."""
    size = int(cell_id["size"])
    if cell_id["unit"] == "km":
        size *= 1000
    dropped_zeros = 0 if cell_id["epsg"] else len(str(size)) - len(str(size).rstrip("0"))
    scale = 10**dropped_zeros
    return _Cell(west=int(cell_id["east"]) * scale, south=int(cell_id["north"]) * scale, size=size)


def _by_points(table: Table, crs: str | None, notes: list[Note]) -> tuple[Positions, Floats]:
    """Return the cells' centres and the grid's step, from columns with the cells' centres or corners."""
    columns = guess_columns(table, Columns(), crs)
    found = read_positions(table, columns)
    points = np.unique(found.known, axis=0)
    if len(points) < 2:
        raise FppError(
            f"{table.name} has fewer than two cell centres, so the cells' size is unknown.", "Give polygons."
        )
    step = _steps(points)
    if step is None:
        raise FppError(
            f"The points of {table.name} do not lie on a grid, so the ground that each stands for is unknown.",
            "Give the districts' polygons and join this table to them, or add the points as a layer of demand.",
        )
    header = set(words(columns.lon or ""))
    # An official grid's lines are at multiples of its step, so its centres are not.
    on_lines = looks_projected(points) and not (points % step).any() and not header & _CENTRE_WORDS
    if on_lines or header & _CORNER_WORDS:
        found.xy += step / 2
        why = "they are multiples of the grid's step" if on_lines else "their headers say"
        notes.append(assumption(f"The coordinates were taken for the cells' south-west corners, as {why}."))
    return found, step


def _steps(points: Floats) -> Floats | None:
    """Return a grid's step east and north, or None if few points have a neighbour one step away."""
    gaps = [np.diff(np.unique(points[:, axis].round(7))) for axis in (0, 1)]
    if all(0 < len(along) < 0.7 * len(points) for along in gaps):  # rows and columns line up
        step = np.array([np.median(along[along < 1.5 * along.min()]) for along in gaps])
        if looks_projected(points) and step.min() >= 50 and np.allclose((points - points[0]) % step, 0):
            return step  # however few of its cells are lived in
    else:  # squares that were converted to degrees, in which a step east is longer than a step north
        squeeze = np.ones(2)
        if not looks_projected(points):
            squeeze[0] = abs(np.cos(np.radians(np.median(points[:, 1]))))
        step = np.quantile(_to_neighbour(points * squeeze), 0.05) / squeeze
    is_one_step_away = np.abs(_to_neighbour(points / step) - 1) < 0.15
    return step if is_one_step_away.mean() > 0.5 else None


def _to_neighbour(points: Floats) -> Floats:
    """Return each point's distance from the nearest other one."""
    return KDTree(points).query(points, k=2)[0][:, 1]
