"""A named front, with what the planner did to it."""

from dataclasses import dataclass

from fpp_core.base.wording import count
from fpp_core.model.front import Front, FrontSettings
from fpp_core.model.stations import Station
from fpp_core.solvers.matching import Matches


@dataclass(frozen=True)
class Result:
    name: str
    front: Front
    named: tuple[Station, ...] = ()  # the stations that had names when it was solved
    matches: Matches | None = None
    edits: tuple[tuple[int, ...], ...] = ()  # a point, then each change made to it by hand
    edit_reach_m: float | None = None  # up to which homes count for that point

    @property
    def reach_m(self) -> float:
        return self.front.under.reach_m

    @property
    def tradeoff(self) -> str:
        return self.front.under.tradeoff

    @property
    def names(self) -> dict[int, str]:
        return {station.node: station.name for station in self.named if station.node is not None}


def default_name(under: FrontSettings) -> str:
    parts = [
        count(under.stations, "station"),
        f"{len(under.keep)} kept" if under.keep else "",
        f"{under.walk_m:g} m",
        {"walk-limit": "by promised walk", "stations": "by count"}.get(under.tradeoff, ""),
        under.solver if under.solver != "auto" else "",
    ]
    return ", ".join(filter(None, parts))
