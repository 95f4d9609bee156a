"""How to solve, as opposed to what."""

import math
from dataclasses import dataclass, field
from numbers import Integral

from fpp_core.base.errors import FppError

EFFORTS = ("quick", "thorough")


def _check_whole(name: str, value: int, least: int, most: int) -> None:
    if not (isinstance(value, Integral) and least <= value <= most):
        raise FppError(f"The {name} is {value}.", f"Give a whole number from {least} to {most:,}.")


def _check_fraction(name: str, value: float) -> None:
    if not 0 <= value <= 1:
        raise FppError(f"The {name} is {value:g}.", "Give a number from 0 to 1.")


@dataclass(frozen=True, kw_only=True)
class Nsga2Settings:
    """The settings of the solver `nsga2`. The defaults are those that the paper used for its city.

    `crossover` is the chance for each pair of parents, and `mutation` that for each gene; None means 1 / stations.
    With `seeding`, the first population holds the plans of two heuristics. The fronts of several `runs` are merged.
    """

    population: int = 100
    generations: int = 400
    crossover: float = 0.9
    mutation: float | None = None
    seeding: bool = True
    runs: int = 1

    def __post_init__(self) -> None:
        _check_whole("population", self.population, 2, 5_000)
        _check_whole("number of generations", self.generations, 1, 1_000_000)
        _check_whole("number of runs", self.runs, 1, 1_000)
        _check_fraction("crossover rate", self.crossover)
        _check_fraction("mutation rate", self.mutation or 0)


@dataclass(frozen=True)
class Options:
    """The choice of a solver, and its settings. The field names are keys of the stored formats."""

    solver: str = "auto"
    at: tuple[float, ...] = ()  # the walks or counts to solve for; without any, the solver spreads its own
    seed: int = 0
    time_limit: float | None = None  # in seconds
    effort: str = "quick"
    weights: tuple[float, ...] = (0.5,)  # of users against the walk, for the weighted heuristics
    nsga2: Nsga2Settings = field(default_factory=Nsga2Settings)

    def __post_init__(self) -> None:
        _check_whole("seed", self.seed, 0, 2**63 - 1)
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise FppError(f"The time limit is {self.time_limit:g} s.", "Give more than 0 s, or none.")
        if wrong := [value for value in self.at if not math.isfinite(value)]:
            raise FppError(f"Cannot solve at {wrong[0]:g}.", "Name ordinary numbers, such as 400 375.")
        if self.effort not in EFFORTS:
            raise FppError(f"There is no effort {self.effort}.", f"Choose {' or '.join(EFFORTS)}.")
        if not self.weights:
            raise FppError("The list of weights is empty.", "Give at least one, such as 0.5.")
        for weight in self.weights:
            _check_fraction("weight of users", weight)
