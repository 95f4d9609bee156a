from fpp_core import Problem
from fpp_core.base.progress import Watch
from fpp_core.solvers.matching import match
from tests.support.graphs import street


def test_matching_a_manual_placement_by_hand():
    problem = Problem(street([1, 1, 1, 0, 0, 0, 0, 0, 9]).instance, 2, walk_m=100, radius_m=0)
    found = match(problem, [1, 3], [], 0, Watch())
    assert (found.manual.users, found.same_stations.users) == (3, 12)
    assert (len(found.fewest_stations.stations), found.shortest_walk.walk_m) == (1, 0)
    assert len(found.sentences()) == 4
