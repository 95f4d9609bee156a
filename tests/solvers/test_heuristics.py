import pytest

from fpp_core import Problem, solve
from fpp_core.solvers.registry import SOLVERS
from tests.support.graphs import street
from tests.support.problems import random_problem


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
