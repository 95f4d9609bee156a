"""The problem at one limit z on the walk, cut down to what can matter.

A site's demands within z are *near*. Under `longest-walk`, those between z and the reach are *far*:
opening the site strands them unless another station is near. A placement is feasible if it strands nobody.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Index, Ints
from fpp_core.base.compiled import inlined, kernel
from fpp_core.model.reach import Reach
from fpp_core.model.scoring import SLACK_M

SIGNATURE_WORDS = 4


class Links(NamedTuple):
    """Site i has the near demands `demand[start[i]:split[i]]`, then its far ones up to `start[i + 1]`.
    Demand j has the near sites `site[site_start[j]:site_start[j + 1]]`. All are listed nearest first."""

    start: Ints
    split: Ints
    demand: Ints
    site_start: Ints
    site: Ints


@dataclass(frozen=True, eq=False)
class Cover:
    links: Links
    site_node: Ints
    users: Floats  # of each demand; 0 where a kept station is near, or no site is
    required: Flags  # demands that a kept station strands
    kept_users: float  # covered by the kept stations already

    @property
    def sites(self) -> int:
        return len(self.site_node)

    @property
    def near_pairs(self) -> int:
        return len(self.links.site)

    @property
    def strands(self) -> bool:
        """Whether a placement can be infeasible at all."""
        return len(self.links.demand) > self.near_pairs or bool(self.required.any())

    @property
    def impossible(self) -> bool:
        return bool((self.required & (np.diff(self.links.site_start) == 0)).any())

    def near(self, site: int) -> Ints:
        return self.links.demand[self.links.start[site] : self.links.split[site]]

    def far(self, site: int) -> Ints:
        return self.links.demand[self.links.split[site] : self.links.start[site + 1]]

    def covered_users(self, sites: Ints) -> float:
        covered = np.zeros(len(self.users), bool)
        for site in sites:
            covered[self.near(site)] = True
        return float(self.users[covered].sum())

    def lookalike(self, demands: Ints) -> int:
        """The site that best stands in for one near these demands (nearest first), or -1."""
        return _lookalike(self.links, demands, len(self.users))

    def only(self, sites: Flags) -> "Cover":
        """The same problem with fewer sites, less those that then become unusable."""
        sites = _usable(self.links, sites)
        start, split, demand, site_start, site = self.links
        sizes = np.diff(start)
        new_start = np.r_[0, sizes[sites].cumsum()]
        stays = sites[site]
        links = Links(
            new_start,
            new_start[:-1] + (split - start[:-1])[sites],
            demand[np.repeat(sites, sizes)],
            np.r_[0, stays.cumsum()][site_start],
            (sites.cumsum() - 1).astype(np.uint32)[site[stays]],
        )
        users = np.where(np.diff(links.site_start) > 0, self.users, 0)
        return Cover(links, self.site_node[sites], users, self.required, self.kept_users)


def make_cover(reach: Reach, kept: Flags, limit_m: float, counted_m: float) -> Cover:
    """`kept` flags the sites that stay open; homes count up to `counted_m`."""
    is_near = reach.metres <= limit_m + SLACK_M
    counts = reach.metres <= counted_m + SLACK_M
    served, touched = np.zeros((2, len(reach.users)), bool)
    for site in np.flatnonzero(kept):
        row = reach.row(site)
        served[reach.demand[row][is_near[row]]] = True
        touched[reach.demand[row][counts[row]]] = True
    if kept.any():
        counts &= ~served[reach.demand] & ~np.repeat(kept, np.diff(reach.start))
    links = Links(*_link(reach.start, reach.demand, reach.metres, counts, is_near, len(reach.users)))
    cover = Cover(links, reach.site_node, reach.users, touched & ~served, float(reach.users[served].sum()))
    cover = cover.only(np.ones(cover.sites, bool))
    return cover.only(_undominated(cover.links))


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


@kernel
def _lookalike(links: Links, demands: Ints, size: int) -> int:
    wanted = np.zeros(size, np.int8)
    for demand in demands:
        wanted[demand] = 1
    best: Index = -1
    best_match = 0.0
    for demand in demands[:1]:
        for site in links.site[links.site_start[demand] : links.site_start[demand + 1]]:
            shared = 0
            for pair in range(links.start[site], links.split[site]):
                shared += wanted[links.demand[pair]]
            match = shared + 1 / (2 + links.start[site + 1] - links.split[site])  # then the fewest far demands
            if match > best_match:
                best, best_match = np.int64(site), match
    return best


@kernel
def _link(
    row_start: Ints, row_demand: Ints, metres: Floats, counts: Flags, is_near: Flags, demands: int
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    sites = len(row_start) - 1
    start, split = np.zeros(sites + 1, np.int64), np.zeros(sites, np.int64)
    demand = np.empty(len(counts), np.uint32)
    # A counting sort by demand, then by band of distance, lists each demand's sites nearest first.
    bands, longest = 32, 1.0
    for pair in range(len(metres)):
        longest = max(longest, metres[pair] + 1)
    cursor = np.zeros(demands * bands + 1, np.int64)
    for site in range(sites):
        end = split[site] = start[site]
        for pair in range(row_start[site], row_start[site + 1]):
            if counts[pair]:
                demand[end] = row_demand[pair]
                end += 1
                if is_near[pair]:
                    split[site] = end
                    cursor[row_demand[pair] * bands + int(metres[pair] / longest * bands) + 1] += 1
        start[site + 1] = end
    for slot in range(demands * bands):
        cursor[slot + 1] += cursor[slot]
    site_start, near_site = cursor[::bands].copy(), np.empty(cursor[-1], np.uint32)
    for site in range(sites):
        for pair in range(row_start[site], row_start[site + 1]):
            if counts[pair] and is_near[pair]:
                slot = row_demand[pair] * bands + int(metres[pair] / longest * bands)
                near_site[cursor[slot]] = site
                cursor[slot] += 1
    return start, split, demand[: start[sites]], site_start, near_site


@kernel
def _usable(links: Links, allowed: Flags) -> Flags:
    """Rule out sites near nobody, and those with a far demand that no usable site is near."""
    usable = np.empty(len(links.split), np.bool_)
    rescuers = np.zeros(len(links.site_start) - 1, np.int64)
    for site in range(len(usable)):
        usable[site] = allowed[site] and links.split[site] > links.start[site]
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


@kernel
def _undominated(links: Links) -> Flags:
    """Drop a site if another is near all of its near demands, and has no far demand that it lacks."""
    start, split, demand, site_start, near_site = links
    signature = np.zeros((len(split), SIGNATURE_WORDS), np.int64)
    for site in range(len(split)):
        for pair in range(start[site], split[site]):
            signature[site, demand[pair] // 64 % SIGNATURE_WORDS] |= 1 << (demand[pair] % 64)
    stays = np.ones(len(split), np.bool_)
    near_mark, far_mark = np.zeros(len(site_start), np.int64), np.zeros(len(site_start), np.int64)
    for site in range(len(split) - 1, -1, -1):  # backwards, so that of equal sites the first stays
        for pair in range(start[site], start[site + 1]):
            (near_mark if pair < split[site] else far_mark)[demand[pair]] = site + 1
        size, farthest = split[site] - start[site], demand[split[site] - 1]
        for entry in range(site_start[farthest], site_start[farthest + 1]):
            rival = np.int64(near_site[entry])
            lacking = 0
            for word in range(SIGNATURE_WORDS):
                lacking |= signature[site, word] & ~signature[rival, word]
            if lacking or rival == site or not stays[rival] or split[rival] - start[rival] < size:
                continue
            far_size = start[rival + 1] - split[rival]
            if (
                _marked(demand, split[rival], start[rival + 1], far_mark, site + 1) == far_size
                and _marked(demand, start[rival], split[rival], near_mark, site + 1) == size
            ):
                stays[site] = False
                break
    return stays


@inlined
def _marked(demand: Ints, first: int, end: int, marks: Ints, mark: int) -> int:
    found = 0
    for pair in range(first, end):
        found += marks[demand[pair]] == mark
    return found
