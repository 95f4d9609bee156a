"""pymoo's NSGA-II with the paper's encoding and operators. A gene is a position in the free sites."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.pntx import TwoPointCrossover

from fpp_core.base.arrays import Floats, Ints
from fpp_core.base.child import run_in_child
from fpp_core.base.compiled import kernel
from fpp_core.base.errors import CancelledError
from fpp_core.base.progress import Watch
from fpp_core.base.promptly import GRACE_S
from fpp_core.model.front import Point
from fpp_core.model.reach import Reach
from fpp_core.solvers.heuristics import COVERAGE, DISTANCE, iterative_sites
from fpp_core.solvers.options import Nsga2Settings
from fpp_core.solvers.run import Run

Config.warnings["not_compiled"] = False

WALK_OF_NOBODY_M = 1e9  # covering nobody must not count as a short walk


@dataclass(frozen=True, eq=False)
class _Evolution:
    """All that one run of the algorithm needs, in a form that can be sent to a child process."""

    reach: Reach
    free: Ints  # the sites that a gene can name
    kept: Ints  # the sites that are open besides
    genes: int
    seeds: list[Ints]  # placements for the first population
    settings: Nsga2Settings


def solve(run: Run) -> list[Point]:
    """Evolve placements, in several runs if the settings ask for that, and return the best of each run."""
    settings = run.options.nsga2
    free = np.flatnonzero(~run.kept)
    genes = min(run.new_stations(run.top), len(free))
    if not genes:
        return [run.point(np.array([], int))]
    seeds = [iterative_sites(run, rule) for rule in (COVERAGE, DISTANCE)] if settings.seeding else []
    evolution = _Evolution(
        reach=run.reach, free=free, kept=np.flatnonzero(run.kept), genes=genes, seeds=seeds, settings=settings
    )
    # The seeds stay in the result, so that it is never worse than they are.
    points = [run.point(run.reach.site_node[sites]) for sites in seeds]
    run.show(points)

    def one_run(number: int) -> list[Ints]:
        if settings.runs == 1:
            return _evolve(evolution, run.options.seed, run.watch)
        is_only_hope = number == 0 and not points
        if run.watch.stopped and not is_only_hope:
            return []
        part = run.watch.part(number / settings.runs, (number + 1) / settings.runs)
        try:  # pymoo holds the interpreter lock, so runs need processes to share the cores
            return run_in_child(_evolve, (evolution, run.options.seed + number), part, grace=GRACE_S / 2)
        except CancelledError:
            return []

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for placements in pool.map(one_run, range(settings.runs)):
            points += [run.point(run.tidied(run.reach.site_node[sites], run.top)) for sites in placements]
            run.show(points)
    return points


def _evolve(evolution: _Evolution, seed: int, watch: Watch) -> list[Ints]:
    """Run the algorithm once, and return the sites of each non-dominated member of its last population."""
    settings, free, genes = evolution.settings, evolution.free, evolution.genes
    random = np.random.default_rng([seed, 1])
    start = np.array([random.choice(len(free), genes, replace=False) for _ in range(settings.population)])
    for row, sites in enumerate(sites for sites in evolution.seeds if len(sites)):
        start[row] = np.resize(np.searchsorted(free, sites), genes)  # a short seed repeats its nodes
    algorithm = NSGA2(
        pop_size=settings.population,
        sampling=start,
        crossover=TwoPointCrossover(prob=settings.crossover),
        mutation=FreshNodeMutation(1 / genes if settings.mutation is None else settings.mutation),
        eliminate_duplicates=False,
    )
    algorithm.setup(_Objectives(evolution), termination=("n_gen", settings.generations + 1), seed=seed)
    for generation in range(settings.generations + 1):  # pymoo counts the start as a generation
        algorithm.next()
        watch.report(generation / settings.generations, f"Generation {generation} of {settings.generations}")
        if watch.stopped:
            break
    distinct = np.unique(algorithm.opt.get("F"), axis=0, return_index=True)[1]
    return list(free[algorithm.opt.get("X")[distinct].astype(int)])


class _Objectives(PymooProblem):  # type: ignore[misc]
    """The two objectives as pymoo minimises them: the users with a minus sign, and the longest walk."""

    def __init__(self, evolution: _Evolution) -> None:
        super().__init__(n_var=evolution.genes, n_obj=2, xl=0, xu=len(evolution.free) - 1, vtype=int)
        self.evolution = evolution

    def _evaluate(self, genomes: Ints, out: dict[str, Any], *_: Any, **__: Any) -> None:
        reach, kept = self.evolution.reach, self.evolution.kept
        sites = np.hstack([self.evolution.free[genomes.astype(int)], np.tile(kept, (len(genomes), 1))])
        users, walk = _users_and_walks(reach.start, reach.demand, reach.metres, reach.users, sites)
        out["F"] = np.column_stack([-users.round(6), np.where(users > 0, walk, WALK_OF_NOBODY_M)])


class FreshNodeMutation(Mutation):  # type: ignore[misc]
    """A mutation that turns each gene, at the given rate, into a node that is not in the genome."""

    def __init__(self, rate: float) -> None:
        super().__init__()
        self.rate = rate

    def _do(self, problem: Any, genomes: Ints, *_: Any, random_state: np.random.Generator, **__: Any) -> Ints:
        genomes = genomes.astype(int)
        nodes = int(problem.xu[0]) + 1
        for row, gene in np.argwhere(random_state.random(genomes.shape) < self.rate):
            taken = np.unique(genomes[row])
            if len(taken) < nodes:
                nth_unused = random_state.integers(nodes - len(taken))
                unused_below = taken - np.arange(len(taken))
                genomes[row, gene] = nth_unused + np.searchsorted(unused_below, nth_unused, side="right")
        return genomes


@kernel
def _users_and_walks(
    start: Ints, demand: Ints, metres: Floats, users: Floats, placements: Ints
) -> tuple[Floats, Floats]:
    """Return the covered users and the longest walk of each row of `placements`, from the arrays of a `Reach`."""
    covered, longest = np.zeros(len(placements)), np.zeros(len(placements))
    walk = np.full(len(users), np.inf)
    for row in range(len(placements)):
        for site in placements[row]:
            for pair in range(start[site], start[site + 1]):
                walk[demand[pair]] = min(walk[demand[pair]], metres[pair])
        for index in range(len(users)):
            if walk[index] < np.inf:
                covered[row] += users[index]
                longest[row] = max(longest[row], walk[index])
                walk[index] = np.inf
    return covered, longest
