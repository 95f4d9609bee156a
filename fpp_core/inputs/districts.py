"""The outlines in a census file: polygons or grid cells, with their names."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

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

Label = TypeVar("Label", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Outlines:
    """The rows of a population file that have a place, before they have counts."""

    table: Table
    rows: list[int]  # in the table; `shapes` and `names` have an entry for each
    shapes: Objects  # in degrees
    names: list[str]
    notes: list[Note]


def read_outlines(table: Table, crs: str | None, near: LatLon | None) -> Outlines:
    """Return a table's polygons, or else the cells of the grid that its rows stand for.

    `crs` is the system that the user named, and `near` the middle of the planning area. Either may be None.
    """
    notes = list(table.notes)
    shapes = polygons_of(table)
    is_grid = shapes is None
    if shapes is None:
        shapes = grid_cells(table, crs, near, notes)
    else:
        shapes = mended(shapes_in_degrees(shapes, table, crs or table.crs, near, notes))
    placed = shapely.area(shapes) > 0
    rows = np.flatnonzero(placed).tolist()
    if not rows:
        raise FppError(f"{table.name} holds no districts or grid cells.", "Give polygons, or the centres of a grid.")
    if lost := [table.where(row) for row in np.flatnonzero(~placed).tolist()]:
        notes.append(left_out(f"Skipped in {table.name}, for lack of a place: {listed(lost)}."))
    given_names = table.cells_or_blanks([] if is_grid else by_header(table.columns, DISTRICT_NAMES))
    noun = "Cell" if is_grid else table.place_noun.capitalize()
    names = [given_names[row] or f"{noun} {row + 1}" for row in rows]
    return Outlines(table=table, rows=rows, shapes=shapes[rows], names=names, notes=notes)


def grouped_by(labels: Iterable[Label]) -> dict[Label, list[int]]:
    """Return for each label the indices at which it occurs."""
    members = defaultdict(list)
    for index, label in enumerate(labels):
        members[label].append(index)
    return members


def merged(shapes: Objects, groups: list[list[int]]) -> Objects:
    """Return one shape for each group of indices: the union of its shapes."""
    unions = [shapes[group[0]] if len(group) == 1 else shapely.union_all(shapes[group]) for group in groups]
    return np.array(unions, dtype=object)
