"""Where else a new station could stand, should its permit be refused."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.earth import metres_between
from fpp_core.base.geometry import inside
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count
from fpp_core.model.reach import find_reach
from fpp_core.plans.plan import Plan
from fpp_core.plans.quota_counts import QuotaCount

APART_M = 50  # from the site and from each other, so that one refusal does not hit two
LETTERS = "AB"
SITES_TRIED = 120  # the nearest; a farther one would be another plan
SEARCHED_M = 300, 1000, 5000  # in turn, until there are enough


@dataclass(frozen=True)
class Fallback:
    letter: str
    node: int
    lat: float
    lon: float
    street: str
    address: str
    metres: float  # from the site, in a straight line
    cost: float  # in users, with all other stations as they are; below 0 where it gains

    @property
    def verdict(self) -> str:
        if abs(self.cost) < 0.05:
            return "costs no users"
        users = f"{abs(self.cost):.1f} users" if abs(self.cost) < 9.95 else count(abs(self.cost), "user")
        return f"{'costs' if self.cost > 0 else 'gains'} {users}"


def fallbacks(
    plan: Plan,
    sites: Sequence[int],
    allowed: Sequence[int] | None,
    quotas: Sequence[QuotaCount],
    given_up: Sequence[int],
) -> dict[int, list[Fallback]]:
    """For each of the plan's `sites`, the best places nearby that are allowed and break no quota."""
    instance, nodes = plan.instance, plan.instance.nodes
    free = nodes.candidate.copy() if allowed is None else np.isin(np.arange(len(nodes.id)), instance.positions(allowed))
    free[instance.positions(plan.stations)] = False
    for at in np.flatnonzero(np.isin(nodes.id, given_up)):
        free[instance.nearest_node.around(nodes.lon[at], nodes.lat[at], APART_M)[0]] = False
    positions = instance.positions(sites)
    near = [_near(plan, at, free, quotas) for at in positions.tolist()]
    tried = np.unique(np.concatenate([positions, *near]))
    reach = find_reach(instance, tried, plan.reach_m, Watch()).banded(plan.decay, plan.reach_m)
    servers = np.bincount(plan.reach.demand, minlength=len(reach.users))
    found: dict[int, list[Fallback]] = {}

    def demands(at: int) -> Ints:
        return reach.demand[reach.row(np.searchsorted(tried, at))]

    def gain(at: int) -> float:
        return float(reach.users[(row := demands(at))] @ (servers[row] == 0))

    for site, at, others in zip(sites, positions.tolist(), near, strict=True):
        servers[demands(at)] -= 1
        costs = gain(at) - np.array([gain(other) for other in others])
        servers[demands(at)] += 1
        found[site] = []
        while len(others) and len(found[site]) < len(LETTERS):
            best = int(costs.round(6).argmin())  # of equals, the nearest
            other, (street,) = int(others[best]), instance.streets_at(others[best : best + 1])
            lon, lat = float(nodes.lon[other]), float(nodes.lat[other])
            metres = float(metres_between(lon, lat, nodes.lon[at], nodes.lat[at]))
            found[site].append(
                Fallback(
                    LETTERS[len(found[site])],
                    int(nodes.id[other]),
                    lat,
                    lon,
                    street,
                    nodes.address[other],
                    metres,
                    float(costs[best]),
                )
            )
            apart = metres_between(nodes.lon[others], nodes.lat[others], lon, lat) >= APART_M
            others, costs = others[apart], costs[apart]
    return found


def _near(plan: Plan, at: int, free: Flags, quotas: Sequence[QuotaCount]) -> Ints:
    nodes = plan.instance.nodes
    for within in SEARCHED_M:
        found, metres = plan.instance.nearest_node.around(nodes.lon[at], nodes.lat[at], within)
        found = found[free[found] & (metres >= APART_M)]
        for one in quotas:
            here, there = (inside(one.quota.shape, nodes.lon[where], nodes.lat[where]) for where in (at, found))
            breaks = one.met and not one.quota.met_by(one.held + (-1 if here else 1), one.allowed)
            found = found[there == here] if breaks else found
        found = found[:SITES_TRIED]
        spread = metres_between(nodes.lon[found], nodes.lat[found], nodes.lon[found[:1]], nodes.lat[found[:1]])
        if spread.max(initial=0) >= 2 * APART_M:  # then whichever is best leaves room for a second
            break
    return found
