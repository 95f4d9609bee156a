"""How much a user counts, by the length of their walk."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fpp_core.base.arrays import Floats
from fpp_core.base.errors import FppError

SLACK_M = 0.001  # by which a walk may pass a limit
NO_DECAY = (1.0,)
USUAL_DECAY = (1.0, 0.8, 0.55, 0.3)  # an assumption, offered by the app
MOST_BANDS = 20  # each one is a further copy of every home for the solvers


def checked_shares(shares: Sequence[float]) -> tuple[float, ...]:
    shares = tuple(float(share) for share in shares)
    if not 0 < len(shares) <= MOST_BANDS:
        raise FppError(f"The decay has {len(shares)} shares. Give from 1 to {MOST_BANDS}, such as 1 0.8 0.55 0.3.")
    if wrong := [share for share in shares if not 0 < share <= 1]:
        raise FppError(f"A share of the decay is {wrong[0]:g}. Give each above 0 and up to 1; 0.8 means 80%.")
    if rising := [pair for pair in pairwise(shares) if pair[0] < pair[1]]:
        raise FppError(
            f"The decay rises from {rising[0][0]:.0%} to {rising[0][1]:.0%}, so a longer walk would count for more. "
            "Give shares that fall, or stay the same."
        )
    return shares


@dataclass(frozen=True)
class Decay:
    """The shares split the reach into equal bands."""

    shares: tuple[float, ...] = NO_DECAY
    reach_m: float = np.inf

    def __bool__(self) -> bool:
        return min(self.shares) < 1

    @property
    def edges(self) -> Floats:
        """Where each band but the last ends."""
        return np.arange(1, len(self.shares)) * self.reach_m / len(self.shares)

    def share_at(self, metres: Floats) -> Floats:
        return np.array(self.shares)[np.searchsorted(self.edges + SLACK_M, metres)]

    def steps(self, limit_m: float) -> tuple[Floats, Floats]:
        """Radii, and what a user gains by a station within each: the limit first, then the bands inside it."""
        inner, shares = self.edges[self.edges < limit_m], np.array(self.shares)
        gains = -np.diff(shares[: len(inner) + 1])
        return np.r_[limit_m, inner[gains > 0]], np.r_[shares[len(inner)], gains[gains > 0]]


EVERYONE = Decay()
