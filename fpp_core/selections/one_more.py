"""What one more station would add to the plan shown, or to today's stations, wherever the rules of now allow one."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.model.rules import Breach, Rule, Rules
from fpp_core.plans.additions import additions
from fpp_core.plans.plan import Plan
from fpp_core.projects.scenario import Scenario
from fpp_core.selections.obstacles import Cause, Obstacle, why_no_site
from fpp_core.selections.outdated import rules_now
from fpp_core.selections.selection import Selection


@dataclass(frozen=True, eq=False)
class OneMore:
    """A plan that is to get one more station. Places are given as positions of nodes.

    What the plan breaks already is not held against a place, and neither is a quota's minimum that lies elsewhere.
    """

    now: Scenario
    plan: Plan
    longest_walk_m: float | None = None  # that the plan is held to

    @cached_property
    def rules(self) -> Rules:
        return replace(rules_now(self.now, self.plan), longest_walk_m=self.longest_walk_m)

    @cached_property
    def by_node(self) -> Floats:
        """The users that one more station would add at each node; NaN where it may not stand, or one stands."""
        sites = self._sites()
        sites = sites[~self._in_a_full_zone(sites)]
        found = additions(self.plan, sites)
        is_allowed = found.walk_m < self._shortest_barred(found.walk_m)
        users = np.full(len(self.plan.instance.nodes.id), np.nan)
        users[sites[is_allowed]] = found.users[is_allowed]
        return users

    def users_at(self, position: int) -> float:
        """Return the users that one more station would add at a place, whether or not it may stand there."""
        return float(additions(self.plan, np.array([position])).users[0])

    def best_of(self, places: Ints) -> int:
        """Return the allowed place that adds most; or, if none is allowed, the one that would."""
        users = self.by_node[places]
        if np.isnan(users).all():
            users = additions(self.plan, places).users
        return int(places[np.nanargmax(users.round(6))])

    def obstacles(self, position: int) -> list[Obstacle]:
        """Return all that speaks against one more station at a place that has none."""
        (node,) = self.plan.instance.ids(np.array([position]))
        stations = (*self.plan.stations, node)
        walk_m = float(additions(self.plan, np.array([position])).walk_m[0])
        found = self.obstacles_to(stations, walk_m)
        return [obstacle for obstacle in found if obstacle.cause is not Cause.QUOTA_SHORT]

    def obstacles_to(self, stations: Sequence[int], walk_m: float) -> list[Obstacle]:
        """Return all that speaks against changing the plan to these stations, which would bring a walk of `walk_m`."""
        rules, ground = self.rules, self.rules.ground
        base = rules.share_base(stations)
        held_before, held = ground.held(self.plan.stations), ground.held(stations)
        found = []
        for breach in rules.broken_by(stations, walk_m):
            if breach.rule is Rule.LONGEST_WALK:
                found.append(Obstacle(Cause.LONGEST_WALK, limit=self.longest_walk_m or 0, walk_m=walk_m))
            elif breach.rule is Rule.SITE and breach.node is not None and breach.node not in self.plan.stations:
                found[:0] = why_no_site(self.now, int(ground.instance.positions([breach.node])[0]))
            elif breach.quota is not None:
                quota, before, after = ground.quotas[breach.quota], held_before[breach.quota], held[breach.quota]
                if after > max(before, quota.most(base)):
                    found.append(Obstacle(Cause.QUOTA_FULL, quota.name, quota.most(base)))
                elif after < quota.least(base) and (after < before or quota.met_by(before, len(self.plan.stations))):
                    found.append(Obstacle(Cause.QUOTA_SHORT, quota.name, quota.least(base)))
        return found

    def _sites(self) -> Ints:
        """Return the free places on which a station may stand. One that the plan closes may open again anywhere."""
        instance, rules = self.plan.instance, self.rules
        is_site = rules.ground.open_to_new.copy()
        is_site[instance.positions([*rules.keep, *rules.today])] = True
        is_site[instance.positions(self.plan.stations)] = False
        return np.flatnonzero(is_site)

    def _in_a_full_zone(self, sites: Ints) -> Flags:
        """Tell which sites would break a quota's maximum. One site of a zone gets the answer for all of them."""
        ground = self.rules.ground
        is_barred = np.zeros(len(sites), bool)
        if all(quota.max is None for quota in ground.quotas):
            return is_barred
        held = ground.held(self.plan.stations)
        for index, in_zone in enumerate(ground.zones_of(sites)):
            stations = (*self.plan.stations, *ground.instance.ids(sites[in_zone][:1]))
            is_full = held[index] >= ground.quotas[index].most(self.rules.share_base(stations))
            if is_full and Breach(Rule.QUOTA, quota=index) in self.rules.broken_by(stations, walk_m=0):
                is_barred |= in_zone
        return is_barred

    def _shortest_barred(self, walks_m: Floats) -> float:
        """Return the shortest of some walks that is too long for the rules, or infinity if none is."""

        def is_too_long(walk_m: float) -> bool:
            return Breach(Rule.LONGEST_WALK) in self.rules.broken_by(self.plan.stations, walk_m)

        ascending = [*np.unique(walks_m).tolist(), np.inf]
        return float(ascending[bisect_left(ascending, True, hi=len(ascending) - 1, key=is_too_long)])


def one_more(selection: Selection, to_today: bool = False) -> OneMore:
    """Return the selected plan as one that is to grow; or today's stations, counted with its reach and decay."""
    now = selection.project.scenario
    if to_today and selection.today:
        return OneMore(now, selection.today.counted_like(selection.plan))
    return OneMore(now, selection.plan, selection.rules.longest_walk_m)
