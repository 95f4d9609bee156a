"""Moves and quotas as one mechanism: groups of sites, each with a least and a most open.

A quota's zone is a group. Under `moves`, so are today's stations, of which all but m must stay. Kept stations are
counted off beforehand. Sites that are in the same groups are of one *kind*.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.progress import Watch
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers.highs import Program, solve_program

EVERY_SITE = 2**30


@dataclass(frozen=True, eq=False)
class Groups:
    """For one target."""

    member: Flags  # for each kind and group
    least: Ints
    most: Ints

    def __len__(self) -> int:
        return len(self.least)

    def met_by(self, kinds: Ints) -> bool:
        """`kinds` are those of the open sites."""
        held = self.member[kinds].sum(axis=0)
        return bool(((self.least <= held) & (held <= self.most)).all())

    def only(self, groups: list[int]) -> "Groups":
        return Groups(self.member[:, groups], self.least[groups], self.most[groups])

    def fewest_to_open(self, available: Ints, stations: int) -> Ints | None:
        """How many of each kind meet every group, given its available sites; None where no numbers do."""
        if (self.least > self.most).any() or (self.most < 0).any() or stations < 0:
            return None
        numbers, held = np.zeros(len(available), int), np.zeros(len(self), int)
        while (short := held < self.least).any():
            room = np.where(self.member, self.most - held, EVERY_SITE).min(axis=1).clip(max=available - numbers)
            useful = self.member[:, short].sum(axis=1) * (room > 0)
            kind = int((useful - self.member.sum(axis=1) / (len(self) + 1)).argmax())
            if not useful[kind]:
                break
            more = min(room[kind], (self.least - held)[short & self.member[kind]].min())
            numbers[kind] += more
            held += more * self.member[kind]
        if (held >= self.least).all() and numbers.sum() <= stations:
            return numbers
        return self._by_highs(available, stations)

    def _by_highs(self, available: Ints, stations: int) -> Ints | None:
        """Where groups cross, filling them in turn can miss a way."""
        available = available.clip(max=min(stations, self.least.max()))
        if (available @ self.member < self.least).any():
            return None
        kinds = np.repeat(np.arange(len(available)), available)
        row, column = np.nonzero(np.vstack([self.member[kinds].T, np.ones(len(kinds), bool)]))
        rows = np.searchsorted(row, np.arange(len(self) + 2)), column, np.ones(len(column))
        sides = np.r_[self.least, 0].astype(float), np.r_[self.most, stations].astype(float)
        answer = solve_program(Program(-np.ones(len(kinds)), np.zeros(len(kinds)), len(kinds), *sides, rows), Watch())
        return None if answer.chosen is None else np.bincount(kinds[answer.chosen], minlength=len(available))


@dataclass(frozen=True, eq=False)
class Grouping:
    """A problem's groups: its quotas, and then today's stations."""

    problem: Problem

    @cached_property
    def _kinds(self) -> tuple[Flags, Ints]:
        problem, zones = self.problem, self.problem.ground.zones_of(np.arange(len(self.problem.instance.nodes.id)))
        if problem.tradeoff == "moves":
            today = np.isin(np.arange(zones.shape[1]), problem.instance.positions(problem.movable))
            zones = np.vstack([zones, today])
        kind = np.zeros(zones.shape[1], np.int64)
        for zone in zones:
            kind = np.unique(2 * kind + zone, return_inverse=True)[1]
        return zones[:, np.unique(kind, return_index=True)[1]].T.copy(), kind

    @property
    def kind(self) -> Ints:
        """Of each node."""
        return self._kinds[1]

    @cached_property
    def kept(self) -> Ints:
        """How many kept stations each quota's zone holds."""
        return np.array(self.problem.ground.held(self.problem.keep), int)

    @cached_property
    def available(self) -> Ints:
        """The free nodes of each kind."""
        return np.bincount(self.kind[self.problem.free_nodes()], minlength=len(self._kinds[0]))

    @cached_property
    def needed(self) -> Ints:
        """For each kind, how many of its sites a minimum may call for, however poor they are."""
        groups = self.at(self.problem.loosest)
        if self.problem.tradeoff == "moves":
            groups.least[-1] = EVERY_SITE
        return (groups.member * groups.least).max(axis=1, initial=0)

    def at(self, target: Target) -> Groups:
        quotas = self.problem.quotas
        least = np.array([quota.least(target.allowed) for quota in quotas], int) - self.kept
        most = np.array([quota.most(target.allowed) for quota in quotas], int) - self.kept
        if target.moves is not None:
            least, most = np.r_[least, len(self.problem.movable) - target.moves], np.r_[most, target.allowed]
        return Groups(self._kinds[0], least.clip(min=0), most)
