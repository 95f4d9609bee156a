"""Finds the stations that a list itself calls closed or planned."""

import re
from dataclasses import replace
from datetime import date

from fpp_core.base.notes import Note, doubt
from fpp_core.base.wording import listed, quoted
from fpp_core.model.stations import NotOpen, StationList
from fpp_core.tables.headers import header_keys
from fpp_core.tables.table import Table, key, words

_STATUS = set(header_keys("status zustand betrieb état statut estado situación stato tila stan state"))
_OPEN = re.compile(
    r"(is|station)?(active|aktiv|actif|activo|open|installed|renting|inservice|inbetrieb|enservice|enfonctionnement"
    r"|operational|enabled)"
)
_SHUT = header_keys("closed isclosed geschlossen inactive inaktiv disabled removed")
_ENDS = header_keys("removaldate closingdate closedate dateclosed closedon decommissioned")
_NO, _YES = (header_keys(text) for text in ("false no n 0 nein non nee", "true yes y 1 ja oui si"))
# At the start of a word, without case or accents. The first that fits counts.
_MEANINGS = {
    "": r"^(open|activ|aktiv|actif|ouvert|in service|en service|in betrieb|operat|abiert|existing|installed)",
    "planned": r"(ge)?plan(n?ed|t|ung|if|d)|propos|future|pending|coming soon|under construction|i[mn] bau"
    r"|projet|prevu|previst",
    "closed": r"closed|inac?k?ti|des?ac?k?tiv|disabled|removed|retired|decommission|suspend|offline|cancel|expired"
    r"|out of service|(not|non|nicht) (in )?(service|a[ck]tiv|open|oper|betrieb)|geschlossen|gesperrt|ausser betrieb"
    r"|stillgelegt|abgebaut|aufgelost|ferme|hors service|supprim|travaux|indisponible|cerrad|fuera de servicio|baja"
    r"|chius|gesloten|buiten gebruik",
}
MOST_STATUSES = 8  # a column with more values is of states or of remarks


def not_open(table: Table, rows: list[int]) -> tuple[tuple[NotOpen, ...], list[Note]]:
    """`rows` are those that became stations. The notes name the statuses that are not understood."""
    found: dict[int, NotOpen] = {}
    notes = []
    for column in filter(_tells, table.columns):
        cells = table.cells(column)
        meanings = {cell: _meaning(key(column), cell) for cell in sorted({cells[row] for row in rows} - {""})}
        for position, row in enumerate(rows):
            if meaning := meanings.get(cells[row]):
                found.setdefault(position, NotOpen(position, table.where(row), meaning, column))
        unknown = [quoted(cell) for cell, meaning in meanings.items() if meaning is None]
        if unknown and 1 < len(meanings) <= MOST_STATUSES and key(column) not in ("state", "estado"):
            notes.append(doubt(f"Counted as open, whatever {listed(unknown)} may mean in the column {quoted(column)}."))
    return tuple(found[position] for position in sorted(found)), notes


def as_sites(listed: StationList) -> StationList:
    """Without doubts about its statuses: a planned site is what a list of allowed sites is for."""
    return replace(listed, not_open=())


def _tells(column: str) -> bool:
    header = key(column)
    return (
        header in (*_SHUT, *_ENDS)
        or header.endswith("status")
        or bool(_OPEN.fullmatch(header) or _STATUS & {*words(column)})
    )


def _meaning(header: str, cell: str) -> str | None:
    """Empty for an open station, and None where it is not understood."""
    if header in _ENDS:
        year = re.search(r"(?<!\d)\d{4}(?!\d)", cell)
        return "closed" if re.search("[1-9]", cell) and not (year and int(year[0]) > date.today().year) else ""
    if (header in _SHUT or _OPEN.fullmatch(header)) and key(cell) in (*_YES, *_NO):
        return "closed" if (key(cell) in _YES) == (header in _SHUT) else ""
    text = " ".join(words(cell))
    return next((meaning for meaning, pattern in _MEANINGS.items() if re.search(rf"\b({pattern})", text)), None)
