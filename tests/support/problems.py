"""Random problems, and the check of a front against brute force."""

import random

import numpy as np
import pytest

from fpp_core import Nsga2Settings, Problem
from fpp_core.model.front import cost
from tests.support.graphs import random_graph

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
