"""What one more station would add to a plan, at each of many sites, without scoring the whole plan again."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse.csgraph import dijkstra

from fpp_core.base.arrays import Floats, Ints, sums
from fpp_core.base.earth import along_a_curve
from fpp_core.base.progress import Watch
from fpp_core.model.decay import Decay
from fpp_core.model.instance import Instance
from fpp_core.model.reach import estimate_size, find_reach
from fpp_core.plans.plan import Plan

PAIRS_AT_ONCE = 1_000_000  # of a site and a demand; a large city has many times as many


class Additions(NamedTuple):
    """What one more station would do, at each of some sites."""

    users: Floats  # that it adds
    walk_m: Floats  # the longest among the homes that it newly reaches, or 0 if there are none


class _Measured(NamedTuple):
    """The additions to one plan, as far as they have been asked for."""

    reach_m: float
    decay: Decay
    demand_walk_m: Floats  # of each demand under that plan; infinite where it is not covered
    by_node: Additions  # NaN where not measured


# A change by hand alters the figures of its neighbourhood alone, so the last ones of each area are kept.
_last: WeakKeyDictionary[Instance, _Measured] = WeakKeyDictionary()


def additions(plan: Plan, sites: Ints) -> Additions:
    """Return what one more station would add to the plan at each site. `sites` are positions of nodes."""
    instance = plan.instance
    node_walk_m = np.full(len(instance.nodes.id), np.inf)
    covered = plan.walks.covered
    node_walk_m[instance.homes.node[covered]] = plan.walks.metres[covered]
    demand_walk_m = node_walk_m[instance.demands[0]]

    users, walk_m = _still_true(plan, demand_walk_m)
    for part in _in_parts(plan, sites[np.isnan(users[sites])]):
        users[part], walk_m[part] = _measure(plan, demand_walk_m, part)
    _last[instance] = _Measured(plan.reach_m, plan.decay, demand_walk_m, Additions(users, walk_m))
    return Additions(users[sites], walk_m[sites])


def _still_true(plan: Plan, demand_walk_m: Floats) -> Additions:
    """Return a copy of the last figures by node, with NaN for each that reaches a home whose walk has changed."""
    instance = plan.instance
    last = _last.get(instance)
    if last is None or (last.reach_m, last.decay) != (plan.reach_m, plan.decay):
        return Additions(*np.full((2, len(instance.nodes.id)), np.nan))
    users = last.by_node.users.copy()
    changed = instance.demands[0][demand_walk_m != last.demand_walk_m]
    if len(changed):
        metres = dijkstra(instance.graph, indices=changed, min_only=True, limit=plan.reach_m + 1)
        users[np.isfinite(metres)] = np.nan
    return Additions(users, last.by_node.walk_m.copy())


def _in_parts(plan: Plan, sites: Ints) -> list[Ints]:
    """Split the sites into parts whose walks take little memory. Neighbours go together, which is quicker."""
    if not len(sites):
        return []
    nodes = plan.instance.nodes
    sites = sites[along_a_curve(nodes.lon[sites], nodes.lat[sites])]
    pairs = estimate_size(plan.instance, sites, plan.reach_m).pairs
    return np.array_split(sites, 1 + int(pairs // PAIRS_AT_ONCE))


def _measure(plan: Plan, demand_walk_m: Floats, sites: Ints) -> Additions:
    reach = find_reach(plan.instance, sites, plan.reach_m, Watch())
    site = np.repeat(np.arange(len(sites)), np.diff(reach.start))
    is_covered = np.isfinite(demand_walk_m)
    share_before = np.where(is_covered, plan.decay.share_at(demand_walk_m), 0)
    share_won = (plan.decay.share_at(reach.metres) - share_before[reach.demand]).clip(min=0)
    walk_m = np.zeros(len(sites))
    np.maximum.at(walk_m, site, np.where(is_covered[reach.demand], 0, reach.metres))
    return Additions(sums(site, share_won * reach.users[reach.demand], len(sites)), walk_m.round(3))
