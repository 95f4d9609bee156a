"""The cars of a selected plan, beside today's."""

from contextlib import suppress
from dataclasses import dataclass, replace

from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note
from fpp_core.model.front import Point
from fpp_core.plans.cars import Allocation, Fleet, allocate, scored
from fpp_core.plans.plan import Plan
from fpp_core.projects.result import Result
from fpp_core.projects.scenario import Scenario


@dataclass(frozen=True, eq=False)
class CarPlan:
    """A fleet shared among a plan's stations, and today's cars under the same assumptions."""

    fleet: Fleet
    spaces: dict[int, int]  # by node, where a list gives them
    planned: Allocation | None  # None where no cars are asked for, or they do not fit
    fault: Note | None  # why they do not fit
    today: Allocation | None  # None unless the list gives the cars of every station


def plan_cars(fleet: Fleet, scenario: Scenario, plan: Plan, today: Plan | None) -> CarPlan:
    """Share the fleet among the plan's stations, within the spaces that the scenario's lists give."""
    spaces = {node: bay.spaces for node, bay in scenario.bays.items() if bay.spaces is not None}
    spaces |= scenario.today.figures("spaces") | scenario.kept.figures("spaces")
    planned = fault = cars_today = None
    if fleet.planned:
        try:
            planned = allocate(plan, fleet, spaces)
        except FppError as error:
            fault = error.note
    listed_cars = scenario.today.figures("cars")
    if today and len(listed_cars) == len(today.stations):
        cars_today = scored(today.counted_like(plan), fleet, listed_cars)
    return CarPlan(fleet, spaces, planned, fault, cars_today)


def hours_by_point(cars: CarPlan, result: Result) -> list[tuple[Point, float]]:
    """Return the booked hours that the planned cars would serve at each point of the front that they fit."""
    assert cars.planned
    fleet, hours = replace(cars.fleet, cars=cars.planned.whole.cars, availability=None), []
    for point in result.front.points:
        with suppress(FppError):
            hours.append((point, allocate(result.plan(point), fleet, cars.spaces).hours_served))
    return hours
