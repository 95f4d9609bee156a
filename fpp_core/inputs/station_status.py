"""Finds the stations that a list itself calls closed or planned."""

import re
from dataclasses import replace
from datetime import date

from fpp_core.base.notes import Note, assumption
from fpp_core.base.wording import listed, quoted
from fpp_core.model.stations import NotOpen, StationList
from fpp_core.tables.headers import header_keys
from fpp_core.tables.table import Table, key, words

_STATUS_WORDS = set(header_keys("status zustand betrieb état statut estado situación stato tila stan state"))
_OPEN_HEADER = re.compile(
    r"(is|station)?(active|aktiv|actif|activo|open|installed|renting|inservice|inbetrieb|enservice|enfonctionnement"
    r"|operational|enabled)"
)
_CLOSED_HEADERS = header_keys("closed isclosed geschlossen inactive inaktiv disabled removed")
_END_DATE_HEADERS = header_keys("removaldate closingdate closedate dateclosed closedon decommissioned")
_NO = header_keys("false no n 0 nein non nee")
_YES = header_keys("true yes y 1 ja oui si")
OPEN, PLANNED, CLOSED = "open", "planned", "closed"
# At the start of a word, without case or accents. The first that fits counts.
_MEANINGS = {
    OPEN: r"^(open|activ|aktiv|actif|ouvert|in service|en service|in betrieb|operat|abiert|existing|installed)",
    PLANNED: r"(ge)?plan(n?ed|t|ung|if|d)|propos|future|pending|coming soon|under construction|i[mn] bau"
    r"|projet|prevu|previst",
    CLOSED: r"closed|inac?k?ti|des?ac?k?tiv|disabled|removed|retired|decommission|suspend|offline|cancel|expired"
    r"|out of service|(not|non|nicht) (in )?(service|a[ck]tiv|open|oper|betrieb)|geschlossen|gesperrt|ausser betrieb"
    r"|stillgelegt|abgebaut|aufgelost|ferme|hors service|supprim|travaux|indisponible|cerrad|fuera de servicio|baja"
    r"|chius|gesloten|buiten gebruik",
}
MOST_STATUSES = 8  # a column with more values is of states or of remarks


def not_open(table: Table, rows: list[int]) -> tuple[tuple[NotOpen, ...], list[Note]]:
    """Return the stations that are called closed or planned, and notes on statuses that are not understood.

    `rows` are the table's rows that became stations.
    """
    found: dict[int, NotOpen] = {}
    notes = []
    for column in filter(_tells_status, table.columns):
        cells = table.cells(column)
        meanings = {cell: _meaning(key(column), cell) for cell in sorted({cells[row] for row in rows} - {""})}
        for position, row in enumerate(rows):
            meaning = meanings.get(cells[row])
            if meaning is not None and meaning != OPEN:
                found.setdefault(position, NotOpen(position, table.where(row), meaning, column))
        unknown = [quoted(cell) for cell, meaning in meanings.items() if meaning is None]
        if unknown and 1 < len(meanings) <= MOST_STATUSES and key(column) not in ("state", "estado"):
            cause = f"Counted as open, whatever {listed(unknown)} may mean in the column {quoted(column)}."
            notes.append(assumption(cause))
    return tuple(found[position] for position in sorted(found)), notes


def as_sites(stations: StationList) -> StationList:
    """Return the list without doubts about its statuses: a planned site is what a list of allowed sites is for."""
    return replace(stations, not_open=())


def _tells_status(column: str) -> bool:
    """Tell whether a header suggests that its column says which stations are open."""
    header = key(column)
    return (
        header in (*_CLOSED_HEADERS, *_END_DATE_HEADERS)
        or header.endswith("status")
        or bool(_OPEN_HEADER.fullmatch(header))
        or not _STATUS_WORDS.isdisjoint(words(column))
    )


def _meaning(header: str, cell: str) -> str | None:
    """Return OPEN, PLANNED or CLOSED for a cell under a header's key, or None if it is not understood."""
    if header in _END_DATE_HEADERS:
        is_date = re.search("[1-9]", cell)  # 0000-00-00 stands for none
        year = re.search(r"(?<!\d)\d{4}(?!\d)", cell)
        is_in_future = year and int(year[0]) > date.today().year
        return CLOSED if is_date and not is_in_future else OPEN
    if key(cell) in (*_YES, *_NO):
        is_yes = key(cell) in _YES
        if header in _CLOSED_HEADERS:
            return CLOSED if is_yes else OPEN
        if _OPEN_HEADER.fullmatch(header):
            return OPEN if is_yes else CLOSED
    text = " ".join(words(cell))
    for meaning, pattern in _MEANINGS.items():
        if re.search(rf"\b({pattern})", text):
            return meaning
    return None
