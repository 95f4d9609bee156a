"""A named front, with the scenario that it was solved in and what the planner did to it."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fpp_core.base.errors import FppError
from fpp_core.model.front import Front, Point, cost
from fpp_core.model.stations import Station
from fpp_core.plans.plan import Plan, plan_of
from fpp_core.projects.scenario import Scenario
from fpp_core.solvers.matching import Matches

BEST, TODAY, EDITED = "best", "today", "edited"  # the series of points that a result is shown with
LONGEST_TITLE, LONGEST_REMARKS, MOST_REMARK_LINES = 120, 1000, 15


def check_texts(title: str, remarks: str) -> None:
    """Refuse a title or notes that would not fit on the report's first page."""
    if len(title) > LONGEST_TITLE or len(remarks) > LONGEST_REMARKS or remarks.count("\n") >= MOST_REMARK_LINES:
        raise FppError(
            f"The report's first page holds a title of {LONGEST_TITLE} characters, and notes of {LONGEST_REMARKS:,} "
            f"in {MOST_REMARK_LINES} lines.",
            "Shorten them.",
        )


def new_id() -> str:
    """Return a random id, by which a result is known whatever it is called."""
    return secrets.token_hex(8)


@dataclass(frozen=True)
class Pick:
    """The address of one point of a result: its series, and its position in that series."""

    series: str = BEST
    index: int = 0


@dataclass(frozen=True)
class Result:
    """A front that a planner keeps. Nothing about it but its cars is read from the settings of now."""

    name: str
    front: Front
    scenario: Scenario  # as it was when the front was solved
    named: tuple[Station, ...] = ()  # the stations that had names then
    matches: Matches | None = None
    edits: tuple[tuple[int, ...], ...] = ()  # a point's stations, then the stations after each change by hand
    edit_reach_m: float | None = None  # up to which homes count for that point
    id: str = field(default_factory=new_id)
    chosen: Pick = field(default_factory=Pick)
    title: str = ""  # the planner's own, for the report
    remarks: str = ""
    given_up: tuple[int, ...] = ()  # sites left by hand on the way to it, perhaps refused: none is a fallback
    without_quotas: tuple[Point, ...] = ()  # the best found for some of its targets, had there been no quotas
    places_known: bool = True  # format 1 did not store zones and sites with a result

    @property
    def reach_m(self) -> float:
        return self.front.under.reach_m

    @property
    def tradeoff(self) -> str:
        return self.front.under.tradeoff

    @property
    def names(self) -> dict[int, str]:
        """The names of its named stations, by node."""
        return {station.node: station.name for station in self.named if station.node is not None}

    @property
    def is_edited(self) -> bool:
        """Whether it has a plan that was adjusted by hand."""
        return len(self.edits) > 1

    @property
    def edits_start_from_today(self) -> bool:
        """Whether the plan that was adjusted by hand began as the current stations."""
        return bool(self.edits) and set(self.edits[0]) == set(self.scenario.today.nodes)

    @property
    def rests_on_today(self) -> bool:
        """Whether the current stations are part of the result, and not only shown beside it."""
        return bool(self.front.under.keep or self.front.under.today) or self.edits_start_from_today

    def plan(self, point: Point) -> Plan:
        """Return the plan of one of its points, with the names and the own places of today's stations and of bays."""
        scenario = self.scenario
        plan = plan_of(scenario.instance, self.front, point, self.names)
        taken = {permit.name for permit in (*scenario.approved, *scenario.refused)}
        if scenario.current:
            taken.update(station.name for station in scenario.current.stations)
        return replace(plan, places=scenario.today.places | scenario.kept.places, taken_names=taken, bays=scenario.bays)


def same_place(pick: Pick, before: Sequence[Point], front: Front) -> Pick:
    """Return the pick in a front that has grown or improved since it had the points `before`. The top stays the top."""
    if pick.series != BEST or not 0 < pick.index < len(before):
        return pick
    tradeoff = front.under.tradeoff
    away = [abs(cost(point, tradeoff) - cost(before[pick.index], tradeoff)) for point in front.points]
    return Pick(BEST, away.index(min(away)))
