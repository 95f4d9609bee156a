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
    """Return the shares of a decay as a tuple, or raise an error that says what is wrong with them."""
    shares = tuple(float(share) for share in shares)
    if not 0 < len(shares) <= MOST_BANDS:
        raise FppError(f"The decay has {len(shares)} shares.", f"Give from 1 to {MOST_BANDS}, such as 1 0.8 0.55 0.3.")
    if wrong := [share for share in shares if not 0 < share <= 1]:
        raise FppError(f"A share of the decay is {wrong[0]:g}.", "Give each above 0 and up to 1; 0.8 means 80%.")
    if rising := [pair for pair in pairwise(shares) if pair[0] < pair[1]]:
        raise FppError(
            f"The decay rises from {rising[0][0]:.0%} to {rising[0][1]:.0%}, so a longer walk would count for more.",
            "Give shares that fall, or stay the same.",
        )
    return shares


@dataclass(frozen=True)
class Decay:
    """The share of a user that counts in each of some equal bands of the reach, the nearest first."""

    shares: tuple[float, ...] = NO_DECAY
    reach_m: float = np.inf

    def __bool__(self) -> bool:
        """Tell whether any walk counts for less than a whole user."""
        return min(self.shares) < 1

    @property
    def edges(self) -> Floats:
        """The walks in metres at which each band but the last ends."""
        return np.arange(1, len(self.shares)) * self.reach_m / len(self.shares)

    def share_at(self, metres: Floats) -> Floats:
        """Return the share that counts at each walk. A walk beyond the reach gets that of the last band."""
        return np.array(self.shares)[np.searchsorted(self.edges + SLACK_M, metres)]

    def steps(self, limit_m: float) -> tuple[Floats, Floats]:
        """Return some radii, and the share of a user that a station within each of them adds.

        The limit comes first, and then the edges of the bands inside it. A user counts the sum of the steps whose
        radius holds a station, so that a solver can treat each step as a plain demand.
        """
        inner = self.edges[self.edges < limit_m]
        shares = np.array(self.shares)
        gains = -np.diff(shares[: len(inner) + 1])
        return np.r_[limit_m, inner[gains > 0]], np.r_[shares[len(inner)], gains[gains > 0]]


EVERYONE = Decay()
