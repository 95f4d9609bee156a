"""The sizes beyond which input is refused before it exhausts the machine (see docs/limits.md)."""

from dataclasses import dataclass

from fpp_core.base.errors import FppError
from fpp_core.base.notes import Kind

MB = 1_000_000


@dataclass(frozen=True)
class Limit:
    """The most that is accepted of something, and what a user can do who has more."""

    most: float
    unit: str
    remedy: str

    def check(self, amount: float, subject: str) -> None:
        """Raise an error if the amount is over the limit. `subject` starts its sentence, as "The map file" does."""
        if amount > self.most:
            cause = f"{subject} is over the limit of {self.most:,.0f} {self.unit}."
            raise FppError(cause, self.remedy, Kind.OVER_LIMIT)


AREA = Limit(5_000, "km²", "Choose a smaller area.")
MAP_FILE = Limit(1_000, "MB", "Use an extract of the city alone.")
UNPACKED_MAP = Limit(4_000, "MB unpacked", "Use an .osm.pbf extract of the city alone.")
GRAPH_FILE = Limit(500, "MB unpacked", "Cut the graph down to the city, or use an .osm.pbf extract.")
DATA_FILE = Limit(200, "MB", "Cut the file down to the city.")
RASTER = Limit(1_000, "MB", "Use a tile or a country, or the command `fpp build`.")
UNPACKED = Limit(1_000, "MB unpacked", "Cut the file down to the city.")
ROWS = Limit(1_000_000, "rows", "Cut the file down to the city.")
CELLS = Limit(30_000_000, "cells", "Remove the columns that are not needed.")
INSTANCE_ROWS = Limit(10_000_000, "rows", "Choose a smaller area.")
LISTED_STATIONS = Limit(100_000, "rows", "Cut the list down to the city.")
STATIONS = Limit(20_000, "stations", "Ask for fewer.")
CARS = Limit(1_000_000, "cars", "Ask for fewer.")
QUOTAS = Limit(200, "zones with quotas", "Merge some zones.")
PAIRS = Limit(250_000_000, "pairs of a home and a site in reach", "Shorten the walk or the area.")
SOLVE_MEMORY = Limit(6_000, "MB of memory", "Shorten the walk, or choose a smaller area.")
SOLVE_TIME = Limit(10, "minutes", "Shorten the walk, ask for fewer stations or points, or set a time limit.")
