"""The rules of a placement, and the one check that says which of them it breaks.

The solvers, the fallback sites, the edits by hand and the marks on outdated results all ask `Rules.broken_by`.
A new rule belongs there, and nowhere else.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.geometry import inside
from fpp_core.model.decay import SLACK_M
from fpp_core.model.instance import Instance
from fpp_core.model.quotas import Quota


class Rule(Enum):
    """The kinds of rule."""

    STATIONS = auto()  # at most so many
    LONGEST_WALK = auto()
    MOVES = auto()  # at most so many of today's stations close
    KEEP = auto()  # a kept station stays open
    SITE = auto()  # a new station stands where one may
    QUOTA = auto()


@dataclass(frozen=True)
class Breach:
    """One rule that a placement breaks."""

    rule: Rule
    node: int | None = None  # the station at fault, for KEEP and SITE
    quota: int | None = None  # the quota's position in `Ground.quotas`, for QUOTA


@dataclass(frozen=True, eq=False)
class Ground:
    """The rules that lie on the map: where a new station may stand, and the zones with their quotas."""

    instance: Instance
    sites: Sequence[int] | None = None  # node ids; None allows every candidate
    quotas: Sequence[Quota] = ()

    @cached_property
    def open_to_new(self) -> Flags:
        """For each node, whether a new station may stand on it."""
        candidate = self.instance.nodes.candidate
        if self.sites is None:
            return candidate
        listed = np.zeros(len(candidate), bool)
        listed[self.instance.positions(self.sites)] = True
        return candidate & listed

    def zones_of(self, positions: Ints) -> Flags:
        """Return for each quota and each of the nodes whether the node lies in the quota's zone."""
        nodes, (is_known, in_zone) = self.instance.nodes, self._zones_so_far
        if len(new := positions[~is_known[positions]]):
            for row, quota in zip(in_zone, self.quotas, strict=True):
                row[new] = inside(quota.shape, nodes.lon[new], nodes.lat[new])
            is_known[new] = True
        return in_zone[:, positions]

    def held(self, stations: Sequence[int]) -> list[int]:
        """Return how many of the stations each quota's zone holds."""
        return self.zones_of(self.instance.positions(stations)).sum(axis=1).tolist()

    @cached_property
    def _zones_so_far(self) -> tuple[Flags, Flags]:
        """Nodes are looked up as they are asked for: a page needs a few hundred, and all of a city take seconds."""
        size = len(self.instance.nodes.id)
        return np.zeros(size, bool), np.zeros((len(self.quotas), size), bool)


@dataclass(frozen=True, eq=False)
class Rules:
    """All that one placement must keep to. A limit that is None does not apply."""

    ground: Ground
    most_stations: int | None = None
    longest_walk_m: float | None = None
    keep: Sequence[int] = ()
    today: Sequence[int] = ()  # these stand already, and so may stay where no new station could stand
    most_moves: int | None = None

    def broken_by(self, stations: Sequence[int], walk_m: float) -> Iterator[Breach]:
        """Yield each rule that the stations break. `walk_m` is their longest walk.

        The cheap checks come first, so that a caller who stops at the first breach pays little.
        """
        if self.most_stations is not None and len(stations) > self.most_stations:
            yield Breach(Rule.STATIONS)
        if self.longest_walk_m is not None and walk_m > self.longest_walk_m + SLACK_M + 1e-9:
            yield Breach(Rule.LONGEST_WALK)
        is_open = set(stations)
        if self.most_moves is not None and len(set(self.today) - is_open) > self.most_moves:
            yield Breach(Rule.MOVES)
        for node in self.keep:
            if node not in is_open:
                yield Breach(Rule.KEEP, node)
        positions = self.ground.instance.positions(stations)
        for index in np.flatnonzero(~self.ground.open_to_new[positions]).tolist():
            if stations[index] not in self._standing:
                yield Breach(Rule.SITE, stations[index])
        for index, held in enumerate(self.ground.held(stations)):
            if not self.ground.quotas[index].met_by(held, self.share_base(stations)):
                yield Breach(Rule.QUOTA, quota=index)

    def allow(self, stations: Sequence[int], walk_m: float) -> bool:
        """Tell whether the stations break no rule."""
        return next(self.broken_by(stations, walk_m), None) is None

    def share_base(self, stations: Sequence[int]) -> int:
        """Return the number of stations of which a quota's share is taken."""
        return self.most_stations or len(stations)

    @cached_property
    def _standing(self) -> set[int]:
        return {*self.keep, *self.today}
