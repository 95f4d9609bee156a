"""Gives districts their residents from a column of their own file, or as typed."""

import re
from collections import Counter

import numpy as np
import shapely

from fpp_core.base.arrays import Floats
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, doubt
from fpp_core.base.wording import listed, quoted
from fpp_core.demand.residents import Districts
from fpp_core.inputs.districts import Outlines, grouped_by, merged
from fpp_core.inputs.resident_columns import doubt_about, likely_columns
from fpp_core.tables.numbers import counts, number
from fpp_core.tables.table import Table, key

NOT_COUNTED = {"", "-", "–", "—", ".", "x", "*", "na", "n/a", "null", "nan", "none"}


def count_columns(table: Table) -> list[str]:
    """The columns that hold numbers."""
    sample = table.rows[:: max(1, len(table.rows) // 200)]
    return [
        column
        for index, column in enumerate(table.columns)
        if 2 * sum(number(row[index]) is not None for row in sample) > sum(bool(row[index]) for row in sample)
    ]


def guess_count_column(table: Table) -> str | None:
    if table.count_column:
        return table.count_column
    found = likely_columns(count_columns(table))
    return found[0] if len(found) == 1 else None


def counts_in(table: Table, column: str | None, rows: list[int], notes: list[Note]) -> Floats:
    column = column or guess_count_column(table)
    if column is None:
        numeric = count_columns(table)
        offered = list(dict.fromkeys([*sorted(likely_columns(numeric), reverse=True), *numeric]))  # latest year first
        raise FppError(
            f"It is not clear which column of {table.name} holds the residents. Choose one "
            f"(--population-column) of {listed(offered or ['none'], 20)}, or join a table of counts."
        )
    column, cells = table.named(column), table.cells(column)
    if column != table.count_column:
        notes.append(doubt(f"Residents were read from the column {quoted(column)} of {table.name}."))
    if holds := doubt_about(column):
        notes.append(doubt(f"By its header, that column may hold {holds}. Check it."))
    values, grouped = counts([cells[row] for row in rows])
    if grouped:
        notes.append(doubt(f"Counts such as {quoted(grouped)} were read as thousands."))
    elif broken := [cells[row] for row, value in zip(rows, values, strict=True) if value and value % 1]:
        note = doubt(f"Counts such as {quoted(broken[0])} were read as fractions of a person, not as thousands.")
        if column != table.count_column:  # the format's own counts are numbers, and not text
            notes.append(note)
    for row, value in zip(rows, values, strict=True):
        if (value is None and cells[row].lower() not in NOT_COUNTED) or (value or 0) > 1e10:
            raise FppError(
                f"{table.name}, {table.where(row)}: {quoted(cells[row])} is not a number of residents. "
                "Correct it, or choose another column."
            )
    if hidden := [table.where(row) for row, value in zip(rows, values, strict=True) if value is None or value < 0]:
        notes.append(doubt(f"Without a count, or with a negative one, and taken as 0: {listed(hidden)}."))
    return np.array([max(value or 0, 0) for value in values], dtype=float)


def own_counts(outlines: Outlines, column: str | None) -> Districts:
    notes = list(outlines.notes)
    residents = counts_in(outlines.table, column, outlines.rows, notes)
    # A district in several parts often repeats its count on each.
    ids = _official_ids(outlines)
    named = grouped_by([f"{name}\n{own_id}" for name, own_id in zip(outlines.names, ids, strict=True)])
    repeated = {name: parts for name, parts in named.items() if len(parts) > 1 and not np.ptp(residents[parts])}
    if repeated:
        names = [quoted(outlines.names[parts[0]]) for parts in repeated.values()]
        notes.append(doubt(f"Parts with the same name and count were counted once: {listed(names)}."))
    groups = [
        group for name, parts in named.items() for group in ([parts] if name in repeated else [[p] for p in parts])
    ]
    _refuse_repeats(outlines, [group[0] for group in groups])
    firsts = [group[0] for group in groups]
    return Districts(
        [outlines.names[i] for i in firsts], merged(outlines.shapes, groups), residents[firsts], tuple(notes)
    )


def _official_ids(outlines: Outlines) -> list[str]:
    """Census blocks share their names, but not their long numbers. A row's own number is short."""
    table = outlines.table
    long = [c for c in table.columns if re.search("id|code|ags|key", key(c)) and re.search(r"\d{8}", table.cells(c)[0])]
    cells = table.cells(long[0]) if long else [""] * len(table.rows)
    return [cells[row] for row in outlines.rows]


def _refuse_repeats(outlines: Outlines, counted: list[int]) -> None:
    """A table with a row for each year or age group would be added up."""
    shapes = outlines.shapes[counted]
    places = [*map(tuple, np.c_[shapely.bounds(shapes), shapely.area(shapes)].tolist())]
    if 2 * len(set(places)) <= len(places):
        table, ((commonest, _),) = outlines.table, Counter(places).most_common(1)
        one, other, *_ = (
            outlines.rows[index] for index, place in zip(counted, places, strict=True) if place == commonest
        )
        differing = [
            quoted(column) for column in table.columns if table.cells(column)[one] != table.cells(column)[other]
        ]
        raise FppError(
            f"{table.name} lists each place several times, as in {table.where(one)} and {table.where(other)}, "
            f"which differ in {listed(differing or ['nothing'])}. "
            "Keep one row for each: one year, and all groups together."
        )


def typed_counts(outlines: Outlines, residents: dict[str, float]) -> Districts:
    """Counts by the districts' names."""
    parts = grouped_by(outlines.names)
    notes = list(outlines.notes)
    if missing := [quoted(name) for name in parts if name not in residents]:
        notes.append(doubt(f"Without a count, and taken as 0: {listed(missing)}."))
    people = np.array([residents.get(name, 0) for name in parts], dtype=float)
    return Districts(list(parts), merged(outlines.shapes, list(parts.values())), people, tuple(notes))
