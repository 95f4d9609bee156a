"""The optional columns of a station list: cars, spaces, and bookings or booked hours."""

import re

from fpp_core.base.notes import Note, doubt, fact
from fpp_core.base.wording import listed, quoted
from fpp_core.inputs.columns import Columns
from fpp_core.tables.headers import header_keys
from fpp_core.tables.numbers import counts
from fpp_core.tables.table import Table, key, words

# Whole headers only, but for words such as "number of": "cars available" are not a station's cars.
HEADERS = {
    "cars": header_keys("cars vehicles fleet fahrzeuge autos voitures véhicules coches vehículos veicoli auto's"),
    "spaces": header_keys(
        "spaces parkingspaces spots parkingspots parkingbays bays capacity stellplätze stellplaetze "
        "parkplätze plätze kapazität places capacité "
        "plazas capacidad posti plaatsen"
    ),
    "bookings": header_keys(
        "bookings bookedhours hoursbooked bookinghours trips rentals reservations buchungen buchungsstunden "
        "gebuchtestunden fahrten ausleihen réservations locations reservas viajes prenotazioni boekingen ritten"
    ),
}
FILLERS = header_keys(
    "number num no nb of de count total anzahl der per pro a year month week jahr monat last annual in im "
    "letztes vorjahr"
)


def _decimal_hours(cell: str) -> str:
    """Booked hours such as 312:30."""
    time = re.fullmatch(r"(\d{1,7}):([0-5]\d)(:[0-5]\d)?", cell)
    return f"{int(time[1]) + int(time[2]) / 60:.4f}" if time else cell


def figure_columns(table: Table, given: Columns) -> dict[str, str]:
    found = {}
    for role, headers in HEADERS.items():
        if named := getattr(given, role):
            found[role] = table.named(named)
        elif named is None:
            plain = {
                c: key(" ".join(w for w in words(c) if w not in FILLERS and not w.isdigit())) for c in table.columns
            }
            numeric = (
                c
                for c in table.columns
                if plain[c] in headers and any(v is not None for v in counts([*map(_decimal_hours, table.cells(c))])[0])
            )
            if column := next(numeric, None):
                found[role] = column
    return found


def read_figures(
    table: Table, columns: dict[str, str], rows: list[int]
) -> tuple[dict[str, list[float | None]], list[Note]]:
    """For each role a value for each of the rows; and notes."""
    figures, notes = {}, []
    for role, column in columns.items():
        every = table.cells(column)
        cells = [every[row] for row in rows]
        readable = [_decimal_hours(cell) for cell in cells] if role == "bookings" else cells
        values = [
            v if v is not None and 0 <= v < 1e9 and (role == "bookings" or not v % 1) else None
            for v in counts(readable)[0]
        ]
        figures[role] = [value if value is None or role == "bookings" else int(value) for value in values]
        if wrong := [
            table.where(row) for row, cell, value in zip(rows, cells, values, strict=True) if cell and value is None
        ]:
            notes.append(doubt(f"No number of {role}, and taken as unknown: {listed(wrong)}."))
        if role == "spaces" and (none := [table.where(row) for row, v in zip(rows, values, strict=True) if v == 0]):
            notes.append(doubt(f"With 0 spaces, but planned with one car like every station: {listed(none)}."))
    if columns:
        notes.insert(
            0,
            fact(
                f"Also read from {table.name}: "
                f"{', '.join(f'{role} from {quoted(column)}' for role, column in columns.items())}."
            ),
        )
    return figures, notes
