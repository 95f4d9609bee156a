"""Rows of cells as a table, with their title rows and empty rows; and CSV, with its separators."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from fpp_core.base import limits
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.notes import doubt
from fpp_core.tables.headers import LATITUDE, LONGITUDE, by_header
from fpp_core.tables.numbers import coordinate, pair
from fpp_core.tables.safe_csv import csv_rows, unguard
from fpp_core.tables.shapes import is_shape
from fpp_core.tables.table import Table, distinct

Row = tuple[int, list[str]]
SEPARATORS = "\t;|,"
ROWS_SAMPLED = 200


def read_csv(text: str, name: str) -> Table:
    limits.ROWS.check(max(text.count("\n"), text.count("\r")), name)
    limits.CELLS.check(max(map(text.count, SEPARATORS)), name)
    text = text.rstrip("\x1a\0")  # end-of-file marks of old programs
    with unreadable_as(f"{name} cannot be read as a table: a quotation mark may be left open. Save it again."):
        if hint := re.match(r'"?sep=(.)"?[^\S\n]*\n', text):  # Excel's
            separator, text = hint[1], text[hint.end() - 1 :]
        else:
            separator = _separator(text[:50_000])
        table = table_of_rows(name, csv_rows(text, separator), "line")
    for row, cells in enumerate(table.rows):
        swallowed = (line.split(separator) for cell in cells if "\n" in cell for line in cell.split("\n")[1:])
        if any(len(parts) >= len(cells) > 1 and sum(map(is_value, parts)) > 1 for parts in swallowed):
            raise FppError(
                f"{name}, {table.where(row)}: a quotation mark is left open and swallows the next rows. Close it."
            )
    return table


def _separator(sample: str) -> str:
    """The one that splits most rows alike. A comma comes last: it may be a decimal mark."""

    def evenness(separator: str) -> float:
        rows = [row for _, row in islice(csv_rows(sample, separator), ROWS_SAMPLED) if any(row)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        usual = max(widths.values(), default=0)
        splits_header = bool(rows) and widths[len(rows[0])] == usual
        return (usual + widths.total()) * (1 if splits_header else 0.7) * (0.8 if separator == "," else 1)

    best = max(SEPARATORS, key=evenness)
    return best if evenness(best) else " "


def is_value(cell: str) -> bool:
    return coordinate(cell) is not None or pair(cell) is not None or is_shape(cell)


def table_of_rows(name: str, numbered: Iterable[Row], unit: str) -> Table:
    rows: list[Row] = []
    cells = 0
    for line, row in numbered:
        cells += len(row)
        limits.ROWS.check(line, name)
        limits.CELLS.check(cells, name)
        row = [unguard(cell.strip()) for cell in row]
        while row and not row[-1]:
            row.pop()
        if row:
            rows.append((line, row))
    if not rows:
        raise FppError(f"{name} is empty. Choose a file with a row for each entry.")
    first, header = _header(rows[:ROWS_SAMPLED])
    body = [(line, row) for line, row in rows[first:] if row != header]  # a header may repeat on each page
    width = max(len(header), *(len(row) for _, row in rows[first:] or rows))
    limits.CELLS.check(width * len(body), name)
    columns = distinct(header + [""] * (width - len(header)))
    padded = [row + [""] * (width - len(row)) for _, row in body]
    table = Table(name, columns, padded, [line for line, _ in body], unit)
    if titles := first - bool(header):
        table.notes.append(doubt(f"Up to {unit} {rows[titles - 1][0]} the file was taken for a title, and skipped."))
    return table


def _header(rows: list[Row]) -> tuple[int, list[str]]:
    """Where the data starts, and the header: the fullest row of labels above the first full row of values."""
    values = [sum(map(is_value, row)) for _, row in rows]
    for index, (_, row) in enumerate(rows[:20]):
        if not values[index] and len({*by_header(row, LATITUDE), *by_header(row, LONGITUDE)}) > 1:
            return index + 1, row
    filled = [sum(map(bool, row)) for _, row in rows]
    usual = Counter(n for n, numbers in zip(filled, values, strict=True) if numbers).most_common(1)
    full = usual[0][0] if usual else max(filled)
    years = [sum(bool(re.fullmatch(r"(19|20)\d\d", cell)) for cell in row) for _, row in rows]  # may be labels
    data = next((i for i, n in enumerate(filled) if values[i] > years[i] and n >= 0.75 * full), len(rows))
    labels = [i for i in range(data) if values[i] == years[i] and filled[i] > full / 2]
    if not labels:
        return 0, []
    header = max(labels, key=lambda i: (filled[i], not years[i]))
    return header + 1, rows[header][1]
