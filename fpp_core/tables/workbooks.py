"""Excel and OpenDocument workbooks.

Calamine holds a sheet as one rectangle, and ends its process where a stray cell makes that too large. So it gets a
process of its own.
"""

import io
import re
import zipfile
from itertools import islice

from python_calamine import CalamineWorkbook, SheetTypeEnum

from fpp_core.base import limits
from fpp_core.base.child import run_in_child
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Kind
from fpp_core.base.progress import Watch
from fpp_core.tables.archives import Archive
from fpp_core.tables.sheets import ROWS_SAMPLED, Row, is_value, table_of_rows
from fpp_core.tables.table import Table, as_text, choose_layer, note_layers

OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_FORMULA_WITHOUT_VALUE = re.compile(rb'<c (r="\w+")[^<>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')


def is_workbook(archive: Archive) -> bool:
    """Tell whether a zip archive is an Excel or OpenDocument workbook."""
    open_document = "mimetype" in archive.names and b"spreadsheet" in archive.read("mimetype")
    return open_document or any(member.startswith("xl/") for member in archive.names)


def read_workbook(content: bytes, name: str, sheet: str | None) -> Table:
    """Read the named sheet. Without a name, read the one that starts with the most numbers: others are covers."""
    return run_in_child(_read, (content, name, sheet), Watch(), grace=0)


def _read(content: bytes, name: str, wanted: str | None, _: Watch) -> Table:
    """Do the work of `read_workbook`, in the child process."""

    def rows(title: str, most: int | None = None) -> list[Row]:
        page = book.get_sheet_by_name(title)
        last_row, last_column = page.end or (0, 0)
        limits.CELLS.check((last_row + 1) * (last_column + 1), f"The sheet {title} of {name}")
        stored = islice(page.to_python(skip_empty_area=False, nrows=most), most)
        return [(line, [as_text(value) for value in row]) for line, row in enumerate(stored, 1)]

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_prepared(content, name)))
        titles = [page.name for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
        if len(titles) > 1:
            titles.sort(key=lambda title: -sum(any(map(is_value, row)) for _, row in rows(title, ROWS_SAMPLED)))
        chosen = choose_layer(name, titles, wanted)
        return note_layers(table_of_rows(name, rows(chosen), "row"), titles, chosen, wanted)
    except FppError:
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        cause = f"{name} is a damaged or encrypted workbook."
        raise FppError(cause, "Save it again, without a password.", Kind.DAMAGED_FILE) from error


def _prepared(content: bytes, name: str) -> bytes:
    """Check the size of each sheet, and return the workbook with each formula that has no value turned into text.

    A name such as =1+1 may be stored as such a formula, and calamine would drop it.
    """
    if content.startswith(OLD_EXCEL_MARK):
        return content
    archive = Archive(content, name)
    changed = {}
    for member in archive.ending_in(".xml"):
        if not member.startswith("xl/worksheets/"):
            continue
        sheet = archive.read(member)
        filled = re.findall(rb'<c r="([A-Z]+)(\d+)"[^<>/]*>', sheet)  # empty cells with a style reach to any corner
        letters = max((len(column) for column, _ in filled), default=1)
        last_row = int(filled[-1][1]) if filled else 0
        limits.CELLS.check(26 ** (letters - 1) * last_row, name)
        if _FORMULA_WITHOUT_VALUE.search(sheet):
            changed[member] = _FORMULA_WITHOUT_VALUE.sub(rb'<c \1 t="inlineStr"><is><t>=\2</t></is></c>', sheet)
    if not changed:
        return content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for member in archive.names:
            copy.writestr(member, changed.get(member) or archive.read(member))
    return packed.getvalue()
