"""How to solve, as opposed to what."""

import math
from dataclasses import dataclass, field
from numbers import Integral

from fpp_core.base.errors import FppError

EFFORTS = ("quick", "thorough")


def _check_whole(name: str, value: int, least: int, most: int) -> None:
    if not (isinstance(value, Integral) and least <= value <= most):
        raise FppError(f"The {name} is {value}. Give a whole number from {least} to {most:,}.")


def _check_fraction(name: str, value: float) -> None:
    if not 0 <= value <= 1:
        raise FppError(f"The {name} is {value:g}. Give a number from 0 to 1.")


@dataclass(frozen=True, kw_only=True)
class Nsga2Settings:
    """The paper's settings for its city. `mutation` is per gene; None means 1 / stations."""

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
    solver: str = "auto"
    at: tuple[float, ...] = ()
    seed: int = 0
    time_limit: float | None = None
    effort: str = "quick"
    weights: tuple[float, ...] = (0.5,)
    nsga2: Nsga2Settings = field(default_factory=Nsga2Settings)

    def __post_init__(self) -> None:
        _check_whole("seed", self.seed, 0, 2**63 - 1)
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise FppError(f"The time limit is {self.time_limit:g} s. Give more than 0 s, or none.")
        if wrong := [value for value in self.at if not math.isfinite(value)]:
            raise FppError(f"Cannot solve at {wrong[0]:g}. Name ordinary numbers, such as 400 375.")
        if self.effort not in EFFORTS:
            raise FppError(f"There is no effort {self.effort}. Choose {' or '.join(EFFORTS)}.")
        if not self.weights:
            raise FppError("The list of weights is empty. Give at least one, such as 0.5.")
        for weight in self.weights:
            _check_fraction("weight of users", weight)
