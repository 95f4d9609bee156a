"""One placement looked at closely: who each station serves, and what would be lost without it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import count
from math import ceil

import numpy as np

from fpp_core.base import limits
from fpp_core.base.arrays import Flags, Floats, sums
from fpp_core.base.progress import Watch
from fpp_core.model.decay import EVERYONE, Decay
from fpp_core.model.front import Front, Point, point_at
from fpp_core.model.instance import Instance
from fpp_core.model.reach import Reach, find_reach
from fpp_core.model.scoring import Walks, counted_users, point_of, walks

DEFAULT_USERS_A_CAR = 40
RESIDENTS_NAME = "Residents"  # beside the names of the layers


def numbered_name(number: int) -> str:
    """Return the name of a new station that has none of its own."""
    return f"New {number}"


@cache
def _numbers_by_name() -> dict[str, int]:
    """Such a name moves with its station and is stored as text, so its number is looked up."""
    return {numbered_name(number): number for number in range(1, int(2 * limits.STATIONS.most))}


@dataclass(frozen=True)
class StationRow:
    node: int
    name: str
    street: str
    lat: float  # of a kept station its own, and else its node's
    lon: float
    kept: bool
    order: int | None  # in which to open the new stations
    adds_users: float | None  # when opened in that order
    users: float  # for whom it is the nearest
    only_users: float  # who would be lost without it
    mean_walk_m: float | None
    longest_walk_m: float | None

    @property
    def number(self) -> int | None:
        """The number of a new station that has no name of its own."""
        return None if self.kept else _numbers_by_name().get(self.name)

    @property
    def label(self) -> str:
        """The text in its marker on a map."""
        if self.kept:
            return ""
        return str(self.number or "+")

    def cars(self, users_a_car: float) -> int:
        return max(1, ceil(round(self.users / users_a_car, 6)))


@dataclass(frozen=True, eq=False)
class Plan:
    instance: Instance
    stations: Sequence[int]
    reach_m: float  # up to which homes count
    names: Mapping[int, str] = field(default_factory=dict)
    kept: Sequence[int] = ()  # the stations that stand already
    decay: Decay = EVERYONE
    places: Mapping[int, tuple[float, float]] = field(default_factory=dict)  # where those stand, beside their nodes
    taken_names: Collection[str] = ()  # of stations outside the plan, which no new one may be called

    @cached_property
    def walks(self) -> Walks:
        return walks(self.instance, self.stations, self.reach_m)

    @cached_property
    def point(self) -> Point:
        return point_of(self.instance, self.stations, self.walks, self.decay)

    @cached_property
    def users(self) -> Floats:
        """Those that count, for each home."""
        return counted_users(self.instance, self.walks, self.decay)

    @property
    def covered_share(self) -> float:
        """The share of all users that count. It is exactly 1 where all do, which the point's rounded sum is not."""
        return float(self.users.sum()) / self.instance.users

    @cached_property
    def served(self) -> Floats:
        """For each station, the users for whom it is the nearest."""
        covered = self.walks.covered
        return sums(self.walks.station[covered], self.users[covered], len(self.stations))

    @cached_property
    def reach(self) -> Reach:
        """A row for each station."""
        found = find_reach(self.instance, self.instance.positions(self.stations), self.reach_m, Watch())
        return found.banded(self.decay, self.reach_m)

    def counted_like(self, other: "Plan") -> "Plan":
        """So that the two compare."""
        if (self.instance, self.reach_m, self.decay) == (other.instance, other.reach_m, other.decay):
            return self  # with the walks that it has measured
        return replace(self, instance=other.instance, reach_m=other.reach_m, decay=other.decay)

    @cached_property
    def rows(self) -> list[StationRow]:
        """Kept stations first, then the new ones in the order best to open them."""
        if not self.stations:
            return []
        nodes, size = self.instance.nodes, len(self.stations)
        positions = self.instance.positions(self.stations)
        covered = self.walks.covered
        station, metres = self.walks.station[covered], self.walks.metres[covered]
        users = self.users[covered]
        served, walked = self.served, np.bincount(station, users * metres, size)
        longest = np.zeros(size)
        np.maximum.at(longest, station, metres)
        kept = np.isin(self.stations, self.kept)
        only, opening = self._overlaps(kept)
        streets = self.instance.streets_at(positions)
        rows: list[StationRow] = []
        taken = {*self.names.values(), *self.taken_names}
        free_names = (name for name in map(numbered_name, count(1)) if name not in taken)
        for index in [*np.flatnonzero(kept).tolist(), *opening]:
            at, node, serves = positions[index], self.stations[index], served[index] > 0
            lat, lon = (kept[index] and self.places.get(node)) or (float(nodes.lat[at]), float(nodes.lon[at]))
            order = None if kept[index] else len(rows) - int(kept.sum()) + 1
            rows.append(
                StationRow(
                    node=node,
                    name=self.names.get(node) or (next(free_names) if order else f"Kept {len(rows) + 1}"),
                    street=streets[index],
                    lat=lat,
                    lon=lon,
                    kept=bool(kept[index]),
                    order=order,
                    adds_users=opening.get(index),
                    users=float(served[index]),
                    only_users=float(only[index]),
                    mean_walk_m=float(walked[index] / served[index]) if serves else None,
                    longest_walk_m=float(longest[index]) if serves else None,
                )
            )
        return rows

    def _overlaps(self, kept: Flags) -> tuple[Floats, dict[int, float]]:
        """Each station's own users; and the new stations, each the one that adds most to those before it."""
        reach = self.reach
        size = len(self.stations)
        station = np.repeat(np.arange(size), np.diff(reach.start))
        users = reach.users[reach.demand]
        only = sums(station, users * (np.bincount(reach.demand)[reach.demand] == 1), size)
        waiting = reach.users.copy()
        waiting[reach.demand[kept[station]]] = 0
        # Gains only fall, so a stale one is a ceiling, and only the top needs refreshing.
        gain = np.where(kept, -np.inf, np.bincount(station, users, size))
        opening: dict[int, float] = {}
        while np.isfinite(gain.max()):
            best = int(gain.argmax())
            demands = reach.demand[reach.row(best)]
            gain[best] = waiting[demands].sum()
            if gain[best] >= gain.max():
                opening[best], gain[best], waiting[demands] = float(gain[best]), -np.inf, 0
        return only, opening

    def weakest(self, number: int) -> list[tuple[StationRow, float]]:
        """The stations to close first, each with the users lost once those before it have closed."""
        reach = self.reach
        station = np.repeat(np.arange(len(self.stations)), np.diff(reach.start))
        is_open, rows, closed = np.ones(len(self.stations), bool), {row.node: row for row in self.rows}, []
        for _ in range(min(number, len(self.stations))):
            alone = sums(reach.demand, is_open[station] * 1.0, len(reach.users))[reach.demand] == 1
            lost = np.where(is_open, sums(station, reach.users[reach.demand] * alone, len(is_open)), np.inf)
            is_open[index := int(lost.argmin())] = False
            closed.append((rows[self.stations[index]], float(lost[index])))
        return closed

    def users_by_walk(self, edges: Floats) -> Floats:
        covered = self.walks.covered
        metres = self.walks.metres[covered].clip(max=edges[-1])
        return np.histogram(metres, edges, weights=self.users[covered])[0]

    @property
    def mean_walk_m(self) -> float:
        covered = self.walks.covered
        users = self.users[covered]
        return float((self.walks.metres[covered] * users).sum() / users.sum()) if covered.any() else 0.0

    def layer_shares(self) -> dict[str, float]:
        """The share covered of the residents' users and of each layer's, of those who have a place."""
        homes, names = self.instance.homes, [RESIDENTS_NAME, *(layer.name for layer in self.instance.about.layers)]
        total, covered = (sums(homes.layer + 1, users, len(names)) for users in (homes.users, self.users))
        return {name: float(b / a) for name, a, b in zip(names, total, covered, strict=True) if a > 0}

    def districts(self) -> list[tuple[str, float, float]]:
        """Name, users and covered users of each district that has users."""
        homes, names = self.instance.homes, self.instance.about.districts
        total, covered = (
            np.bincount(homes.district + 1, users, len(names) + 1)[1:] for users in (homes.users, self.users)
        )
        return [(name, float(a), float(b)) for name, a, b in zip(names, total, covered, strict=True) if a > 0]


def plan_at(instance: Instance, front: Front, index: int) -> Plan:
    """Return the plan of the point that a caller of the API names by its position in the front."""
    return plan_of(instance, front, point_at(front, index), {})


def plan_of(instance: Instance, front: Front, point: Point, names: Mapping[int, str]) -> Plan:
    """A point under the rule of its front."""
    under = front.under
    counted = min(under.reach_m, point.walk_m) if under.tradeoff == "walk-limit" else under.reach_m
    return Plan(instance, point.stations, counted, names, (*under.keep, *under.today), under.bands)
