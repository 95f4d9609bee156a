import random
from types import SimpleNamespace

import numpy as np
import pytest

from fpp_core import FppError, Monitor, Nsga2Settings, Problem, sample, solve
from fpp_core.base.progress import Watch
from fpp_core.base.wording import proof
from fpp_core.model.front import cost
from fpp_core.model.problem import TRADEOFFS
from fpp_core.solvers import exact
from fpp_core.solvers.auto import search
from fpp_core.solvers.matching import match
from fpp_core.solvers.nsga2 import FreshNodeMutation
from fpp_core.solvers.registry import SOLVERS
from tests.graphs import random_graph, street

SHORT_EVOLUTION = Nsga2Settings(population=12, generations=10)


def random_problem(seed, tradeoff="longest-walk", size=11):
    """Every other problem keeps a station, and every third limits the sites."""
    graph, dice = random_graph(seed, size), random.Random(seed)
    keep = dice.sample(graph.nodes, 1) if seed % 4 > 1 else []
    sites = [graph.nodes[0], *dice.sample(graph.nodes, size - 4)] if seed % 3 == 1 else None
    rule = {"walk_m": dice.choice([50, 70]), "radius_m": 10, "tradeoff": tradeoff}
    return graph, Problem(graph.instance, dice.randint(2, 3), keep=keep, sites=sites, **rule)


def check_front(graph, problem, front):
    """Every point scores as it says, obeys the problem, and has a bound that brute force cannot break."""
    outcomes = list(graph.every_outcome(problem))
    for point in front.points:
        reach = point.walk_m if problem.tradeoff == "walk-limit" else problem.reach_m
        assert (point.users, point.walk_m) == pytest.approx(graph.score(point.stations, reach))
        assert len(set(point.stations)) == len(point.stations) <= problem.stations
        new = set(point.stations) - set(problem.keep)
        assert set(problem.keep) <= set(point.stations)
        assert new <= set(graph.candidates) & set(problem.sites or graph.nodes)
        if point.bound is not None:
            rivals = [
                users for users, walk, size in outcomes if walk <= point.limit_m + 0.001 and size <= point.allowed
            ]
            assert point.bound >= max(rivals) - 1e-6
    assert (np.diff([point.users for point in front.points]) < 0).all()
    assert (np.diff([cost(point, problem.tradeoff) for point in front.points]) < 0).all()


def plain_heuristic(graph, problem, iterative, rule, weight):
    reach, opened = problem.reach_m, list(problem.keep)
    sites = [n for n in graph.candidates if n not in opened and n in (problem.sites or graph.nodes)]

    def ranked(scores):
        def scaled(value, which):
            values = [score[which] for score in scores.values()]
            return (value - min(values)) / (max(values) - min(values)) if max(values) > min(values) else 0

        def merit(node):
            users, walk = scores[node]
            blend = weight * scaled(users, 0) + (1 - weight) * (1 - scaled(walk, 1))
            return {"coverage": users, "distance": -walk, "weighted": round(blend, 9)}[rule]

        return sorted(scores, key=lambda node: (-merit(node), -scores[node][0], node))

    if not iterative:
        alone = {node: graph.score([node], reach) for node in sites if graph.covered([node], reach)}
        return opened + ranked(alone)[: problem.stations - len(opened)]
    while len(opened) < problem.stations:
        new = [n for n in sites if graph.covered([n], reach).keys() - graph.covered(opened, reach).keys()]
        if not new:
            break
        opened.append(ranked({node: graph.score([*opened, node], reach) for node in new})[0])
    return opened


@pytest.mark.parametrize("solver", [name for name in SOLVERS if "-" in name])
def test_heuristics_equal_their_definitions(solver):
    kind, rule = solver.split("-")
    for seed in range(60):
        graph, problem = random_problem(seed, size=14)
        weight = (0.5, 0.2, 0.9)[seed % 3]
        (point,) = solve(problem, solver, weights=[weight]).points
        assert set(point.stations) == set(plain_heuristic(graph, problem, kind == "iterative", rule, weight)), seed


def test_a_list_of_weights_gives_a_front():
    problem = Problem(street([5, 5, 5, 0, 0, 0, 1]).instance, 1, walk_m=100, radius_m=0)
    points = solve(problem, "iterative-weighted", weights=[0, 0.5, 1]).points
    assert [(point.users, point.walk_m) for point in points] == [(15, 100), (1, 0)]


@pytest.mark.parametrize("tradeoff", TRADEOFFS)
@pytest.mark.parametrize("seed", range(16))
def test_exact_finds_the_true_front(seed, tradeoff):
    graph, problem = random_problem(seed, tradeoff)
    front = solve(problem, "exact")
    check_front(graph, problem, front)
    assert [(p.users, cost(p, tradeoff)) for p in front.points] == graph.true_front(problem)
    assert all(point.gap == 0 for point in front.points)


@pytest.mark.parametrize("highs", [True, False], ids=["with HiGHS", "annealing alone"])
@pytest.mark.parametrize("tradeoff", TRADEOFFS)
@pytest.mark.parametrize("seed", range(8))
def test_auto_against_brute_force(seed, tradeoff, highs, monkeypatch):
    if not highs:
        monkeypatch.setattr(search.Search, "_hand_to_highs", lambda *_: None)
    graph, problem = random_problem(seed, tradeoff, size=16)
    check_front(graph, problem, solve(problem, seed=seed))
    truth = graph.true_front(problem)[:3]
    front = solve(problem, at=[value for _, value in truth], seed=seed)
    check_front(graph, problem, front)
    assert [point.users for point in front.points] == [users for users, _ in truth]
    assert all(point.bound is not None for point in front.points)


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
    monkeypatch.setattr("fpp_core.solvers.auto.sweep.LANES", 0)  # a pool of one thread
    assert solve(problem, seed=5).points == front.points
    assert len(front.points) >= 20
    assert np.median([point.users for point in front.points]) > front.points[0].users / 2


@pytest.mark.parametrize("tradeoff", ["longest-walk", "walk-limit"])
def test_auto_follows_the_front_down_when_everyone_can_be_covered(tradeoff):
    problem = Problem(street([5] * 40, 20).instance, 10, tradeoff=tradeoff)
    ours, truth = ([(p.users, p.walk_m) for p in solve(problem, name).points] for name in ("auto", "exact"))
    assert ours == truth


def test_matching_a_manual_placement_by_hand():
    problem = Problem(street([1, 1, 1, 0, 0, 0, 0, 0, 9]).instance, 2, walk_m=100, radius_m=0)
    found = match(problem, [1, 3], [], 0, Watch())
    assert (found.manual.users, found.same_stations.users) == (3, 12)
    assert (len(found.fewest_stations.stations), found.shortest_walk.walk_m) == (1, 0)
    assert len(found.sentences()) == 4


def test_bounds_in_words_never_flatter():
    assert [proof(gap) for gap in (0, 0.0041, 0.3, None)] == [
        "proved best",
        "at most 0.5% below the best possible",
        "",
        "",
    ]
