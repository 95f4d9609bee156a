from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from fpp_core import FppError, Monitor, Problem, sample, solve
from fpp_core.base.progress import Watch
from fpp_core.model.front import cost
from fpp_core.solvers import exact
from fpp_core.solvers.auto import anneal, compiling, search
from fpp_core.solvers.auto.front import ENDLESS
from fpp_core.solvers.options import Options
from fpp_core.solvers.registry import SOLVERS
from fpp_core.solvers.run import Run
from tests.support.graphs import street
from tests.support.problems import SHORT_EVOLUTION, check_front, random_problem


@pytest.mark.parametrize("tradeoff", ["longest-walk", "walk-limit", "stations"])
@pytest.mark.parametrize("seed", range(16))
def test_exact_finds_the_true_front(seed, tradeoff):
    graph, problem = random_problem(seed, tradeoff)
    front = solve(problem, "exact")
    check_front(graph, problem, front)
    assert [(p.users, cost(p, tradeoff)) for p in front.points] == graph.true_front(problem)
    assert all(point.gap == 0 for point in front.points)


@pytest.mark.parametrize("highs", [True, False], ids=["with HiGHS", "annealing alone"])
@pytest.mark.parametrize("tradeoff", ["longest-walk", "walk-limit", "stations"])
@pytest.mark.parametrize("seed", range(8))
def test_auto_against_brute_force(seed, tradeoff, highs, monkeypatch):
    if not highs:
        monkeypatch.setattr(search.Search, "_prove_if_small", lambda *_: None)
    graph, problem = random_problem(seed, tradeoff, size=16)
    check_front(graph, problem, solve(problem, seed=seed))
    truth = graph.true_front(problem)[:3]
    front = solve(problem, at=[value for _, value in truth], seed=seed)
    check_front(graph, problem, front)
    assert [point.users for point in front.points] == [users for users, _ in truth]
    assert all(point.bound is not None for point in front.points)


@pytest.mark.parametrize("solver", ["auto", "exact", "nsga2", "iterative-coverage"])
def test_more_stations_than_are_of_use(solver):
    front = solve(Problem(street([1, 1, 1]).instance, 50), solver, nsga2=SHORT_EVOLUTION)
    assert front.points[0].users == 3
    assert any("no use for more" in note for note in front.notes)


@pytest.mark.parametrize("solver", ["auto", "exact", "nsga2"])
@pytest.mark.parametrize("stations", [1, 2])
def test_one_station_and_only_kept_ones(solver, stations):
    problem = Problem(street([1, 2, 4, 8]).instance, stations, walk_m=100, radius_m=0, keep=[1])
    assert solve(problem, solver, nsga2=SHORT_EVOLUTION).points[0].users == (3, 15)[stations - 1]


@pytest.mark.parametrize("solver", ["auto", "exact", "greedy-coverage"])
def test_a_value_without_a_placement_is_reported(solver):
    problem = Problem(street([1, 1, 1]).instance, 1, walk_m=100, radius_m=0)
    assert "at most 50 m; left out" in solve(problem, solver, at=[100, 50]).notes[0]
    with pytest.raises(FppError, match="No placement was found"):
        solve(problem, solver, at=[50])


def test_solvers_say_what_they_cannot_do(monkeypatch):
    with pytest.raises(FppError, match=r"does not offer .* Use auto or exact"):
        solve(Problem(sample(), 3, tradeoff="stations"), "nsga2")
    monkeypatch.setattr(exact, "MOST_PAIRS", 100)
    with pytest.raises(FppError, match=r"too large .* Use the solver auto"):
        solve(Problem(sample(), 3), "exact")


@pytest.mark.parametrize("solver", ["auto", "exact", "nsga2"])
def test_cancel_keeps_the_best_so_far(solver):
    shown = []
    monitor = Monitor(on_front=lambda front: (shown.append(front), monitor.cancel()))
    front = solve(Problem(sample(), 6), solver, monitor=monitor)
    assert front.points[0].users >= shown[0].points[0].users
    assert any(note.startswith("Cancelled") for note in front.notes)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_spent_time_limit_still_gives_a_point(solver):
    best = solve(Problem(sample(), 10), at=[400]).points[0]
    front = solve(Problem(sample(), 10), solver, time_limit=1e-6)
    assert any("time limit" in note for note in front.notes)
    assert front.points[0].bound is None or front.points[0].bound >= best.users


def test_auto_repeats_on_one_core_and_spends_its_points_on_users(monkeypatch):
    problem = Problem(sample(), 10)
    front = solve(problem, seed=5)
    monkeypatch.setattr("fpp_core.solvers.auto.front.ThreadPoolExecutor", lambda _: ThreadPoolExecutor(1))
    assert solve(problem, seed=5).points == front.points
    assert len(front.points) >= 20
    assert np.median([point.users for point in front.points]) > front.points[0].users / 2


@pytest.mark.parametrize("tradeoff", ["longest-walk", "walk-limit"])
def test_auto_follows_the_front_down_when_everyone_can_be_covered(tradeoff):
    problem = Problem(street([5] * 40, 20).instance, 10, tradeoff=tradeoff)
    ours, truth = ([(p.users, p.walk_m) for p in solve(problem, name).points] for name in ("auto", "exact"))
    assert ours == truth


@pytest.mark.parametrize("seed", range(4))
def test_rebuilding_and_crossover_reach_the_optimum_from_a_poor_start(seed, monkeypatch):
    graph, problem = random_problem(4 * seed, "walk-limit", size=16)
    monkeypatch.setattr(search.Search, "_prove_if_small", lambda *_: None)
    monkeypatch.setattr(search, "greedy_cover", lambda cover, *_, **__: np.array([cover.sites - 1]))
    monkeypatch.setattr(search.Worker, "anneal", lambda *_: None)
    one = search.Search(Run(problem, Options(), Watch()), problem.loosest)
    with ThreadPoolExecutor(1) as pool:
        one.improve(replace(ENDLESS, iterations=1000, bound_steps=0), [], pool, lambda: None)
    assert one.users == graph.true_front(problem)[0][0]


def test_compiling_ahead_compiles_what_a_real_run_needs():
    solve(Problem(sample(), 10), at=[380])
    compiling.anneal_one_site(Watch())
    assert [len(kernel.signatures) for kernel in (anneal.anneal, anneal.move_to)] == [1, 1]
