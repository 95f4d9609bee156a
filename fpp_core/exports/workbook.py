"""A selection's tables as an Excel workbook."""

import io
import re
from typing import Any

from fpp_core.exports import sheets
from fpp_core.exports.assumptions import assumptions
from fpp_core.exports.sheets import DEGREES, SHARE, TENTHS, TEXT, WHOLE, Cell, written
from fpp_core.plans.summary import headline
from fpp_core.selections.fallback_sites import fallbacks_of
from fpp_core.selections.selection import Selection

# Digits kept, and Excel's format.
STYLES = {WHOLE: (0, "#,##0"), TENTHS: (1, "#,##0.0"), SHARE: (2, "0%"), DEGREES: (5, "0.00000")}
# Excel's formats for the shares that "0%" would show as all or as none. They use the report's words.
NEARLY_ALL = '[>=1]0%;[>=0.995]"over 99%";0%'
NEARLY_NONE = '[<=0]0%;[<=0.005]"under 1%";0%'
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def workbook(selection: Selection) -> bytes:
    import openpyxl  # slow to import, and few runs want a workbook

    book, bold = openpyxl.Workbook(), openpyxl.styles.Font(bold=True)

    def add(title: str, header: list[str], rows: list[list[tuple[Cell, str]]]) -> Any:
        page = book.create_sheet(title)
        headings: list[tuple[Cell, str]] = [(heading, TEXT) for heading in header]
        for line, row in enumerate([headings, *rows], 1):
            for column, (value, style) in enumerate(row, 1):
                _put(page.cell(line, column), value, style)
        for column, heading in enumerate(header):
            page.cell(1, column + 1).font = bold
            widest = max(len(heading), *(len(written(*row[column])) for row in rows))
            page.column_dimensions[openpyxl.utils.get_column_letter(column + 1)].width = min(widest, 110) + 3
        page.freeze_panes = "A2"
        return page

    book.remove(book.active)
    figures: list[list[tuple[Cell, str]]] = [
        [(label, TEXT), (today, style), (plan, style)] for label, style, today, plan in sheets.summary(selection)
    ]
    first = add("Summary", [selection.result.title or selection.result.name, "Today", "This plan"], figures)
    for line, text in enumerate(
        [
            headline(selection.plan, selection.today),
            *sheets.warnings(selection),
            *selection.result.remarks.splitlines(),
        ],
        len(figures) + 3,
    ):
        _put(first.cell(line, 1), text, TEXT)
    fallbacks = sheets.fallback_sites(selection, fallbacks_of(selection, [site.node for site in selection.new_sites]))
    makers = sheets.changes, sheets.stations, sheets.districts, sheets.quotas, sheets.layers
    for sheet in filter(None, [*(make(selection) for make in makers), fallbacks]):
        add(
            sheet.title,
            list(sheet.columns),
            [list(zip(row, sheet.columns.values(), strict=True)) for row in sheet.rows],
        )
    add(
        "Assumptions",
        ["Topic", "Assumption"],
        [[(topic, TEXT), (line, TEXT)] for topic, lines in assumptions(selection).items() for line in lines],
    )
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _put(cell: Any, value: Cell, style: str) -> None:
    if isinstance(value, str):
        cell.value = _NOT_XML.sub(" ", value)
        cell.data_type = "s"  # or a name such as =1+1 would be a formula
    elif value is not None:
        digits, cell.number_format = STYLES[style]
        cell.value = round(float(value), digits)
        if style == SHARE and cell.value == 1 and value < 1:
            cell.value, cell.number_format = min(round(float(value), 4), 0.9999), NEARLY_ALL
        elif style == SHARE and cell.value == 0 and value > 0:
            cell.value, cell.number_format = max(round(float(value), 4), 0.0001), NEARLY_NONE
