"""Rules that drop sites without losing an optimum."""

import numpy as np

from fpp_core.base.arrays import Flags, Index, Ints
from fpp_core.base.compiled import inlined, kernel
from fpp_core.base.progress import Watch
from fpp_core.solvers.covering.links import Links

FEWEST_SIGNATURE_WORDS = 4
BITS_A_DEMAND = 4  # of an average site; with fewer, long walks set nearly every bit, and no rival is ruled out
SITES_A_SLICE = 1024  # between looks at whether the work is still wanted


@kernel
def usable_sites(links: Links, allowed: Flags, fills: Flags) -> Flags:
    """Return for each site whether it is allowed, and can be of use in a placement that strands nobody.

    A site near nobody is of no use, unless it `fills` a minimum. Nor is one with a far demand that no usable site
    is near.
    """
    usable = np.empty(len(links.split), np.bool_)
    rescuers = np.zeros(len(links.site_start) - 1, np.int64)  # for each demand, the usable sites near it
    for site in range(len(usable)):
        usable[site] = allowed[site] and (fills[site] or links.split[site] > links.start[site])
        if usable[site]:
            for pair in range(links.start[site], links.split[site]):
                rescuers[links.demand[pair]] += 1
    changed = True
    while changed:
        changed = False
        for site in range(len(usable)):
            for pair in range(links.split[site], links.start[site + 1]):
                if usable[site] and rescuers[links.demand[pair]] == 0:
                    usable[site] = False
                    changed = True
                    for near in range(links.start[site], links.split[site]):
                        rescuers[links.demand[near]] -= 1
    return usable


def undominated_sites(links: Links, kind: Ints, needed: Ints, strands: bool, watch: Watch) -> Flags:
    """Return for each site whether it stays, because no better one of its kind can take its place.

    A site is better than another if it is near all of the other's near demands, and has no far demand that the other
    lacks. A minimum of n, as `needed` gives it for each kind, may call for a site beside its betters. Where nobody can
    be stranded, any n of the kind will do. Otherwise a site goes only for n betters, as one of them is then free to
    take its place.
    """
    stays = np.ones(len(kind), bool)
    signature = _signatures(links, _signature_words(links))
    betters = needed.clip(min=1) if strands else np.ones_like(needed)
    for end in range(len(stays), 0, -SITES_A_SLICE):  # backwards, so that of equal sites the first stays
        watch.require_wanted()
        _drop_dominated(links, signature, kind, betters, stays, max(0, end - SITES_A_SLICE), end)
    idle = np.diff(links.start) == 0
    stays &= ~idle
    for needed_kind in np.flatnonzero(needed):
        is_of_kind = kind == needed_kind
        if strands:  # a site without demands strands nobody, so a minimum may want it before all others
            spare, missing = idle, needed[needed_kind]
        else:
            spare, missing = ~stays, needed[needed_kind] - (is_of_kind & stays).sum()
        stays[np.flatnonzero(is_of_kind & spare)[: max(0, missing)]] = True
    return stays


def _signature_words(links: Links) -> int:
    """Return how many words of 64 bits a site's signature gets. It is a power of two."""
    bits = BITS_A_DEMAND * len(links.site) / max(1, len(links.split))
    words = FEWEST_SIGNATURE_WORDS
    while 64 * words < min(bits, len(links.site_start)):
        words *= 2
    return words


@kernel
def _signatures(links: Links, words: int) -> Ints:
    """Return for each site a bit for each near demand; several may share one. A rival that lacks one is not better."""
    start, split, demand, _, _ = links
    signature = np.zeros((len(split), words), np.int64)
    for site in range(len(split)):
        for pair in range(start[site], split[site]):
            signature[site, (demand[pair] // 64) & (words - 1)] |= 1 << (demand[pair] % 64)
    return signature


@kernel
def _drop_dominated(
    links: Links, signature: Ints, kind: Ints, betters: Ints, stays: Flags, first: int, end: int
) -> None:
    """Clear `stays` for each site from `first` up to `end` that has as many better ones as its kind's `betters`."""
    start, split, demand, site_start, near_site = links
    near_mark = np.zeros(len(site_start), np.int64)
    far_mark = np.zeros(len(site_start), np.int64)
    for site in range(end - 1, first - 1, -1):
        size = split[site] - start[site]
        if not size:
            continue
        mark = site + 1
        for pair in range(start[site], split[site]):
            near_mark[demand[pair]] = mark
        for pair in range(split[site], start[site + 1]):
            far_mark[demand[pair]] = mark
        missing = betters[kind[site]]
        farthest = demand[split[site] - 1]  # every better site is near it, and few others are
        telling_word = 0  # the word that ruled out the last rival, and so is likely to rule out the next
        for entry in range(site_start[farthest], site_start[farthest + 1]):
            rival = np.int64(near_site[entry])
            if split[rival] - start[rival] < size or rival == site or kind[rival] != kind[site] or not stays[rival]:
                continue
            if signature[site, telling_word] & ~signature[rival, telling_word]:
                continue
            lacking_word = _first_lacking_word(signature, site, rival)
            if lacking_word >= 0:
                telling_word = lacking_word
            elif (
                _all_marked(demand, split[rival], start[rival + 1], far_mark, mark)
                and _marked(demand, start[rival], split[rival], near_mark, mark) == size
            ):
                missing -= 1
                if not missing:
                    stays[site] = False
                    break


@inlined
def _first_lacking_word(signature: Ints, site: int, rival: Index) -> int:
    """Return the first word in which the rival lacks one of the site's bits, or -1 if it has them all."""
    for word in range(signature.shape[1]):
        if signature[site, word] & ~signature[rival, word]:
            return word
    return -1


@inlined
def _all_marked(demand: Ints, first: int, end: int, marks: Ints, mark: int) -> bool:
    """Tell whether all of `demand[first:end]` bear the mark. The farthest are least likely to, so they come first."""
    pair = end - 1
    while pair >= first and marks[demand[pair]] == mark:
        pair -= 1
    return pair < first


@inlined
def _marked(demand: Ints, first: int, end: int, marks: Ints, mark: int) -> int:
    """Count the demands in `demand[first:end]` that bear the mark."""
    found = 0
    for pair in range(first, end):
        found += marks[demand[pair]] == mark
    return found
