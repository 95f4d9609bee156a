"""One point as a mixed-integer program on HiGHS.

maximise    Σ users_j · y_j
subject to  Σ x_i ≤ stations
            least_g ≤ Σ x_i over the sites of group g ≤ most_g
            y_j ≤ Σ x_i over the sites near j
            x_i ≤ y_j wherever j is far from i
            x_i binary; 0 ≤ y_j ≤ 1; y_j = 1 where a kept station strands j
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fpp_core.base.arrays import Floats, Ints, sums
from fpp_core.base.progress import Watch
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.covering.groups import Groups
from fpp_core.solvers.highs import Program, solve_program


@dataclass(frozen=True, eq=False)
class Outcome:
    sites: Ints | None  # None where no feasible placement was found
    bound: float  # on the users beyond those of the kept stations; -inf where none is feasible
    proved: bool


INFEASIBLE = Outcome(None, -np.inf, proved=True)


def optimise(cover: Cover, stations: int, groups: Groups, watch: Watch, most_nodes: int | None = None) -> Outcome:
    if cover.impossible or groups.fewest_to_open(cover.available, stations) is None:
        return INFEASIBLE
    if not cover.sites:
        return Outcome(np.array([], int), 0.0, proved=True)
    positive = cover.users[cover.users > 0]
    scale = 1 / min(1.0, positive.mean()) if len(positive) else 1  # HiGHS's tolerances are absolute
    answer = solve_program(_program(cover, stations, groups, scale, most_nodes), watch)
    if answer.proved:
        return INFEASIBLE if answer.chosen is None else Outcome(answer.chosen, cover.covered_users(answer.chosen), True)
    return Outcome(answer.chosen, min(answer.bound / scale * (1 + 1e-7), float(cover.users.sum())), proved=False)


def distinct_pairs(cover: Cover) -> int:
    """The size of the program that HiGHS would get."""
    demands, _ = _distinct_demands(cover)
    return int(np.diff(cover.links.site_start)[demands].sum()) + len(cover.links.demand) - cover.near_pairs


def _distinct_demands(cover: Cover) -> tuple[Ints, Floats]:
    """Where nobody can be stranded, demands with the same near sites are one, with all of their users."""
    demands, links = np.flatnonzero(cover.users > 0), cover.links
    if cover.strands or not len(demands):
        return demands, cover.users[demands]
    # Sums of random 128-bit marks tell sets of sites apart.
    marks = np.random.default_rng(0).integers(2**64, size=(cover.sites, 2), dtype=np.uint64)
    totals = np.vstack([np.zeros(2, np.uint64), marks[links.site].cumsum(axis=0)])
    _, first, same = np.unique(
        np.diff(totals[links.site_start], axis=0)[demands], return_index=True, return_inverse=True, axis=0
    )
    order = np.argsort(first)
    return demands[first[order]], sums(same.ravel(), cover.users[demands], len(first))[order]


def _program(cover: Cover, stations: int, groups: Groups, scale: float, most_nodes: int | None) -> Program:
    links, sites, (demands, users) = cover.links, cover.sites, _distinct_demands(cover)
    near = sparse.csr_array((np.ones(len(links.site)), links.site, links.site_start), (len(cover.users), sites))
    pair_site = np.repeat(np.arange(sites), np.diff(links.start))
    is_far = np.arange(len(links.demand)) >= links.split[pair_site]
    x, y = sparse.eye_array(sites, format="csr"), sparse.eye_array(len(demands), format="csr")
    far_y = y[np.searchsorted(demands, links.demand[is_far])]
    counts = sparse.csr_array(np.vstack([np.ones(sites), groups.member[cover.kind].T]))
    rows = sparse.block_array([[counts, None], [-near[demands], y], [x[pair_site[is_far]], -far_y]], format="csr")
    rest = np.zeros(rows.shape[0] - counts.shape[0])
    sides = np.r_[-np.inf, groups.least, rest - np.inf], np.r_[stations, groups.most, rest]
    worth, least = (np.r_[np.zeros(sites), values] for values in (scale * users, cover.required[demands]))
    return Program(worth, least, sites, *sides, (rows.indptr, rows.indices, rows.data), most_nodes)
