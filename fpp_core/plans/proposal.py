"""One point of a result, as a page or a report presents it: under the rules that it was solved with."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from fpp_core.base.errors import FppError
from fpp_core.base.wording import count, listed, proof, quoted
from fpp_core.model.front import Point, target_of, with_moves
from fpp_core.model.manual import manual_points
from fpp_core.model.snapping import Placement
from fpp_core.model.stations import Station
from fpp_core.plans.bookings import busy_stations
from fpp_core.plans.cars import Allocation, Fleet, allocate, scored
from fpp_core.plans.changes import Change, changes_between, with_cars
from fpp_core.plans.fallbacks import Fallback, fallbacks
from fpp_core.plans.outdated import Outdated, outdated
from fpp_core.plans.plan import Plan, StationRow
from fpp_core.plans.project import Project
from fpp_core.plans.quota_counts import QuotaCount, cost_sentence, quota_counts
from fpp_core.plans.result import BEST, EDITED, TODAY, Pick, Result
from fpp_core.solvers.matching import Matches


@dataclass(frozen=True, eq=False)
class Proposal:
    now: Project
    result: Result
    wanted: Pick | None = None  # by default, the one stored with the result

    @cached_property
    def project(self) -> Project:
        return self.now.as_solved(self.result)

    @cached_property
    def current(self) -> Placement:
        return self.project.current(self.result.reach_m)

    @cached_property
    def today(self) -> Plan | None:
        return self.project.current_plan(self.result.reach_m)

    @cached_property
    def series(self) -> dict[str, tuple[Point, ...]]:
        result, series = self.result, {BEST: self.result.front.points}
        if self.today:
            series[TODAY] = manual_points(
                self.project.instance, self.today.stations, result.reach_m, result.tradeoff, self.today.decay
            )
        if len(result.edits) > 1:
            series[EDITED] = (with_moves(self.edited_plan.point, result.front.under.today),)
        return series

    @cached_property
    def pick(self) -> Pick:
        """The first point, where the wanted one has gone."""
        wanted = self.wanted or self.result.chosen
        return wanted if 0 <= wanted.index < len(self.series.get(wanted.series, ())) else Pick()

    @property
    def point(self) -> Point:
        return self.series[self.pick.series][self.pick.index]

    @cached_property
    def plan(self) -> Plan:
        if self.pick.series == EDITED:
            return self.edited_plan
        plan = self.now.plan(self.result, self.point)
        return replace(plan, names=self.current.names, kept=self.current.nodes) if self.pick.series == TODAY else plan

    @cached_property
    def edited_plan(self) -> Plan:
        """Stations keep the names that they had before the changes, wherever they are moved."""
        result, edits = self.result, self.result.edits
        from_today = set(edits[0]) == set(self.current.nodes)
        start = self.now.plan(result, result.front.points[0])
        start = replace(start, stations=edits[0], reach_m=result.edit_reach_m or result.reach_m)
        if from_today:
            start = replace(start, names=self.current.names, kept=edits[0])
        names = {row.node: row.name for row in start.rows}
        for step, (before, after) in enumerate(pairwise(edits), 1):
            gone = [node for node in before if node not in after]
            for node in set(after) - set(before):
                spare = (f"Added {number}" for number in range(step, step + len(names) + 1))
                names[node] = names[gone[0]] if gone else next(name for name in spare if name not in names.values())
        return replace(start, stations=edits[-1], names=names)

    @cached_property
    def changes(self) -> list[Change]:
        if not self.today:
            return []
        changes = changes_between(self.today, self.plan)
        if self.cars:
            after = {node: at.cars for node, at in self.cars.at.items()}
            return with_cars(changes, self.today, self.current.figures("cars"), after)
        return changes

    @property
    def fleet(self) -> Fleet:
        """Cars are no part of solving, so they follow the settings of now."""
        return self.now.work.settings.fleet

    @cached_property
    def spaces(self) -> dict[int, int]:
        return {**self.project.allowed.spaces, **self.current.figures("spaces"), **self.project.kept.figures("spaces")}

    @cached_property
    def _allocation(self) -> Allocation | FppError | None:
        try:
            return allocate(self.plan, self.fleet, self.spaces) if self.fleet.planned else None
        except FppError as error:
            return error

    @property
    def cars(self) -> Allocation | None:
        return self._allocation if isinstance(self._allocation, Allocation) else None

    @property
    def cars_fault(self) -> str:
        """Why the fleet does not fit this plan, if it does not."""
        return str(self._allocation) if isinstance(self._allocation, FppError) else ""

    @cached_property
    def cars_today(self) -> Allocation | None:
        """Where the list gives them for every station."""
        cars = self.current.figures("cars")
        return (
            scored(self.today.counted_like(self.plan), self.fleet, cars)
            if self.today and len(cars) == len(self.today.stations)
            else None
        )

    @property
    def new_sites(self) -> list[StationRow]:
        """Those that need a permit, by their numbers."""
        rows = (row for row in self.plan.rows if not row.kept and row.node not in self.current.names)
        return sorted(rows, key=lambda row: int(row.label) if row.label.isdecimal() else math.inf)

    @property
    def is_today(self) -> bool:
        return self.today is not None and set(self.today.stations) == set(self.point.stations)

    @property
    def given_up(self) -> tuple[int, ...]:
        steps = self.result.edits if self.pick.series == EDITED else ()
        return tuple(sorted(set(self.result.given_up).union(*steps) - set(self.point.stations)))

    def fallbacks(self, sites: Sequence[int]) -> dict[int, list[Fallback]]:
        return fallbacks(self.plan, sites, self.project.allowed.nodes, self.quotas, self.given_up) if sites else {}

    def hours_by_point(self) -> list[tuple[Point, float]]:
        """The booked hours that this plan's fleet would serve at each point of the front that it fits."""
        assert self.cars
        fleet, hours = replace(self.fleet, cars=self.cars.whole.cars, availability=None), []
        for point in self.result.front.points:
            with suppress(FppError):
                hours.append((point, allocate(self.now.plan(self.result, point), fleet, self.spaces).hours_served))
        return hours

    @property
    def busy_warning(self) -> str:
        closed = [node for node in busy_stations(self.current.figures("bookings")) if node not in self.plan.stations]
        names = listed([quoted(self.current.names[node]) for node in closed], 3)
        return (
            f"This plan closes or moves {count(len(closed), 'station')} with more bookings than most: {names}."
            if closed
            else ""
        )

    @cached_property
    def layer_shares(self) -> list[tuple[str, float, float | None]]:
        """Name, and the share that this plan and today's stations cover. Layers added since are among them."""
        rows: dict[str, tuple[str, float, float | None]] = {}
        for instance, mark in ((self.plan.instance, ""), (self.now.instance, " (added since)")):
            if instance.about.layers and not (mark and instance is self.plan.instance):
                plan = replace(self.plan, instance=instance) if mark else self.plan
                today = self.today.counted_like(plan).layer_shares() if self.today else {}
                for name, share in plan.layer_shares().items():
                    rows.setdefault(name, (name + mark * (name != "Residents"), share, today.get(name)))
        return list(rows.values())

    @property
    def station_budget(self) -> int:
        """The stations of which a quota's share is taken."""
        return self.point.allowed or len(self.point.stations)

    @cached_property
    def quotas(self) -> list[QuotaCount]:
        return quota_counts(self.project.work.quotas, self.plan.instance, self.plan.stations, self.station_budget)

    @property
    def breaches(self) -> list[str]:
        """Today's stations were never asked to meet the quotas."""
        return [] if self.pick.series == TODAY else [one.breach for one in self.quotas if not one.met]

    @property
    def quota_cost(self) -> str:
        """Nothing until it has been worked out."""
        target = target_of(self.point)
        return next((cost_sentence(self.point, p) for p in self.result.without_quotas if target_of(p) == target), "")

    @cached_property
    def outdated(self) -> Outdated:
        return outdated(self.now, self.result, self.plan, self.station_budget)

    @property
    def proof(self) -> str:
        """A guarantee is for one point, under rules that still hold."""
        return proof(self.point.gap) if self.outdated.proofs_hold else ""

    @property
    def origin(self) -> str:
        under = self.result.front.under
        if self.is_today and (self.pick.series != BEST or under.by_hand):
            return "These are the current stations."
        if self.pick.series == EDITED or under.by_hand:
            return "This plan was made or adjusted by hand."
        if under.rough:
            return "This is a rough first plan, which no solver has improved."
        return f"Found by the solver {under.solver} with seed {under.seed}."

    @property
    def matches(self) -> Matches | None:
        """While they are still true."""
        matches = self.result.matches
        same = matches and set(matches.manual.stations) == set(self.current.nodes)
        return matches if same and self.outdated.proofs_hold else None

    def others_today(self) -> list[Station]:
        """The current stations that the plan does not hold."""
        standing = {None, *self.point.stations}
        return [entry.station for entry in self.current.entries if entry.node not in standing]
