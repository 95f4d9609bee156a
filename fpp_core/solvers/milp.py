"""One point as a mixed-integer program on HiGHS.

maximise    Σ users_j · y_j
subject to  Σ x_i ≤ stations
            y_j ≤ Σ x_i over the sites near j
            x_i ≤ y_j wherever j is far from i
            x_i binary; 0 ≤ y_j ≤ 1; y_j = 1 where a kept station strands j
"""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from fpp_core.base.arrays import Ints
from fpp_core.base.progress import Watch
from fpp_core.solvers.covering.cover import Cover


@dataclass(frozen=True, eq=False)
class Outcome:
    sites: Ints | None  # None where no feasible placement was found
    bound: float  # on the users beyond those of the kept stations; -inf where none is feasible
    proved: bool


INFEASIBLE = Outcome(None, -np.inf, proved=True)


def optimise(
    cover: Cover, stations: int, watch: Watch, start: Ints | None = None, most_nodes: int | None = None
) -> Outcome:
    if cover.impossible:
        return INFEASIBLE
    if not cover.sites:
        return Outcome(np.array([], int), 0.0, proved=True)
    demands = np.flatnonzero(cover.users > 0)
    scale = 1 / min(1.0, cover.users[demands].mean())  # HiGHS's tolerances are absolute
    highs = _model(cover, stations, demands, scale)
    options: dict[str, Any] = {"mip_rel_gap": 0.0, "threads": 1, "time_limit": max(0.01, watch.seconds_left)}
    if most_nodes is not None:
        options["mip_max_nodes"] = most_nodes
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if start is not None:
        chosen = np.isin(np.arange(cover.sites), start).astype(float)
        highs.setSolution(cover.sites, np.arange(cover.sites, dtype=np.int32), chosen)

    def interrupt_if_stopped(event: Any) -> None:
        if watch.stopped:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(interrupt_if_stopped)
    highs.cbSimplexInterrupt.subscribe(interrupt_if_stopped)
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return INFEASIBLE
    sites = None
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        sites = np.flatnonzero(np.array(highs.getSolution().col_value[: cover.sites]) > 0.5)
        if status == highspy.HighsModelStatus.kOptimal:
            return Outcome(sites, cover.covered_users(sites), proved=True)
    bound = -info.mip_dual_bound / scale * (1 + 1e-7) if info.valid else np.inf
    return Outcome(sites, min(bound if bound > 0 else np.inf, float(cover.users.sum())), proved=False)


def _model(cover: Cover, stations: int, demands: Ints, scale: float) -> highspy.Highs:
    links, sites = cover.links, cover.sites
    near = sparse.csr_array((np.ones(len(links.site)), links.site, links.site_start), (len(cover.users), sites))
    pair_site = np.repeat(np.arange(sites), np.diff(links.start))
    is_far = np.arange(len(links.demand)) >= links.split[pair_site]
    x, y = sparse.eye_array(sites, format="csr"), sparse.eye_array(len(demands), format="csr")
    far_y = y[np.searchsorted(demands, links.demand[is_far])]
    rows = sparse.block_array(
        [[np.ones((1, sites)), None], [-near[demands], y], [x[pair_site[is_far]], -far_y]], format="csr"
    )
    highs, columns = highspy.Highs(), sites + len(demands)
    highs.silent()
    highs.addVars(columns, np.r_[np.zeros(sites), cover.required[demands]], np.ones(columns))
    everything = np.arange(columns, dtype=np.int32)
    highs.changeColsCost(columns, everything, np.r_[np.zeros(sites), -scale * cover.users[demands]])
    highs.changeColsIntegrality(sites, everything[:sites], np.ones(sites, np.uint8))
    upper = np.r_[stations, np.zeros(rows.shape[0] - 1)]
    highs.addRows(len(upper), upper - np.inf, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    return highs
