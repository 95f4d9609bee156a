"""All that a planner has set and found, apart from the area. The field names are the stored format."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from fpp_core.model.problem import DEFAULT_RADIUS_M, DEFAULT_WALK_M
from fpp_core.model.stations import StationList
from fpp_core.plans.plan import DEFAULT_USERS_A_CAR
from fpp_core.plans.result import Result
from fpp_core.solvers.options import Options


@dataclass(frozen=True)
class Settings:
    stations: int | None = None  # None until the planner chooses
    walk_m: float = DEFAULT_WALK_M
    radius_m: float = DEFAULT_RADIUS_M
    tradeoff: str = "longest-walk"
    options: Options = field(default_factory=Options)
    keep: str = "none"  # or "all", or "some"
    kept: tuple[int, ...] = ()  # which, as positions in the list of current stations
    users_a_car: float = DEFAULT_USERS_A_CAR


@dataclass(frozen=True)
class Work:
    """All of a project but its instance; stored as JSON."""

    settings: Settings = field(default_factory=Settings)
    current: StationList | None = None
    kept_list: StationList | None = None  # stations to keep, where they are not chosen among the current ones
    sites: StationList | None = None  # the only places allowed for new stations
    zones: dict[str, Any] | None = None  # no-go zones, as a GeoJSON geometry
    results: tuple[Result, ...] = ()
    trials: tuple[Result, ...] = ()  # one problem, solved by several solvers

    def unused_name(self, wanted: str) -> str:
        taken = {result.name for result in self.results}
        names = (wanted if number == 1 else f"{wanted} ({number})" for number in count(1))
        return next(name for name in names if name not in taken)

    def with_result(self, old_name: str, new: Result | None) -> "Work":
        results = (new if result.name == old_name else result for result in self.results)
        return replace(self, results=tuple(filter(None, results)))
