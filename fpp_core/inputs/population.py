"""Census files: polygons or grid cells with their residents, in the file itself or joined from a table."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from fpp_core.base.arrays import Floats, Objects
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import mended
from fpp_core.base.wording import listed, quoted
from fpp_core.demand.residents import Districts
from fpp_core.inputs.areas import polygons_of, shapes_in_degrees
from fpp_core.inputs.columns import NAMES, Columns, guess_columns
from fpp_core.inputs.crs import LatLon, looks_projected
from fpp_core.inputs.positions import in_degrees, read_positions
from fpp_core.tables.headers import by_header
from fpp_core.tables.numbers import counts, number
from fpp_core.tables.table import Table, is_total, key, words

RESIDENTS = [
    key(word)
    for word in [
        "population",
        "pop",
        "residents",
        "inhabitants",
        "einwohner",
        "einwohnerzahl",
        "ew",
        "bevölkerung",
        "bevoelkerung",
        "habitants",
        "habitantes",
        "población",
        "população",
        "popolazione",
        "abitanti",
        "inwoners",
        "asukkaita",
        "befolkning",
        "ludność",
        "obyvatel",
    ]
]
DISTRICT_NAMES = [*NAMES, "district", "bezirk", "stadtbezirk", "stadtteil", "quartier", "barrio", "distrito", "wijk"]
NOT_COUNTED = {"", "-", "–", "—", ".", "x", "*", "na", "n/a", "null", "nan", "none"}


KEY_COLUMNS = 30  # keys stand near the left


class UnclearKeysError(FppError):
    """A question: two ways to join fit equally well."""


@dataclass(frozen=True, eq=False)
class Outlines:
    """The rows of a population file that have a place, before they have counts."""

    table: Table
    rows: list[int]
    shapes: Objects  # in degrees
    names: list[str]
    notes: list[str]


def read_outlines(table: Table, crs: str | None, near: LatLon | None) -> Outlines:
    notes = list(table.notes)
    shapes = polygons_of(table)
    grid = shapes is None
    if shapes is None:
        shapes = _cells(table, crs, near, notes)
    else:
        shapes = mended(shapes_in_degrees(shapes, table.name, crs or table.crs, near))
    placed = shapely.area(shapes) > 0
    rows = np.flatnonzero(placed).tolist()
    if not rows:
        raise FppError(f"{table.name} holds no districts or grid cells. Give polygons, or the centres of a grid.")
    if lost := [table.where(row) for row in np.flatnonzero(~placed).tolist()]:
        notes.append(f"Skipped in {table.name}, for lack of a place: {listed(lost)}.")
    named = [] if grid else by_header(table.columns, DISTRICT_NAMES)
    names = table.cells(named[0]) if named else [""] * len(table.rows)
    label = "Cell" if grid else "District"
    return Outlines(table, rows, shapes[rows], [names[row] or f"{label} {row + 1}" for row in rows], notes)


def _cells(table: Table, crs: str | None, near: LatLon | None, notes: list[str]) -> Objects:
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


def count_columns(table: Table) -> list[str]:
    """The columns that hold numbers."""
    sample = table.rows[:: max(1, len(table.rows) // 200)]
    return [
        column
        for index, column in enumerate(table.columns)
        if 2 * sum(number(row[index]) is not None for row in sample) > sum(bool(row[index]) for row in sample)
    ]


def guess_count_column(table: Table) -> str | None:
    found = by_header(count_columns(table), RESIDENTS)
    return found[0] if len(found) == 1 else None


def _counts(table: Table, column: str | None, rows: list[int], notes: list[str]) -> Floats:
    column = column or guess_count_column(table)
    if column is None:
        raise FppError(
            f"It is not clear which column of {table.name} holds the residents. Choose one "
            f"(--population-column) of {listed(count_columns(table) or ['none'], 20)}, or join a table of counts."
        )
    cells = table.cells(column)
    values, grouped = counts([cells[row] for row in rows])
    if grouped:
        notes.append(f"Counts such as {quoted(grouped)} were read as thousands.")
    elif broken := [cells[row] for row, value in zip(rows, values, strict=True) if value and value % 1]:
        notes.append(f"Counts such as {quoted(broken[0])} were read as fractions of a person, not as thousands.")
    for row, value in zip(rows, values, strict=True):
        if (value is None and cells[row].lower() not in NOT_COUNTED) or (value or 0) > 1e10:
            raise FppError(
                f"{table.name}, {table.where(row)}: {quoted(cells[row])} is not a number of residents. "
                "Correct it, or choose another column."
            )
    if hidden := [table.where(row) for row, value in zip(rows, values, strict=True) if value is None or value < 0]:
        notes.append(f"Without a count, or with a negative one, and taken as 0: {listed(hidden)}.")
    return np.array([max(value or 0, 0) for value in values], dtype=float)


def own_counts(outlines: Outlines, column: str | None) -> Districts:
    notes = list(outlines.notes)
    residents = _counts(outlines.table, column, outlines.rows, notes)
    # A district in several parts often repeats its count on each.
    named = _grouped(outlines.names)
    repeated = {name: parts for name, parts in named.items() if len(parts) > 1 and not np.ptp(residents[parts])}
    if repeated:
        notes.append(f"Parts with the same name and count were counted once: {listed([*map(quoted, repeated)])}.")
    groups = [
        group for name, parts in named.items() for group in ([parts] if name in repeated else [[p] for p in parts])
    ]
    firsts = [group[0] for group in groups]
    return Districts(
        [outlines.names[i] for i in firsts], _merged(outlines.shapes, groups), residents[firsts], tuple(notes)
    )


def typed_counts(outlines: Outlines, residents: dict[str, float]) -> Districts:
    """Counts by the districts' names."""
    parts = _grouped(outlines.names)
    notes = list(outlines.notes)
    if missing := [quoted(name) for name in parts if name not in residents]:
        notes.append(f"Without a count, and taken as 0: {listed(missing)}.")
    people = np.array([residents.get(name, 0) for name in parts], dtype=float)
    return Districts(list(parts), _merged(outlines.shapes, list(parts.values())), people, tuple(notes))


def guess_keys(outlines: Outlines, joined: Table) -> tuple[str, str]:
    """Row numbers match each other by chance, so the keys are those under which most other cells agree too."""
    ours, theirs = (
        {column: list(map(_join_key, table.cells(column))) for column in table.columns[:KEY_COLUMNS]}
        for table in (outlines.table, joined)
    )
    values = {column: set(cells) - {""} for column, cells in theirs.items()}
    shared = {(a, b): len(values[b].intersection(ours[a])) for a in ours for b in theirs}
    pairs = sorted((pair for pair in shared if shared[pair]), key=lambda pair: -shared[pair])[:8]
    if not pairs:
        raise FppError(f"{outlines.table.name} and {joined.name} share no district number or name. Add one to both.")

    def matched(a: str, b: str) -> list[tuple[int, int]]:
        row_of = {cell: row for row, cell in enumerate(theirs[b]) if cell}
        return [(row, row_of[cell]) for row, cell in enumerate(ours[a]) if cell in row_of]

    def evidence(pair: tuple[str, str]) -> int:
        """Names that agree count more than numbers."""
        agreeing = (ours[a][i] for i, j in matched(*pair) for a, b in pairs if ours[a][i] == theirs[b][j])
        return sum(1 if cell.isdecimal() else 3 for cell in agreeing if cell)

    best, *others = sorted(pairs, key=evidence, reverse=True)
    if others and evidence(others[0]) == evidence(best) and matched(*others[0]) != matched(*best):
        raise UnclearKeysError(
            f"{joined.name} could be joined by {' = '.join(best)} or by {' = '.join(others[0])}. "
            "Choose the columns to match (--population-keys)."
        )
    return best


def joined_counts(outlines: Outlines, joined: Table, keys: tuple[str, str] | None, column: str | None) -> Districts:
    our_key, their_key = keys or guess_keys(outlines, joined)
    notes = [*outlines.notes, *joined.notes, f"Counts were joined by {quoted(our_key)} = {quoted(their_key)}."]
    cells = outlines.table.cells(our_key)
    parts = _grouped([_join_key(cells[row]) or f"#{row}" for row in outlines.rows])
    rows = [row for row in range(len(joined.rows)) if not is_total(joined.rows[row])]
    if totals := [joined.where(row) for row in sorted(set(range(len(joined.rows))) - set(rows))]:
        notes.append(f"Skipped in {joined.name} as a total: {listed(totals)}.")
    their_cells, residents = joined.cells(their_key), {}
    unmatched = [row for row in rows if _join_key(their_cells[row]) not in parts]
    rows = [row for row in rows if _join_key(their_cells[row]) in parts]
    for row, people in zip(rows, _counts(joined, column, rows, notes), strict=True):
        if (name := _join_key(their_cells[row])) in residents:
            raise FppError(
                f"{joined.name}, {joined.where(row)}: {quoted(their_cells[row])} is listed twice. "
                "Keep one row for each district."
            )
        residents[name] = people
    if unmatched:
        notes.append(f"Left out of {joined.name}, as no district matches: {listed([*map(joined.where, unmatched)])}.")
    names = [outlines.names[members[0]] for members in parts.values()]
    if missing := [quoted(name) for name, part in zip(names, parts, strict=True) if part not in residents]:
        notes.append(f"Not in {joined.name}, and taken as 0: {listed(missing)}.")
    people = np.array([residents.get(part, 0) for part in parts], dtype=float)
    return Districts(names, _merged(outlines.shapes, list(parts.values())), people, tuple(notes))


def _join_key(cell: str) -> str:
    """01 matches 1, and ALTSTADT-LEHEL matches Altstadt - Lehel."""
    return (cell.lstrip("0") or "0") if cell.isdecimal() else "-".join(words(cell))


def _grouped(labels: list[str]) -> dict[str, list[int]]:
    members = defaultdict(list)
    for index, label in enumerate(labels):
        members[label].append(index)
    return members


def _merged(shapes: Objects, groups: list[list[int]]) -> Objects:
    return np.array([shapes[g[0]] if len(g) == 1 else shapely.union_all(shapes[g]) for g in groups], dtype=object)
