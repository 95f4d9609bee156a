"""CSV that a spreadsheet opens without running anything in it."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

csv.field_size_limit(2**31 - 1)  # a cell may hold a whole polygon; files are limited as a whole
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")


def guard(text: str) -> str:
    """Return the text with an apostrophe in front if it starts like a formula, which a spreadsheet would run."""
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Return the text without the apostrophe that `guard` added."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return CSV in which text is guarded and None is an empty cell."""
    return "".join(",".join(map(_cell, row)) + "\n" for row in (header, *rows))


def columns_to_csv(columns: Mapping[str, Any]) -> bytes:
    """Return CSV as `to_csv` does, but from NumPy arrays by their headers, and quickly enough for a city."""
    import pyarrow as pa  # slow to import, and not needed to solve
    from pyarrow import compute

    @cache
    def text(cell: str) -> bytes:
        return _cell(cell).encode(errors="replace")

    def cells(column: Any) -> Any:
        if column.dtype.kind in "OU":
            return pa.array(map(text, column), pa.string())
        numbers = pa.array(column).cast(pa.string())
        whole = compute.ascii_is_decimal(compute.ascii_ltrim(numbers, "-"))  # Arrow writes 8.0 as 8
        ending = compute.if_else(whole, ".0" if column.dtype.kind == "f" else "", "")
        return compute.binary_join_element_wise(numbers, ending, "")

    rows = compute.binary_join_element_wise(*map(cells, columns.values()), ",").cast(pa.binary()).to_pylist()
    return b"\n".join([",".join(columns).encode(), *rows, b""])


def _cell(value: object) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return str(value)
    text = guard(value)
    # Quoted also around ; and tab, at which spreadsheets in other locales split a cell.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def csv_rows(text: str, delimiter: str) -> Iterable[tuple[int, list[str]]]:
    """Yield the line on which each row starts, and the row's cells."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for row in reader:
        yield line, row
        line = reader.line_num + 1
