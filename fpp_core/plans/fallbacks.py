"""Where else a new station could stand, should its permit be refused."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.earth import metres_between
from fpp_core.base.wording import count
from fpp_core.model.rules import Rules
from fpp_core.plans.plan import Plan
from fpp_core.plans.swaps import Swaps

APART_M = 50  # from the site and from each other, so that one refusal does not hit two
LETTERS = "AB"
SITES_TRIED = 120  # the nearest; a farther one would be another plan
SEARCHED_M = 300, 1000, 5000  # in turn, until there are enough


@dataclass(frozen=True)
class Fallback:
    """Another place for one station of a plan."""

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
        """Its cost in words, such as "costs 12 users"."""
        if abs(self.cost) < 0.05:
            return "costs no users"
        users = f"{abs(self.cost):.1f} users" if abs(self.cost) < 9.95 else count(abs(self.cost), "user")
        return f"costs {users}" if self.cost > 0 else f"gains {users}"


def find_fallbacks(
    plan: Plan, sites: Sequence[int], rules: Rules, open_now: Flags, given_up: Sequence[int]
) -> dict[int, list[Fallback]]:
    """Return for each of the plan's `sites` the best places nearby that break no rule which the plan itself keeps.

    Only nodes that are `open_now` are offered, and none at or beside a site that was `given_up`.
    """
    instance, nodes = plan.instance, plan.instance.nodes
    free = rules.ground.open_to_new & open_now
    free[instance.positions(plan.stations)] = False
    for at in np.flatnonzero(np.isin(nodes.id, given_up)):
        free[instance.nearest_node.around(nodes.lon[at], nodes.lat[at], APART_M)[0]] = False
    check = _SwapCheck(plan, rules)
    nearby = {site: _nearby(site, free, check) for site in sites}
    swaps = Swaps(plan, np.concatenate(list(nearby.values())))
    return {site: _best_apart(site, places, swaps, check) for site, places in nearby.items()}


class _SwapCheck:
    """Asks the rules whether one station may move. What the plan breaks already is not held against the move."""

    def __init__(self, plan: Plan, rules: Rules) -> None:
        self.plan, self.rules = plan, rules
        self._broken_already = set(rules.broken_by(plan.stations, plan.point.walk_m))

    def allows(self, site: int, position: int, walk_m: float) -> bool:
        node = int(self.plan.instance.nodes.id[position])
        stations = [node if station == site else station for station in self.plan.stations]
        return all(breach in self._broken_already for breach in self.rules.broken_by(stations, walk_m))


def _nearby(site: int, free: Flags, check: _SwapCheck) -> Ints:
    """Return the positions of the nearest free nodes to which the site may move, as far as walks are left aside."""
    instance, nodes = check.plan.instance, check.plan.instance.nodes
    (at,) = instance.positions([site])
    for within in SEARCHED_M:
        found, metres = instance.nearest_node.around(nodes.lon[at], nodes.lat[at], within)
        found = found[free[found] & (metres >= APART_M)]
        # Free nodes that lie in the same zones get the same answer, so one of each kind is asked about.
        zones = check.rules.ground.zones_of(found)
        _, first, kind = np.unique(zones, axis=1, return_index=True, return_inverse=True)
        allowed = np.array([check.allows(site, position, walk_m=0) for position in found[first]], bool)
        found = found[allowed[kind]][:SITES_TRIED]
        spread = metres_between(nodes.lon[found], nodes.lat[found], nodes.lon[found[:1]], nodes.lat[found[:1]])
        if spread.max(initial=0) >= 2 * APART_M:  # then whichever is best leaves room for a second
            break
    return found


def _best_apart(site: int, places: Ints, swaps: Swaps, check: _SwapCheck) -> list[Fallback]:
    """Return the cheapest of the places that the rules allow, each far enough from those before it."""
    instance, nodes = check.plan.instance, check.plan.instance.nodes
    (at,) = instance.positions([site])
    costs, walks = swaps.of(site, places)
    found: list[Fallback] = []
    for index in np.argsort(costs.round(6), kind="stable"):  # of equals, the nearest
        place = int(places[index])
        lon, lat = float(nodes.lon[place]), float(nodes.lat[place])
        if any(metres_between(lon, lat, other.lon, other.lat) < APART_M for other in found):
            continue
        if not check.allows(site, place, walks[index]):
            continue
        fallback = Fallback(
            letter=LETTERS[len(found)],
            node=int(nodes.id[place]),
            lat=lat,
            lon=lon,
            street=instance.streets_at(np.array([place]))[0],
            address=nodes.address[place],
            metres=float(metres_between(lon, lat, nodes.lon[at], nodes.lat[at])),
            cost=float(costs[index]),
        )
        found.append(fallback)
        if len(found) == len(LETTERS):
            break
    return found
