"""Moves and quotas as one mechanism: groups of sites, each with a least and a most open.

A quota's zone is a group. Under `moves`, so are today's stations, of which all but m must stay. Kept stations are
counted off beforehand. Sites that are in the same groups are of one *kind*.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.progress import Watch
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers.highs import Program, solve_program

EVERY_SITE = 2**30  # more sites than any area has


@dataclass(frozen=True, eq=False)
class Groups:
    """The groups with the least and the most open sites that one target allows in each."""

    member: Flags  # for each kind and group, whether that kind's sites are in the group
    least: Ints
    most: Ints
    today_group: int | None = None  # the position of today's stations among the groups, under `moves`

    def __len__(self) -> int:
        return len(self.least)

    @property
    def fewest_of_today(self) -> int:
        """How many of today's stations must stay open, apart from the kept ones."""
        return 0 if self.today_group is None else int(self.least[self.today_group])

    def met_by(self, kinds: Ints) -> bool:
        """Tell whether open sites of these kinds, one entry for each site, keep to every group's least and most."""
        held = self.member[kinds].sum(axis=0)
        return bool(((self.least <= held) & (held <= self.most)).all())

    def only(self, groups: list[int]) -> "Groups":
        """Return the groups at these positions, without the others."""
        today_group = groups.index(self.today_group) if self.today_group in groups else None
        return Groups(self.member[:, groups], self.least[groups], self.most[groups], today_group)

    def fewest_to_open(self, available: Ints, stations: int) -> Ints | None:
        """Return how many sites of each kind to open so that every group is met, or None if that is impossible.

        `available` counts the sites of each kind, and at most `stations` may open in all. None is a proof. The numbers
        are small, but need not be the smallest.
        """
        if (self.least > self.most).any() or (self.most < 0).any() or stations < 0:
            return None
        numbers = self._filled_in_turn(available)
        if numbers is not None and numbers.sum() <= stations:
            return numbers
        return self._filled_by_highs(available, stations)

    def _filled_in_turn(self, available: Ints) -> Ints | None:
        """Open sites of the kind that serves most short groups, until none is short. Return None at a dead end."""
        numbers = np.zeros(len(available), int)
        held = np.zeros(len(self), int)
        while (short := held < self.least).any():
            room = np.where(self.member, self.most - held, EVERY_SITE).min(axis=1).clip(max=available - numbers)
            groups_served = np.where(room > 0, self.member[:, short].sum(axis=1), 0)
            # Of kinds that serve equally many, the one in fewest groups takes least room from the others.
            tie_breaker = self.member.sum(axis=1) / (len(self) + 1)
            kind = int((groups_served - tie_breaker).argmax())
            if not groups_served[kind]:
                return None
            more = min(room[kind], (self.least - held)[short & self.member[kind]].min())
            numbers[kind] += more
            held[self.member[kind]] += more
        return numbers

    def _filled_by_highs(self, available: Ints, stations: int) -> Ints | None:
        """Settle the question by an integer program. Where groups cross, filling them in turn can miss a way."""
        available = available.clip(max=min(stations, self.least.max()))
        if (available @ self.member < self.least).any():
            return None
        # There is a binary for each site, a row for each group, and a last row for the number of stations.
        kinds = np.repeat(np.arange(len(available)), available)
        row, column = np.nonzero(np.vstack([self.member[kinds].T, np.ones(len(kinds), bool)]))
        program = Program(
            worth=-np.ones(len(kinds)),
            least=np.zeros(len(kinds)),
            binaries=len(kinds),
            row_least=np.r_[self.least, 0].astype(float),
            row_most=np.r_[self.most, stations].astype(float),
            rows=(np.searchsorted(row, np.arange(len(self) + 2)), column, np.ones(len(column))),
        )
        chosen = solve_program(program, Watch()).chosen
        return None if chosen is None else np.bincount(kinds[chosen], minlength=len(available))


class _Kinds(NamedTuple):
    member: Flags  # as in `Groups`
    of_node: Ints


@dataclass(frozen=True, eq=False)
class Grouping:
    """A problem's groups, whatever the target: first its quotas, and then today's stations."""

    problem: Problem

    @property
    def today_group(self) -> int | None:
        """The position of today's stations among the groups, or None unless the trade-off is `moves`."""
        return len(self.problem.quotas) if self.problem.tradeoff == "moves" else None

    @property
    def kind(self) -> Ints:
        """The kind of each node of the instance."""
        return self._kinds.of_node

    @cached_property
    def kept(self) -> Ints:
        """How many kept stations each quota's zone holds."""
        return np.array(self.problem.ground.held(self.problem.fixed), int)

    @cached_property
    def available(self) -> Ints:
        """For each kind, the number of nodes on which a station may stand but need not."""
        return np.bincount(self.kind[self.problem.free_nodes()], minlength=len(self._kinds.member))

    @cached_property
    def needed(self) -> Ints:
        """For each kind, how many of its sites a minimum may call for, however poor they are."""
        least = self.at(self.problem.loosest).least.copy()
        if self.today_group is not None:
            least[self.today_group] = EVERY_SITE  # without moves, all of today's stay
        return np.where(self._kinds.member, least, 0).max(axis=1, initial=0)

    def at(self, target: Target) -> Groups:
        """Return the groups with the least and the most that hold for this target."""
        quotas = self.problem.quotas
        least = np.array([quota.least(target.allowed) for quota in quotas], int) - self.kept
        most = np.array([quota.most(target.allowed) for quota in quotas], int) - self.kept
        if target.moves is not None:
            least = np.r_[least, len(self.problem.movable) - target.moves]
            most = np.r_[most, target.allowed]
        return Groups(self._kinds.member, least.clip(min=0), most, self.today_group)

    def allows(self, target: Target) -> bool:
        """Tell whether any placement has the target's stations and moves, and meets the quotas. No is a proof."""
        new_stations = target.allowed - len(self.problem.fixed)
        return self.at(target).fewest_to_open(self.available, new_stations) is not None

    @cached_property
    def fewest_possible(self) -> int | None:
        """The fewest moves, under `moves`, or else the fewest stations with which the quotas can be met.

        It is exact. It may lie above the problem's `most_moves`, and is None where no number will do.
        """
        problem, loosest = self.problem, self.problem.loosest
        if problem.tradeoff == "moves":
            counts = range(problem.fewest_moves, len(problem.movable) + 1)
            targets = [replace(loosest, moves=moves) for moves in counts]
        else:
            counts = range(max(1, len(problem.fixed)), problem.stations + 1)
            targets = [replace(loosest, allowed=stations) for stations in counts]
            if any(quota.has_share for quota in problem.quotas):  # then one more station can make a plan impossible
                return next((target.allowed for target in targets if self.allows(target)), None)
        first = bisect_left(targets, True, key=self.allows)
        return counts[first] if first < len(counts) else None

    @cached_property
    def _kinds(self) -> _Kinds:
        """The nodes, sorted into kinds by the groups that they are in."""
        problem = self.problem
        nodes = np.arange(len(problem.instance.nodes.id))
        in_group = problem.ground.zones_of(nodes)
        if self.today_group is not None:
            in_group = np.vstack([in_group, np.isin(nodes, problem.instance.positions(problem.movable))])
        kind = np.zeros(len(nodes), np.int64)
        for is_member in in_group:  # each group splits the kinds so far in two
            kind = np.unique(2 * kind + is_member, return_inverse=True)[1]
        first_of_kind = np.unique(kind, return_index=True)[1]
        return _Kinds(in_group[:, first_of_kind].T.copy(), kind)
