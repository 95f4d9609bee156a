"""An upper bound on covered users, by Lagrangian relaxation.

Give each demand a price 0 ≤ p_j ≤ users_j, and each group a bonus b_g, which is a charge where it is negative.
A site earns the prices of its near demands and the bonuses of its groups. No placement of f stations covers more than

    Σ (users_j − p_j)  −  Σ b_g · (least_g if b_g > 0, else most_g)  +  the f largest earnings above 0.

Stranding is ignored, which can only raise the bound. It is lowered by the volume algorithm: subgradient steps along
a running mean of the directions.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.compiled import inlined, kernel
from fpp_core.base.progress import Watch
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.covering.groups import Groups
from fpp_core.solvers.covering.links import Links

STEPS_A_PRICING = 10  # between pricings of all sites, steps look at the high earners alone
CLOSE_SHARE = 0.85  # of the weakest chosen site's earnings; a site below it will not be chosen within those steps
GROUP_WEIGHT = 0.3  # a bonus moves like the price of a demand with this share of an average station's users


class Prices(NamedTuple):
    """The Lagrangian multipliers."""

    price: Floats  # of each demand
    bonus: Floats  # of each group


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The lowest bound found on the users beyond the kept stations', and what else its prices tell."""

    value: float
    forced: Floats  # for each site, the bound on placements that open it
    whole: bool  # whether users are whole numbers, so that bounds round down
    prices: Prices  # a good start for a similar target

    @property
    def bound(self) -> float:
        """The value, with a margin for the rounding of its sums."""
        return float(np.floor(self.value + 1e-6)) if self.whole else self.value * (1 + 1e-12)

    def promising(self, users: float) -> Flags:
        """Return for each site whether it can be part of a placement with more than these users."""
        return self.forced >= users + (1 - 1e-6 if self.whole else 0)


def relax(
    cover: Cover, stations: int, groups: Groups, known: float, steps: int, watch: Watch, start: Prices | None = None
) -> Relaxation:
    """Lower the bound in `steps` steps. `known`, the users of some placement that may strand, sets their length."""
    users, links, member = cover.users, cover.links, groups.member.astype(float)
    stations, everywhere = min(stations, cover.sites), np.arange(cover.sites)
    shortlist = min(cover.sites, max(12 * stations, cover.sites // 6))
    weight, sides = GROUP_WEIGHT * known / stations, np.array([groups.least, groups.most], float)

    def priced(prices: Prices) -> tuple[float, Floats]:
        earnings = _earnings(links, everywhere, prices.price) + (member @ prices.bonus)[cover.kind]
        owed = np.where(prices.bonus > 0, *sides) @ prices.bonus
        earned = earnings[_largest(earnings, stations)].clip(min=0).sum()
        return float((users - prices.price).sum() - owed + earned), earnings

    best, best_prices = float(users.sum()), Prices(np.zeros(len(users)), np.zeros(len(groups)))
    prices, pace = (start, 0.2) if start else (Prices(users / 2, np.zeros(len(groups))), 0.5)
    direction = Prices(np.zeros(len(users)), sides[0].copy())  # for a group, the running mean of its open sites
    for _ in range(steps // STEPS_A_PRICING):
        value, earnings = priced(prices)
        if value < best:
            best, best_prices, pace = value, prices, pace * 1.15
        else:
            pace *= 0.78
        if best <= known + 1e-9 or watch.stopped:
            break
        close = (earnings >= CLOSE_SHARE * earnings[_largest(earnings, stations)].min()).sum()
        sites = np.sort(_largest(earnings, min(shortlist, max(close, 12 * stations))))
        prices = Prices(prices.price.copy(), prices.bonus.copy())
        _descend(
            links, sites, cover.kind[sites], member, sides, users, weight, stations, known, pace, prices, direction
        )
    earnings = priced(best_prices)[1]
    weakest = max(0, earnings[_largest(earnings, stations)].min())
    whole = bool((users == users.round()).all())
    return Relaxation(best, best - (weakest - earnings).clip(min=0), whole, best_prices)


def _largest(values: Floats, number: int) -> Ints:
    return np.argpartition(values, -number)[-number:]


@kernel
def _earnings(links: Links, sites: Ints, price: Floats) -> Floats:
    earnings = np.empty(len(sites))
    for index in range(len(sites)):
        earnings[index] = _earned(links, sites[index], price)
    return earnings


@inlined
def _earned(links: Links, site: int, price: Floats) -> float:
    """Add up the prices of a site's near demands, in two sums that the processor works on side by side."""
    odd = even = 0.0
    pair, end = np.uint64(links.start[site]), np.uint64(links.split[site])
    while pair + np.uint64(1) < end:
        odd += price[links.demand[pair]]
        even += price[links.demand[pair + np.uint64(1)]]
        pair += np.uint64(2)
    return odd + even + (price[links.demand[pair]] if pair < end else 0.0)


@kernel
def _descend(
    links: Links, sites: Ints, kind: Ints, member: Floats, sides: Floats, users: Floats, weight: float, stations: int,
    known: float, pace: float, prices: Prices, direction: Prices,
) -> None:  # fmt: skip
    """Take some steps that look at the shortlisted `sites` alone, and change `prices` and `direction` in place."""
    (price, bonus), (slope, group_slope) = prices, direction
    earnings, chosen = np.empty(len(sites)), np.empty(stations, np.int64)
    extra, step, group_step = np.empty(len(member)), np.empty(len(users)), np.empty(len(bonus))
    for _ in range(STEPS_A_PRICING):
        for one in range(len(member)):
            extra[one] = 0.0
            for group in range(len(bonus)):
                extra[one] += member[one, group] * bonus[group]
        for index in range(len(sites)):
            earnings[index] = _earned(links, sites[index], price) + extra[kind[index]]
        value, norm = 0.0, 1e-9
        for group in range(len(bonus)):
            group_slope[group] *= 0.9
        for index in chosen[: _choose(earnings, chosen)]:
            value += earnings[index]
            for pair in range(links.start[sites[index]], links.split[sites[index]]):
                slope[links.demand[pair]] += 0.1 / 0.9
            for group in range(len(bonus)):
                group_slope[group] += 0.1 * member[kind[index], group]
        for demand in range(len(users)):
            mean = slope[demand] = 0.9 * slope[demand] - 0.1
            free = ((mean > 0) & (price[demand] > 0)) | ((mean <= 0) & (price[demand] < users[demand]))
            step[demand] = users[demand] * mean * free
            norm += step[demand] * mean
            value += users[demand] - price[demand]
        for group in range(len(bonus)):
            least, most, held = sides[0, group], sides[1, group], group_slope[group]
            aim = least if bonus[group] > 0 else most if bonus[group] < 0 else min(max(held, least), most)
            group_step[group] = weight * (held - aim)
            norm += weight * (held - aim) ** 2
            value -= bonus[group] * aim
        length = min(pace * max(value - known, 1e-4 * known) / norm, 0.1)
        for demand in range(len(users)):
            price[demand] = min(max(price[demand] - length * step[demand], 0.0), users[demand])
        for group in range(len(bonus)):
            moved = bonus[group] - length * group_step[group]
            bonus[group] = 0.0 if moved * bonus[group] < 0 else moved


@inlined
def _choose(earnings: Floats, heap: Ints) -> int:
    """Put the largest earnings above 0 into the heap, the smallest of them on top. Return how many there are."""
    size = 0
    for index in range(len(earnings)):
        earning, slot = earnings[index], size
        if size < len(heap) and earning > 0:
            size += 1
            while slot and earnings[heap[(slot - 1) // 2]] > earning:
                heap[slot], slot = heap[(slot - 1) // 2], (slot - 1) // 2
            heap[slot] = index
        elif size == len(heap) and earning > earnings[heap[0]]:
            slot = 0
            while 2 * slot + 1 < size:
                child = 2 * slot + 1
                if child + 1 < size and earnings[heap[child + 1]] < earnings[heap[child]]:
                    child += 1
                if earnings[heap[child]] >= earning:
                    break
                heap[slot], slot = heap[child], child
            heap[slot] = index
    return size
