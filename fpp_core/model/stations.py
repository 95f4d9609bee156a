"""Named stations at coordinates, as a planner lists them."""

from dataclasses import dataclass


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
class StationList:
    stations: tuple[Station, ...]
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()
    bookings_are: str = ""  # the header of their column
    made_up: bool = False  # the sample's

    @property
    def remarks(self) -> list[str]:
        """All that was guessed or skipped."""
        return [*self.notes, *map(str, self.skipped)]
