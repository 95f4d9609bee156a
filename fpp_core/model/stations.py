"""Named stations at coordinates, as a planner lists them."""

from dataclasses import dataclass, replace

from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, doubt, left_out
from fpp_core.base.wording import listed, quoted


@dataclass(frozen=True)
class Station:
    name: str
    lat: float
    lon: float
    node: int | None = None
    cars: int | None = None
    spaces: int | None = None
    bookings: float | None = None  # or booked hours, over any period


@dataclass(frozen=True)
class Skipped:
    where: str  # such as "line 7"
    name: str
    reason: str
    address: str = ""
    pinnable: bool = True

    def __str__(self) -> str:
        return f"Skipped {self.where} ({', '.join(filter(None, [self.name, self.address]))}): {self.reason}."


@dataclass(frozen=True)
class NotOpen:
    """A station that counts, though its list calls it closed or planned."""

    position: int  # among the stations
    where: str
    status: str
    column: str


@dataclass(frozen=True)
class StationList:
    stations: tuple[Station, ...]
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[Note, ...] = ()
    bookings_are: str = ""  # the header of their column
    made_up: bool = False  # the sample's
    not_open: tuple[NotOpen, ...] = ()

    @property
    def remarks(self) -> list[Note]:
        """All that was guessed or skipped."""
        notes = list(self.notes)
        if self.not_open:
            notes.append(doubt(self.doubt, "To leave them out, add --only-open."))
        return notes + [left_out(str(row)) for row in self.skipped]

    @property
    def doubt(self) -> str:
        groups: dict[tuple[str, str], list[str]] = {}
        for one in self.not_open:
            groups.setdefault((one.status, one.column), []).append(quoted(self.stations[one.position].name))
        return " ".join(
            f"Counted as open, though {status} by the column {quoted(column)}: {listed(names, 3)}."
            for (status, column), names in groups.items()
        )

    def only_open(self) -> "StationList":
        gone = {one.position for one in self.not_open}
        left = (
            Skipped(one.where, self.stations[one.position].name, one.status, pinnable=False) for one in self.not_open
        )
        stations = tuple(station for position, station in enumerate(self.stations) if position not in gone)
        if not stations:
            raise FppError("Every station of the list is closed or planned. Count them, or use another list.")
        return replace(self, stations=stations, skipped=(*self.skipped, *left), not_open=())
