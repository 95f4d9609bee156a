import pytest

from fpp_core import Point, Problem
from fpp_core.model.metrics import objective_correlation, quality
from tests.support.graphs import Graph, street


def front(*pairs):
    return [Point((1,), users, walk) for users, walk in pairs]


# With 100 users and a reach of 200 m these are (0.9, 1.0), (0.6, 0.6) and (0.3, 0.2): steps of 0.5.
REFERENCE = front((90, 200), (60, 120), (30, 40))


def test_the_reference_against_itself():
    scores = quality(REFERENCE, REFERENCE, 100, 200)
    assert scores.hypervolume == pytest.approx(0.9 * 0.1 + 0.6 * 0.4 + 0.3 * 0.4)
    assert (scores.igd, scores.spread) == pytest.approx((0, 0))


def test_a_single_point_has_no_spread():
    scores = quality(REFERENCE[1:2], REFERENCE, 100, 200)
    assert (scores.hypervolume, scores.igd) == pytest.approx((0.6 * 0.5, (0.25 + 0.25) ** 0.5 / 3))
    assert scores.spread is None


def test_spread_counts_ends_and_uneven_steps():
    # Steps of 0.1 and 0.4, so 0.3 off their mean in all; the far end is missed by 0.5.
    scores = quality(front((90, 200), (84, 184), (60, 120)), REFERENCE, 100, 200)
    assert scores.spread == pytest.approx((0.5 + 0.3) / (0.5 + 0.5))


def test_correlation():
    # A station has 2 users at 100 m, or 1 at 0 m.
    rising = Graph([1, 2, 3], [(1, 2, 100)], [(1, 1), (2, 1), (3, 1)])
    falling = Graph([1, 2, 3], [(1, 2, 100)], [(1, 1), (2, 1), (3, 5)])
    assert objective_correlation(Problem(rising.instance, 1), 50) == pytest.approx(1)
    assert objective_correlation(Problem(falling.instance, 1), 50) == pytest.approx(-1)
    assert objective_correlation(Problem(street([1, 1]).instance, 1), 50) is None
