"""Rules that drop sites without losing an optimum."""

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.compiled import inlined, kernel
from fpp_core.base.progress import Watch
from fpp_core.solvers.covering.links import Links

SIGNATURE_WORDS = 4
SITES_A_SLICE = 1024


@kernel
def usable_sites(links: Links, allowed: Flags, fills: Flags) -> Flags:
    """Rule out sites near nobody, unless they can fill a minimum, and those with a far demand that none is near."""
    usable = np.empty(len(links.split), np.bool_)
    rescuers = np.zeros(len(links.site_start) - 1, np.int64)
    for site in range(len(usable)):
        usable[site] = allowed[site] and (fills[site] or links.split[site] > links.start[site])
        for pair in range(links.start[site], links.split[site]):
            rescuers[links.demand[pair]] += usable[site]
    changed = True
    while changed:
        changed = False
        for site in range(len(usable)):
            for pair in range(links.split[site], links.start[site + 1]):
                if usable[site] and rescuers[links.demand[pair]] == 0:
                    usable[site], changed = False, True
                    for near in range(links.start[site], links.split[site]):
                        rescuers[links.demand[near]] -= 1
    return usable


def undominated_sites(links: Links, kind: Ints, needed: Ints, strands: bool, watch: Watch) -> Flags:
    """Drop a site if another of its kind is near all of its near demands, and has no far demand that it lacks.

    A minimum of n may call for a site beside its betters. Where nobody can be stranded, any n of the kind will do.
    Otherwise a site goes only for n betters, as one of them is then free to take its place.
    """
    stays, signature = np.ones(len(kind), bool), _signatures(links)
    betters = needed.clip(min=1) if strands else np.ones_like(needed)
    for end in range(len(stays), 0, -SITES_A_SLICE):  # backwards, so that of equal sites the first stays
        watch.require_wanted()
        _drop_dominated(links, signature, kind, betters, stays, max(0, end - SITES_A_SLICE), end)
    idle = np.diff(links.start) == 0
    stays &= ~idle
    for one in np.flatnonzero(needed):
        ours = kind == one
        spare, held = (idle, 0) if strands else (~stays, (ours & stays).sum())
        stays[np.flatnonzero(ours & spare)[: max(0, needed[one] - held)]] = True
    return stays


@kernel
def _signatures(links: Links) -> Ints:
    """A few bits for each site's near demands, which rule most rivals out at once."""
    start, split, demand, _, _ = links
    signature = np.zeros((len(split), SIGNATURE_WORDS), np.int64)
    for site in range(len(split)):
        for pair in range(start[site], split[site]):
            signature[site, demand[pair] // 64 % SIGNATURE_WORDS] |= 1 << (demand[pair] % 64)
    return signature


@kernel
def _drop_dominated(
    links: Links, signature: Ints, kind: Ints, betters: Ints, stays: Flags, first: int, end: int
) -> None:
    start, split, demand, site_start, near_site = links
    near_mark, far_mark = np.zeros(len(site_start), np.int64), np.zeros(len(site_start), np.int64)
    for site in range(end - 1, first - 1, -1):
        for pair in range(start[site], start[site + 1]):
            (near_mark if pair < split[site] else far_mark)[demand[pair]] = site + 1
        size, missing = split[site] - start[site], betters[kind[site]]
        if not size:
            continue
        farthest = demand[split[site] - 1]
        for entry in range(site_start[farthest], site_start[farthest + 1]):
            rival = np.int64(near_site[entry])
            lacking = 0
            for word in range(SIGNATURE_WORDS):
                lacking |= signature[site, word] & ~signature[rival, word]
            if (
                lacking
                or rival == site
                or kind[rival] != kind[site]
                or not stays[rival]
                or split[rival] - start[rival] < size
            ):
                continue
            far_size = start[rival + 1] - split[rival]
            if (
                _marked(demand, split[rival], start[rival + 1], far_mark, site + 1) == far_size
                and _marked(demand, start[rival], split[rival], near_mark, site + 1) == size
            ):
                missing -= 1
                if not missing:
                    stays[site] = False
                    break


@inlined
def _marked(demand: Ints, first: int, end: int, marks: Ints, mark: int) -> int:
    found = 0
    for pair in range(first, end):
        found += marks[demand[pair]] == mark
    return found
