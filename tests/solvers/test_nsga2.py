from types import SimpleNamespace

import numpy as np
import pytest

from fpp_core import Nsga2Settings, Problem, sample, solve
from fpp_core.solvers.nsga2 import FreshNodeMutation
from tests.support.problems import SHORT_EVOLUTION, check_front, random_problem


@pytest.mark.parametrize("seed", range(12))
def test_nsga2_is_sound_and_never_worse_than_its_seeds(seed):
    graph, problem = random_problem(seed)
    front = solve(problem, "nsga2", seed=seed, nsga2=Nsga2Settings(population=2 + seed, generations=8))
    check_front(graph, problem, front)
    for heuristic in ("iterative-coverage", "iterative-distance"):
        (start,) = solve(problem, heuristic).points
        assert any(p.users >= start.users and p.walk_m <= start.walk_m for p in front.points)


def test_nsga2_finds_a_small_true_front_unseeded():
    graph, problem = random_problem(0)
    front = solve(problem, "nsga2", nsga2=Nsga2Settings(population=40, generations=40, seeding=False))
    assert [(point.users, point.walk_m) for point in front.points] == graph.true_front(problem)


def test_nsga2_runs_join_the_fronts_of_consecutive_seeds():
    problem = Problem(sample(), 5)
    singles = [p for seed in (3, 4) for p in solve(problem, "nsga2", seed=seed, nsga2=SHORT_EVOLUTION).points]
    joined = solve(problem, "nsga2", seed=3, nsga2=Nsga2Settings(population=12, generations=10, runs=2)).points
    beaten = [p for p in singles if any(q != p and q.users >= p.users and q.walk_m <= p.walk_m for q in singles)]
    assert set(singles) - set(beaten) <= set(joined) <= set(singles)


def test_mutation_takes_any_node_that_is_not_in_the_genome():
    genomes = np.tile([1, 3], (300, 1))
    mutated = FreshNodeMutation(1)._do(SimpleNamespace(xu=[4]), genomes, random_state=np.random.default_rng(0))
    assert set(mutated[:, 0]) == {0, 2, 4}
    assert (mutated[:, 0] != mutated[:, 1]).all()
    assert 3 not in mutated[:, 1]
