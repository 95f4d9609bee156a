"""A planner's work on one area: the instance, their stations and rules, and named results."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

from shapely.geometry import shape

from fpp_core.model.allowed_sites import allowed_nodes
from fpp_core.model.front import Front
from fpp_core.model.instance import Instance
from fpp_core.model.problem import DEFAULT_RADIUS_M, DEFAULT_WALK_M, Problem
from fpp_core.model.snapping import Placement, snap
from fpp_core.model.stations import Station, StationList
from fpp_core.plans.plan import DEFAULT_USERS_A_CAR
from fpp_core.solvers.matching import Matches
from fpp_core.solvers.options import Options

HOMES_A_STATION = 500  # only to suggest a number of stations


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


@dataclass(frozen=True)
class Work:
    """All of a project but its instance; stored as JSON."""

    settings: Settings = field(default_factory=Settings)
    current: StationList | None = None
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


@dataclass(frozen=True, eq=False)
class Project:
    instance: Instance
    work: Work = field(default_factory=Work)

    def current(self, reach_m: float) -> Placement:
        return snap(self.instance, self.work.current.stations if self.work.current else (), reach_m)

    @property
    def reach_m(self) -> float:
        """Of the settings, even while they contradict each other."""
        settings = self.work.settings
        return max(1, settings.walk_m - min(max(0, settings.radius_m), settings.walk_m / 2))

    @cached_property
    def stations(self) -> int:
        """As chosen; else as many as today, or a number that suits the area."""
        suited = 10 * max(1, min(30, round(len(self.instance.homes.id) / HOMES_A_STATION / 10)))
        if self.work.settings.stations is not None:
            return self.work.settings.stations
        return len(self.current(self.reach_m).nodes) or suited

    @cached_property
    def kept(self) -> Placement:
        settings, entries = self.work.settings, self.current(self.reach_m).entries
        chosen = {"all": range(len(entries)), "some": settings.kept}.get(settings.keep, ())
        return Placement(tuple(entries[index] for index in chosen if index < len(entries)), ())

    def allowed(self) -> tuple[tuple[int, ...] | None, list[str]]:
        zones, sites = self.work.zones, self.work.sites
        return allowed_nodes(self.instance, zones and shape(zones), sites.stations if sites else (), self.kept.nodes)

    def problem(self) -> Problem:
        settings = self.work.settings
        return Problem(
            self.instance,
            self.stations,
            walk_m=settings.walk_m,
            radius_m=settings.radius_m,
            tradeoff=settings.tradeoff,
            keep=self.kept.nodes,
            sites=self.allowed()[0],
        )

    def stations_at(self, names: dict[int, str]) -> tuple[Station, ...]:
        nodes, positions = self.instance.nodes, self.instance.positions(list(names))
        return tuple(
            Station(name, float(nodes.lat[at]), float(nodes.lon[at]), node)
            for (node, name), at in zip(names.items(), positions, strict=True)
        )
