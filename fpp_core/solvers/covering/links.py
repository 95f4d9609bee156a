"""Which demands each site is near to and far from, in flat arrays for the kernels."""

from typing import NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Index, Ints
from fpp_core.base.compiled import kernel


class Links(NamedTuple):
    """Site i has the near demands `demand[start[i]:split[i]]`, then its far ones up to `start[i + 1]`.
    Demand j has the near sites `site[site_start[j]:site_start[j + 1]]`. All are listed nearest first."""

    start: Ints
    split: Ints
    demand: Ints
    site_start: Ints
    site: Ints


@kernel
def link(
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
def of_sites(links: Links, stays: Flags) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The links of some sites, which are numbered anew."""
    number, sites, pairs, near_pairs = np.empty(len(stays), np.uint32), 0, 0, 0
    for site in range(len(stays)):
        number[site], sites = sites, sites + stays[site]
        pairs += stays[site] * (links.start[site + 1] - links.start[site])
        near_pairs += stays[site] * (links.split[site] - links.start[site])
    start, split, demand = np.zeros(sites + 1, np.int64), np.empty(sites, np.int64), np.empty(pairs, np.uint32)
    for site in range(len(stays)):
        if stays[site]:
            shift = start[number[site]] - links.start[site]
            split[number[site]], start[number[site] + 1] = links.split[site] + shift, links.start[site + 1] + shift
            for pair in range(links.start[site], links.start[site + 1]):
                demand[pair + shift] = links.demand[pair]
    site_start, near_site, end = np.zeros(len(links.site_start), np.int64), np.empty(near_pairs + 1, np.uint32), 0
    for one in range(len(site_start) - 1):
        for entry in range(links.site_start[one], links.site_start[one + 1]):
            near_site[end] = number[links.site[entry]]
            end += stays[links.site[entry]]
        site_start[one + 1] = end
    return start, split, demand, site_start, near_site[:near_pairs]


@kernel
def lookalike(links: Links, demands: Ints, size: int) -> int:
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
