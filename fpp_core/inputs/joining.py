"""Gives districts their residents from another table."""

import re
from itertools import chain

import numpy as np

from fpp_core.base.errors import FppError
from fpp_core.base.notes import doubt, left_out
from fpp_core.base.wording import listed, quoted
from fpp_core.demand.residents import Districts
from fpp_core.inputs.counts import counts_in
from fpp_core.inputs.districts import Outlines, grouped_by, merged
from fpp_core.tables.table import Table, distinct, is_total, words

KEY_COLUMNS = 30  # keys stand near the left


class UnclearKeysError(FppError):
    """A question: two ways to join fit equally well."""


def guess_keys(polygons: Table, joined: Table) -> tuple[str, str]:
    """Row numbers match each other by chance, so the keys are those under which most other cells agree too."""
    ours, theirs = (
        {column: list(map(join_key, table.cells(column))) for column in table.columns[:KEY_COLUMNS]}
        for table in (polygons, joined)
    )
    values = {column: set(cells) - {""} for column, cells in theirs.items()}
    shared = {(a, b): len(values[b].intersection(ours[a])) for a in ours for b in theirs}
    pairs = sorted((pair for pair in shared if shared[pair]), key=lambda pair: -shared[pair])[:8]
    if not pairs:
        raise FppError(f"{polygons.name} and {joined.name} share no district number or name. Add one to both.")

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
            "Choose the columns to match (--population-keys, --demand-keys)."
        )
    return best


def upright(joined: Table, polygons: Table) -> Table:
    """A table with a column for each district, turned so that each has a row."""
    known = {join_key(cell) for row in polygons.rows for cell in row[:KEY_COLUMNS] if not cell.isdecimal()} - {""}
    across, down = (len(known.intersection(map(join_key, cells))) for cells in (joined.columns, chain(*joined.rows)))
    if across < 2 or across <= down:
        return joined
    header, *rows = map(list, zip(joined.columns, *joined.rows, strict=True))
    note = doubt(f"{joined.name} has a column for each district, so each of its rows was read as a column.")
    return Table(
        joined.name, distinct(header), rows, list(range(2, len(rows) + 2)), "column", notes=[*joined.notes, note]
    )


def joined_counts(outlines: Outlines, joined: Table, keys: tuple[str, str] | None, column: str | None) -> Districts:
    joined = joined if keys else upright(joined, outlines.table)
    our_key, their_key = keys or guess_keys(outlines.table, joined)
    notes = [*outlines.notes, *joined.notes, doubt(f"Counts were joined by {quoted(our_key)} = {quoted(their_key)}.")]
    cells = outlines.table.cells(our_key)
    parts = grouped_by([join_key(cells[row]) or f"#{row}" for row in outlines.rows])
    rows = [row for row in range(len(joined.rows)) if not is_total(joined.rows[row])]
    if totals := [joined.where(row) for row in sorted(set(range(len(joined.rows))) - set(rows))]:
        notes.append(left_out(f"Skipped in {joined.name} as a total: {listed(totals)}."))
    their_cells, residents = joined.cells(their_key), {}
    unmatched = [row for row in rows if join_key(their_cells[row]) not in parts]
    rows = [row for row in rows if join_key(their_cells[row]) in parts]
    for row, people in zip(rows, counts_in(joined, column, rows, notes), strict=True):
        if (name := join_key(their_cells[row])) in residents:
            raise FppError(
                f"{joined.name}, {joined.where(row)}: {quoted(their_cells[row])} is listed twice. "
                "Keep one row for each district."
            )
        residents[name] = people
    if unmatched:
        notes.append(
            left_out(f"Left out of {joined.name}, as no district matches: {listed([*map(joined.where, unmatched)])}.")
        )
    names = [outlines.names[members[0]] for members in parts.values()]
    if missing := [quoted(name) for name, part in zip(names, parts, strict=True) if part not in residents]:
        notes.append(doubt(f"Not in {joined.name}, and taken as 0: {listed(missing)}."))
    people = np.array([residents.get(part, 0) for part in parts], dtype=float)
    return Districts(names, merged(outlines.shapes, list(parts.values())), people, tuple(notes))


def join_key(cell: str) -> str:
    """01 matches 1, ALTSTADT-LEHEL matches Altstadt - Lehel, and the US census's 1400000US0607 matches 0607."""
    cell = re.sub(r"^\w{7}US(?=\d)", "", cell)
    return (cell.lstrip("0") or "0") if cell.isdecimal() else "-".join(words(cell))
