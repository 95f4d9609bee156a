"""Which demands each site is near to and far from, in flat arrays for the kernels."""

from typing import NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Index, Ints
from fpp_core.base.compiled import kernel

DISTANCE_STEPS = 32  # a demand's sites are in order of distance only as finely as this


class Links(NamedTuple):
    """The pairs of a site and a demand, listed by site and again by demand.

    Site i has the near demands `demand[start[i]:split[i]]`, then its far ones up to `start[i + 1]`.
    Demand j has the near sites `site[site_start[j]:site_start[j + 1]]`. All are listed nearest first.
    """

    start: Ints
    split: Ints
    demand: Ints
    site_start: Ints
    site: Ints


@kernel
def link(
    row_start: Ints, row_demand: Ints, metres: Floats, counts: Flags, is_near: Flags, demands: int
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Return the fields of `Links` for the rows of a `Reach`, which has `demands` demands in all.

    For each pair, `counts` tells whether it is linked at all, and `is_near` whether it is near or far.
    """
    sites = len(row_start) - 1
    start = np.zeros(sites + 1, np.int64)
    split = np.zeros(sites, np.int64)
    demand = np.empty(len(counts), np.uint32)
    longest = 1.0
    for pair in range(len(metres)):
        longest = max(longest, metres[pair] + 1)
    # A counting sort by demand, then by step of distance, lists each demand's sites nearest first.
    cursor = np.zeros(demands * DISTANCE_STEPS + 1, np.int64)
    for site in range(sites):
        end = split[site] = start[site]
        for pair in range(row_start[site], row_start[site + 1]):
            if counts[pair]:
                demand[end] = row_demand[pair]
                end += 1
                if is_near[pair]:
                    split[site] = end
                    slot = row_demand[pair] * DISTANCE_STEPS + int(metres[pair] / longest * DISTANCE_STEPS)
                    cursor[slot + 1] += 1
        start[site + 1] = end
    for slot in range(demands * DISTANCE_STEPS):
        cursor[slot + 1] += cursor[slot]
    site_start = cursor[::DISTANCE_STEPS].copy()
    near_site = np.empty(cursor[-1], np.uint32)
    for site in range(sites):
        for pair in range(row_start[site], row_start[site + 1]):
            if counts[pair] and is_near[pair]:
                slot = row_demand[pair] * DISTANCE_STEPS + int(metres[pair] / longest * DISTANCE_STEPS)
                near_site[cursor[slot]] = site
                cursor[slot] += 1
    return start, split, demand[: start[sites]], site_start, near_site


@kernel
def of_sites(links: Links, stays: Flags) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Return the fields of `Links` for the sites that stay, which are numbered anew."""
    number = np.empty(len(stays), np.uint32)
    sites = pairs = near_pairs = 0
    for site in range(len(stays)):
        number[site] = sites
        if stays[site]:
            sites += 1
            pairs += links.start[site + 1] - links.start[site]
            near_pairs += links.split[site] - links.start[site]
    start = np.zeros(sites + 1, np.int64)
    split = np.empty(sites, np.int64)
    demand = np.empty(pairs, np.uint32)
    for site in range(len(stays)):
        if stays[site]:
            shift = start[number[site]] - links.start[site]
            split[number[site]] = links.split[site] + shift
            start[number[site] + 1] = links.start[site + 1] + shift
            for pair in range(links.start[site], links.start[site + 1]):
                demand[pair + shift] = links.demand[pair]
    site_start = np.zeros(len(links.site_start), np.int64)
    near_site = np.empty(near_pairs + 1, np.uint32)
    end = 0
    for listed_demand in range(len(site_start) - 1):
        for entry in range(links.site_start[listed_demand], links.site_start[listed_demand + 1]):
            # Every site is written, and the next overwrites it unless it stays. An `if` here could not be predicted.
            near_site[end] = number[links.site[entry]]
            end += stays[links.site[entry]]
        site_start[listed_demand + 1] = end
    return start, split, demand, site_start, near_site[:near_pairs]


@kernel
def lookalike(links: Links, demands: Ints, all_demands: int) -> int:
    """Return the site that is near the first of `demands` and most of the others, or -1 if there is none.

    Of equal sites, the one with fewest far demands wins. `all_demands` is the number of demands in the links.
    """
    wanted = np.zeros(all_demands, np.int8)
    for demand in demands:
        wanted[demand] = 1
    best: Index = -1
    best_match = 0.0
    for demand in demands[:1]:
        for site in links.site[links.site_start[demand] : links.site_start[demand + 1]]:
            shared = 0
            for pair in range(links.start[site], links.split[site]):
                shared += wanted[links.demand[pair]]
            far_demands = links.start[site + 1] - links.split[site]
            match = shared + 1 / (2 + far_demands)
            if match > best_match:
                best, best_match = np.int64(site), match
    return best
