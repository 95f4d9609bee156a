"""An upper bound on covered users, by Lagrangian relaxation.

For any prices 0 ≤ p_j ≤ users_j, no placement of f stations covers more than

    Σ (users_j − p_j)  +  the f largest of the sites' earnings c_i = Σ p_j over the demands near i.

Stranding is ignored, which can only raise the bound. Prices are lowered by the volume algorithm:
subgradient steps along a running mean of the directions.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.progress import Watch
from fpp_core.solvers.covering.cover import Cover

STEPS_A_PRICING = 10  # between pricings of all sites, steps look at the high earners alone


@dataclass(frozen=True, eq=False)
class Relaxation:
    value: float
    forced: Floats  # for each site, the bound on placements that open it
    whole: bool  # whether users are whole numbers, so that bounds round down

    def rounded(self, bound: float) -> float:
        return float(np.floor(bound + 1e-6)) if self.whole else bound * (1 + 1e-12)

    def promising(self, users: float) -> Flags:
        """The sites that can be part of a placement with more users."""
        return self.forced >= users + (1 - 1e-6 if self.whole else 0)


def relax(cover: Cover, stations: int, known: float, steps: int, watch: Watch) -> Relaxation:
    """`known` is the users of some placement that may strand; it sets the length of the steps."""
    users, links = cover.users, cover.links
    pairs = np.ones(len(links.site)), links.site.astype(np.int32), links.site_start
    near = csr_array(pairs, (len(users), cover.sites)).T.tocsr()
    stations = min(stations, cover.sites)
    shortlist = min(cover.sites, max(12 * stations, cover.sites // 6))

    def bound_at(prices: Floats, earnings: Floats) -> tuple[float, Ints]:
        chosen = _largest(earnings, stations)
        return float((users - prices).sum() + earnings[chosen].sum()), chosen

    best_prices = np.zeros(len(users))
    best = float(users.sum())
    prices, direction, pace = users / 2, np.zeros(len(users)), 0.5
    for _ in range(steps // STEPS_A_PRICING):
        earnings = near @ prices
        value, _ = bound_at(prices, earnings)
        if value < best:
            best, best_prices, pace = value, prices, pace * 1.15
        else:
            pace *= 0.78
        if best <= known + 1e-9 or watch.stopped:
            break
        rows = near[np.sort(_largest(earnings, shortlist))]
        columns = rows.T
        for _ in range(STEPS_A_PRICING):
            value, chosen = bound_at(prices, rows @ prices)
            opened = np.zeros(shortlist)
            opened[chosen] = 1
            direction += 0.1 * (columns @ opened - 1 - direction)
            free = np.where(direction > 0, prices > 0, prices < users)
            step = users * direction * free
            length = pace * max(value - known, 1e-4 * known) / max(float((step * direction).sum()), 1e-9)
            prices = (prices - min(length, 0.1) * step).clip(0, users)
    earnings = near @ best_prices
    weakest = earnings[_largest(earnings, stations)].min()
    return Relaxation(best, best - (weakest - earnings).clip(min=0), bool((users == users.round()).all()))


def _largest(values: Floats, number: int) -> Ints:
    return np.argpartition(values, -number)[-number:]
