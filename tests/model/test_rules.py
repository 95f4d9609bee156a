"""The one check of a placement, on hand-worked cases."""

from dataclasses import replace

import pytest

from fpp_core import Problem, Quota, solve
from fpp_core.model.front import Point
from fpp_core.model.rules import Breach, Ground, Rule, Rules
from tests.support.projects import node_at, town_instance
from tests.support.towns import rectangle

WEST = rectangle(-10, -10, 210, 1210)


@pytest.fixture
def nodes():
    """Two in the west, and two in the east."""
    return [node_at(x, 0) for x in (0, 200, 800, 1000)]


def test_each_rule_is_named_when_broken_and_only_then(nodes):
    a, b, c, d = nodes
    ground = Ground(town_instance(), sites=[b, c], quotas=[Quota(WEST, min=1), Quota(WEST, max="50%")])
    rules = Rules(ground, most_stations=2, longest_walk_m=300, today=[a], most_moves=0)
    assert list(rules.broken_by([a, c], 300.001)) == []
    assert list(rules.broken_by([a, c], 300.002)) == [Breach(Rule.LONGEST_WALK)]
    assert list(rules.broken_by([b, c], 0)) == [Breach(Rule.MOVES)]
    assert list(rules.broken_by([a, d], 0)) == [Breach(Rule.SITE, d)]
    assert list(rules.broken_by([a, b], 0)) == [Breach(Rule.QUOTA, quota=1)]
    assert list(replace(rules, keep=[d]).broken_by([a, c, d], 0)) == [Breach(Rule.STATIONS)]
    assert list(Rules(ground, keep=[a]).broken_by([c], 999)) == [Breach(Rule.KEEP, a), Breach(Rule.QUOTA, quota=0)]


def test_a_share_is_of_the_stations_allowed_or_else_of_those_there_are(nodes):
    ground = Ground(town_instance(), quotas=[Quota(WEST, max="50%")])
    assert (Rules(ground, most_stations=4).allow(nodes[:2], 0), Rules(ground).allow(nodes[:2], 0)) == (True, False)


def test_a_solvers_plan_that_breaks_a_rule_is_left_out_and_reported(nodes, monkeypatch):
    good, barred = Point((nodes[0],), 5, 100), Point((nodes[1],), 9, 200)
    monkeypatch.setattr("fpp_core.solvers.heuristics.greedy", lambda run: [good, barred])
    front = solve(Problem(town_instance(), 1, sites=[nodes[0]]), "greedy-coverage")
    assert (front.points, "1 plan that broke a rule" in front.notes[0]) == ((good,), True)
