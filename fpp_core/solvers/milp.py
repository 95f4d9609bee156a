"""One point as a mixed-integer program on HiGHS.

maximise    Σ users_j · y_j
subject to  Σ x_i ≤ stations
            y_j ≤ Σ x_i over the sites near j
            x_i ≤ y_j wherever j is far from i
            x_i binary; 0 ≤ y_j ≤ 1; y_j = 1 where a kept station strands j
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fpp_core.base.arrays import Ints
from fpp_core.base.progress import Watch
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.highs import Program, solve_program


@dataclass(frozen=True, eq=False)
class Outcome:
    sites: Ints | None  # None where no feasible placement was found
    bound: float  # on the users beyond those of the kept stations; -inf where none is feasible
    proved: bool


INFEASIBLE = Outcome(None, -np.inf, proved=True)


def optimise(cover: Cover, stations: int, watch: Watch, most_nodes: int | None = None) -> Outcome:
    if cover.impossible:
        return INFEASIBLE
    if not cover.sites:
        return Outcome(np.array([], int), 0.0, proved=True)
    scale = 1 / min(1.0, cover.users[cover.users > 0].mean())  # HiGHS's tolerances are absolute
    answer = solve_program(_program(cover, stations, scale, most_nodes), watch)
    if answer.proved:
        return INFEASIBLE if answer.chosen is None else Outcome(answer.chosen, cover.covered_users(answer.chosen), True)
    return Outcome(answer.chosen, min(answer.bound / scale * (1 + 1e-7), float(cover.users.sum())), proved=False)


def _program(cover: Cover, stations: int, scale: float, most_nodes: int | None) -> Program:
    links, sites, demands = cover.links, cover.sites, np.flatnonzero(cover.users > 0)
    near = sparse.csr_array((np.ones(len(links.site)), links.site, links.site_start), (len(cover.users), sites))
    pair_site = np.repeat(np.arange(sites), np.diff(links.start))
    is_far = np.arange(len(links.demand)) >= links.split[pair_site]
    x, y = sparse.eye_array(sites, format="csr"), sparse.eye_array(len(demands), format="csr")
    far_y = y[np.searchsorted(demands, links.demand[is_far])]
    rows = sparse.block_array(
        [[np.ones((1, sites)), None], [-near[demands], y], [x[pair_site[is_far]], -far_y]], format="csr"
    )
    most = np.r_[stations, np.zeros(rows.shape[0] - 1)]
    worth, least = (np.r_[np.zeros(sites), values[demands]] for values in (scale * cover.users, cover.required))
    return Program(worth, least, sites, most - np.inf, most, (rows.indptr, rows.indices, rows.data), most_nodes)
