"""The outlines in a census file: polygons or grid cells, with their names."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from fpp_core.base.arrays import Objects
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import mended
from fpp_core.base.notes import Note, left_out
from fpp_core.base.wording import listed
from fpp_core.inputs.areas import polygons_of, shapes_in_degrees
from fpp_core.inputs.columns import DISTRICT_NAMES
from fpp_core.inputs.crs import LatLon
from fpp_core.inputs.grids import grid_cells
from fpp_core.tables.headers import by_header
from fpp_core.tables.table import Table


@dataclass(frozen=True, eq=False)
class Outlines:
    """The rows of a population file that have a place, before they have counts."""

    table: Table
    rows: list[int]
    shapes: Objects  # in degrees
    names: list[str]
    notes: list[Note]


def read_outlines(table: Table, crs: str | None, near: LatLon | None) -> Outlines:
    notes = list(table.notes)
    shapes = polygons_of(table)
    grid = shapes is None
    if shapes is None:
        shapes = grid_cells(table, crs, near, notes)
    else:
        shapes = mended(shapes_in_degrees(shapes, table, crs or table.crs, near, notes))
    placed = shapely.area(shapes) > 0
    rows = np.flatnonzero(placed).tolist()
    if not rows:
        raise FppError(f"{table.name} holds no districts or grid cells. Give polygons, or the centres of a grid.")
    if lost := [table.where(row) for row in np.flatnonzero(~placed).tolist()]:
        notes.append(left_out(f"Skipped in {table.name}, for lack of a place: {listed(lost)}."))
    named = [] if grid else by_header(table.columns, DISTRICT_NAMES)
    names = table.cells(named[0]) if named else [""] * len(table.rows)
    label = "Cell" if grid else table.place_noun.capitalize()
    return Outlines(table, rows, shapes[rows], [names[row] or f"{label} {row + 1}" for row in rows], notes)


def grouped_by(labels: list[str]) -> dict[str, list[int]]:
    members = defaultdict(list)
    for index, label in enumerate(labels):
        members[label].append(index)
    return members


def merged(shapes: Objects, groups: list[list[int]]) -> Objects:
    return np.array([shapes[g[0]] if len(g) == 1 else shapely.union_all(shapes[g]) for g in groups], dtype=object)
