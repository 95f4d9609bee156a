"""A first placement: the site that gains most, in turn."""

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.compiled import inlined, kernel
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.covering.links import Links


def greedy_cover(cover: Cover, stations: int, strand: bool = True) -> Ints:
    """Open the site that gains most, in turn; unless `strand`, only among those that strand nobody."""
    return _greedy(cover.links, cover.users, stations, strand)


@kernel
def _greedy(links: Links, users: Floats, stations: int, strand: bool) -> Ints:
    gain, covered = np.zeros(len(links.split)), np.zeros(len(users), np.bool_)
    for site in range(len(gain)):
        for pair in range(links.start[site], links.split[site]):
            gain[site] += users[links.demand[pair]]
    opened, size = np.empty(stations, np.int64), 0
    while size < stations:
        best, best_gain = -1, 1e-7
        for site in range(len(gain)):
            if gain[site] > best_gain and (strand or _all_far_covered(links, site, covered)):
                best, best_gain = site, gain[site]
        if best < 0:
            break
        opened[size], size = best, size + 1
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
