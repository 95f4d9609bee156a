"""Turns a table of a grid's centres, corners or cell ids into its cells."""

import re
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from fpp_core.base.arrays import Floats, Objects
from fpp_core.base.earth import METRES_PER_DEGREE
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, doubt
from fpp_core.inputs.columns import Columns, guess_columns
from fpp_core.inputs.crs import LatLon, looks_projected
from fpp_core.inputs.positions import Positions, in_degrees, read_positions
from fpp_core.tables.table import Table, words

# European grids name a cell by its size and its south-west corner. The short form drops the size's trailing zeros.
_CELL_ID = re.compile(r"(?:CRS(\d{4,5})RES)?(\d{1,6})(k?m)N(\d{1,8})E(\d{1,8})")
_CORNER_WORDS, _CENTRE_WORDS = {"llc", "sw"}, {"mp", "mid", "mitte", "centre", "center", "centroid", "mittelpunkt"}


def grid_cells(table: Table, crs: str | None, near: LatLon | None, notes: list[Note]) -> Objects:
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
        notes += [*corner.notes, doubt(f"The rows stand for cells about {side * METRES_PER_DEGREE:.0f} m wide.")]
    return shapes


def _by_id(table: Table) -> tuple[Positions, Floats] | None:
    """The centres, and each cell's size. Of several ids, such as a cell's and its parent's, the finest counts."""
    firsts = (
        (column, _CELL_ID.fullmatch(cell))
        for row in table.rows[:5]
        for column, cell in zip(table.columns, row, strict=True)
    )
    if not (named := [(_cell(first)[2], column, first[1]) for column, first in firsts if first]):
        return None
    _, column, code = min(named, key=lambda one: one[0])
    ids = [*map(_CELL_ID.fullmatch, table.cells(column))]
    cells = np.array([_cell(cell_id) if cell_id else (np.nan,) * 3 for cell_id in ids])
    return Positions(cells[:, :2] + cells[:, 2:] / 2, crs=f"EPSG:{code or 3035}"), cells[:, 2:]


def _cell(cell_id: re.Match[str]) -> tuple[int, int, int]:
    """West, south and size, in metres."""
    size = str(int(cell_id[2]) * (1000 if cell_id[3] == "km" else 1))
    unit = 1 if cell_id[1] else 10 ** (len(size) - len(size.rstrip("0")))
    return int(cell_id[5]) * unit, int(cell_id[4]) * unit, int(size)


def _by_points(table: Table, crs: str | None, notes: list[Note]) -> tuple[Positions, Floats]:
    columns = guess_columns(table, Columns(), crs)
    found = read_positions(table, columns)
    points = np.unique(found.known, axis=0)
    if len(points) < 2:
        raise FppError(f"{table.name} has fewer than two cell centres, so the cells' size is unknown. Give polygons.")
    if (step := _steps(points)) is None:
        raise FppError(
            f"The points of {table.name} do not lie on a grid, so the ground that each stands for is unknown. "
            "Give the districts' polygons and join this table to them, or add the points as a layer of demand."
        )
    header = set(words(columns.lon or ""))
    # An official grid's lines are at multiples of its step, so its centres are not.
    on_lines = looks_projected(points) and not (points % step).any() and not header & _CENTRE_WORDS
    if on_lines or header & _CORNER_WORDS:
        found.xy += step / 2
        why = "they are multiples of the grid's step" if on_lines else "their headers say"
        notes.append(doubt(f"The coordinates were taken for the cells' south-west corners, as {why}."))
    return found, step


def _steps(points: Floats) -> Floats | None:
    """A grid's step east and north; None where few points have a neighbour one step away."""
    gaps = [np.diff(np.unique(points[:, axis].round(7))) for axis in (0, 1)]
    if all(0 < len(along) < 0.7 * len(points) for along in gaps):  # rows and columns line up
        step = np.array([np.median(along[along < 1.5 * along.min()]) for along in gaps])
        if looks_projected(points) and step.min() >= 50 and np.allclose((points - points[0]) % step, 0):
            return step  # however few of its cells are lived in
    else:  # squares that were converted to degrees, in which a step east is longer than a step north
        squeeze = np.abs([1 if looks_projected(points) else np.cos(np.radians(np.median(points[:, 1]))), 1])
        step = np.quantile(_to_neighbour(points * squeeze), 0.05) / squeeze
    return step if (np.abs(_to_neighbour(points / step) - 1) < 0.15).mean() > 0.5 else None


def _to_neighbour(points: Floats) -> Floats:
    return KDTree(points).query(points, k=2)[0][:, 1]
