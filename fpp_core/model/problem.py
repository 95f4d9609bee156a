"""What is asked: how many stations, how far people walk, and where stations must or may stand."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral

import numpy as np

from fpp_core.base import limits
from fpp_core.base.arrays import Ints
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.model.instance import Instance

SLACK_M = 0.001  # by which a walk may pass a limit
DEFAULT_WALK_M = 500.0
DEFAULT_RADIUS_M = 100.0
TRADEOFFS = {
    "longest-walk": "What does a shorter longest walk cost, when everyone within reach counts?",
    "walk-limit": "How many can I promise a 200, 300 or 400 m walk?",
    "stations": "What does each further station bring?",
}


def reach_of(walk_m: float, radius_m: float) -> float:
    """How far a home may be from a station's centre."""
    if not (math.isfinite(walk_m) and walk_m > 0):
        raise FppError(f"The walk is {walk_m:g} m. Give a walk of more than 0 m.")
    if not 0 <= radius_m <= walk_m / 2:
        raise FppError(
            f"The parking radius of {radius_m:g} m must lie between 0 and half the walk ({walk_m / 2:g} m). "
            "Change the radius or lengthen the walk."
        )
    return round(float(walk_m - radius_m), 9)


def check_tradeoff(tradeoff: str) -> None:
    if tradeoff not in TRADEOFFS:
        raise FppError(f"There is no trade-off {tradeoff}. Choose one of {', '.join(TRADEOFFS)}.")


@dataclass(frozen=True)
class Target:
    """One point to solve for: the most users with at most `allowed` stations and `limit_m` of walk."""

    allowed: int
    limit_m: float


@dataclass(frozen=True, eq=False)
class Problem:
    """`keep` stay open and count toward `stations`; new stations go on `sites` alone. Both are node ids."""

    instance: Instance
    stations: int
    _: KW_ONLY
    walk_m: float = DEFAULT_WALK_M
    radius_m: float = DEFAULT_RADIUS_M
    tradeoff: str = "longest-walk"
    keep: Sequence[int] = ()
    sites: Sequence[int] | None = None

    def __post_init__(self) -> None:
        reach_of(self.walk_m, self.radius_m)
        if not isinstance(self.stations, Integral) or self.stations < 1:
            raise FppError(f"The number of stations is {self.stations}. Ask for a whole number from 1 up.")
        limits.STATIONS.check(self.stations, f"{self.stations:,}")
        check_tradeoff(self.tradeoff)
        object.__setattr__(self, "stations", int(self.stations))
        object.__setattr__(self, "keep", tuple(dict.fromkeys(int(node) for node in self.keep)))
        if len(self.keep) > self.stations:
            raise FppError(
                f"{len(self.keep)} stations are to be kept, but the plan has only {self.stations} in all. "
                f"Ask for at least {len(self.keep)} stations, or keep fewer."
            )
        self.instance.positions(self.keep)
        if not self.keep and not len(self.free_nodes()):
            raise FppError(
                "No street is left on which a station may stand. Remove a no-go zone, allow more sites, "
                "or choose an area with public streets."
            )

    @property
    def reach_m(self) -> float:
        return reach_of(self.walk_m, self.radius_m)

    def free_nodes(self) -> Ints:
        """Positions of the nodes on which a new station may stand."""
        free = self.instance.nodes.candidate.copy()
        if self.sites is not None:
            free &= np.isin(np.arange(len(free)), self.instance.positions(self.sites))
        free[self.instance.positions(self.keep)] = False
        return np.flatnonzero(free)

    def target(self, value: float) -> Target:
        """The target at a number of stations or a walk, whichever the trade-off varies."""
        if self.tradeoff == "stations":
            fewest = max(1, len(self.keep))
            if not (fewest <= value <= self.stations and value == int(value)):
                raise FppError(
                    f"Cannot solve at {value:g} stations. Name whole numbers from {fewest} "
                    f"to the {count(self.stations, 'station')} asked for."
                )
            return Target(int(value), self.reach_m)
        if not 0 <= value <= self.reach_m:
            raise FppError(
                f"Cannot solve at {value:g} m. Name walks from 0 to the reach of {self.reach_m:g} m "
                "(the walk minus the parking radius)."
            )
        return Target(self.stations, float(value))

    def counted_within(self, limit_m: float) -> float:
        """The walk up to which homes count, for a point with this limit."""
        return min(limit_m, self.reach_m) if self.tradeoff == "walk-limit" else self.reach_m
