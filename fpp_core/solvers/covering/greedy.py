"""A first placement: the site that gains most, in turn."""

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.compiled import inlined, kernel
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.covering.groups import Groups
from fpp_core.solvers.covering.links import Links


def greedy_cover(cover: Cover, stations: int, groups: Groups, strand: bool = True) -> Ints | None:
    """The minimums are filled first. Unless `strand`, only sites that strand nobody open.

    None where no placement can meet the groups.
    """
    owed = groups.fewest_to_open(cover.available, stations)
    if owed is None:
        return None
    return _greedy(cover.links, cover.users, stations, strand, cover.kind, owed, groups.member, groups.most.copy())


@kernel
def _greedy(
    links: Links, users: Floats, stations: int, strand: bool, kind: Ints, owed: Ints, member: Flags, room: Ints
) -> Ints:
    gain, covered = np.zeros(len(links.split)), np.zeros(len(users), np.bool_)
    for site in range(len(gain)):
        for pair in range(links.start[site], links.split[site]):
            gain[site] += users[links.demand[pair]]
    opened, size = np.empty(stations, np.int64), 0
    may_open = np.empty(len(owed), np.bool_)
    while size < stations:
        filling = False
        for one in range(len(owed)):
            filling |= owed[one] > 0
        for one in range(len(owed)):
            may_open[one] = owed[one] > 0 or not filling
            for group in range(len(room)):
                may_open[one] &= room[group] > 0 or not member[one, group]
        best, best_gain = -1, -0.5 if filling else 1e-7
        for site in range(len(gain)):
            if gain[site] > best_gain and may_open[kind[site]] and (strand or _all_far_covered(links, site, covered)):
                best, best_gain = site, gain[site]
        if best < 0:
            break
        opened[size], size, gain[best] = best, size + 1, -1.0
        owed[kind[best]] -= 1
        for group in range(len(room)):
            room[group] -= member[kind[best], group]
        for demand in links.demand[links.start[best] : links.split[best]]:
            if not covered[demand]:
                covered[demand] = True
                for site in links.site[links.site_start[demand] : links.site_start[demand + 1]]:
                    gain[site] -= users[demand]
    return opened[:size]


@inlined
def _all_far_covered(links: Links, site: int, covered: Flags) -> bool:
    pair = links.split[site]
    while pair < links.start[site + 1] and covered[links.demand[pair]]:
        pair += 1
    return pair == links.start[site + 1]
