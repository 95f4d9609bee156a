"""How many cars each station needs, by Erlang's loss formula.

A station with U users is offered a = U · h · p / 168 cars' worth of bookings in the busy hour. With c cars it refuses
the share B(c) = a · B(c − 1) / (c + a · B(c − 1)), from B(0) = 1. Each further car serves less than the one before,
so giving each car where it serves most is optimal.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import NamedTuple

import numpy as np

from fpp_core.base import limits
from fpp_core.base.arrays import Floats, Ints
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count, percent
from fpp_core.plans.plan import Plan

HOURS_A_WEEK = 168


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """Either so many `cars`, or as few as reach an `availability`. With neither, no cars are planned."""

    cars: int | None = None
    availability: float | None = None
    hours_per_user: float = 0.8  # booked in a week
    peak: float = 2.0  # the busy hour's load, as a multiple of the mean

    def __post_init__(self) -> None:
        if self.cars is not None and self.availability is not None:
            raise FppError("Both a number of cars and an availability are given. Give one of them.")
        if self.cars is not None and not (isinstance(self.cars, Integral) and self.cars > 0):
            raise FppError(f"The number of cars is {self.cars}. Give a whole number from 1 up.")
        limits.CARS.check(self.cars or 0, f"{self.cars or 0:,}")
        if self.availability is not None and not 0 < self.availability < 1:
            raise FppError(
                f"The availability is {self.availability:g}. Give a number above 0 and below 1; 0.9 means 90%."
            )
        if not 0 < self.hours_per_user <= HOURS_A_WEEK:
            raise FppError(f"The hours per user are {self.hours_per_user:g}. Give more than 0 and at most 168 a week.")
        if not 1 <= self.peak <= HOURS_A_WEEK:
            raise FppError(f"The peak is {self.peak:g}. The busy hour has at least the mean load: give from 1 to 168.")

    @property
    def planned(self) -> bool:
        return self.cars is not None or self.availability is not None

    def offered(self, users: Floats) -> Floats:
        return users * self.hours_per_user * self.peak / HOURS_A_WEEK

    def check_for(self, stations: float) -> None:
        if self.cars is not None and self.cars < stations:
            raise FppError(
                f"{count(self.cars, 'car')} cannot give each of {count(stations, 'station')} one. "
                f"Give at least {stations:,.0f} cars, or plan fewer stations."
            )


class CarsAt(NamedTuple):
    cars: int
    availability: float
    utilisation: float


@dataclass(frozen=True, eq=False)
class Allocation:
    """Cars at a plan's stations, in their order."""

    stations: tuple[int, ...]
    offered: Floats
    cars: Ints
    peak: float

    @cached_property
    def served(self) -> Floats:
        return np.array(
            [a * (1 - refused(c, a)) for a, c in zip(self.offered.tolist(), self.cars.tolist(), strict=True)]
        )

    @cached_property
    def at(self) -> dict[int, CarsAt]:
        return {
            node: self._figures(*row)
            for node, *row in zip(self.stations, self.cars, self.offered, self.served, strict=True)
        }

    @property
    def whole(self) -> CarsAt:
        return self._figures(self.cars.sum(), self.offered.sum(), self.served.sum())

    @property
    def hours_served(self) -> float:
        """In a week, if every hour refused as many as the busy one."""
        return float(self.served.sum()) / self.peak * HOURS_A_WEEK

    @property
    def sentence(self) -> str:
        cars, availability, utilisation = self.whole
        return (
            f"With {count(cars, 'car')}, {percent(availability)} of bookings find a car in the busy hour, "
            f"and cars are in use {percent(utilisation)} of the time."
        )

    def _figures(self, cars: int, offered: float, served: float) -> CarsAt:
        availability = served / offered if offered else float(cars > 0)
        return CarsAt(int(cars), float(availability), float(served / (self.peak * cars)) if cars else 0.0)


def refused(cars: int, offered: float) -> float:
    share = 1.0
    for car in range(1, cars + 1):
        if not (share := offered * share / (car + offered * share)):
            break
    return share


def scored(plan: Plan, fleet: Fleet, cars: Mapping[int, int]) -> Allocation:
    """Cars as they stand."""
    return Allocation(
        tuple(plan.stations), fleet.offered(plan.served), np.array([cars[n] for n in plan.stations]), fleet.peak
    )


def allocate(plan: Plan, fleet: Fleet, spaces: Mapping[int, int]) -> Allocation:
    offered = fleet.offered(plan.served)
    return Allocation(tuple(plan.stations), offered, split(offered, fleet, _room(plan, spaces)), fleet.peak)


def split(offered: Floats, fleet: Fleet, room: list[float]) -> Ints:
    fleet.check_for(len(offered))
    cars, total, served, demand = (
        [1] * len(offered),
        len(offered),
        float((offered / (1 + offered)).sum()),
        offered.sum(),
    )
    further = _further_cars(offered, room)
    while total < fleet.cars if fleet.cars else served < (fleet.availability or 0) * demand:
        station, gain = next(further, (None, 0))
        if station is None and fleet.cars:
            raise FppError(
                f"The stations have {count(total, 'space')}, too few for {count(fleet.cars, 'car')}. "
                "Give fewer cars, or more spaces in the list."
            )
        if station is None or not (gain > 0 or fleet.cars):
            raise FppError(
                f"Within the stations' spaces, availability reaches only {math.floor(1000 * served / demand) / 10:g}%. "
                "Ask for less, or give more spaces."
            )
        cars[station], total, served = cars[station] + 1, total + 1, served + gain
        limits.CARS.check(total, "The fleet for that availability")
    return np.array(cars)


def fleet_curve(plan: Plan, fleet: Fleet, spaces: Mapping[int, int], most: int) -> list[CarsAt]:
    """The whole fleet's figures for each size, from one car a station up."""
    offered = fleet.offered(plan.served)
    gains = [gain for _, gain in islice(_further_cars(offered, _room(plan, spaces)), max(0, most - len(offered)))]
    served, demand = np.cumsum([(offered / (1 + offered)).sum(), *gains]).tolist(), float(offered.sum()) or 1
    return [CarsAt(cars, load / demand, load / (fleet.peak * cars)) for cars, load in enumerate(served, len(offered))]


def _room(plan: Plan, spaces: Mapping[int, int]) -> list[float]:
    return [spaces.get(node, math.inf) for node in plan.stations]


def _further_cars(offered: Floats, room: list[float]) -> Iterator[tuple[int, float]]:
    """After one car each: the station that gets the next, and the load that this adds."""
    loads, waiting = offered.tolist(), list[tuple[float, int, int, float]]()

    def queue(station: int, cars: int, share: float) -> None:
        if cars < room[station]:
            load = loads[station]
            fewer = load * share / (cars + 1 + load * share)
            heapq.heappush(waiting, (load * (fewer - share), cars, station, fewer))

    for station, load in enumerate(loads):
        queue(station, 1, load / (1 + load))
    while waiting:
        loss, cars, station, share = heapq.heappop(waiting)
        yield station, -loss
        queue(station, cars + 1, share)
