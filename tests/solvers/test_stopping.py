"""A stop returns while the solver is still stuck in a step. How soon is measured in benchmarks/stopping.py."""

import threading

import pytest

from fpp_core import Monitor, Problem, sample, solve
from fpp_core.base import promptly
from fpp_core.base.errors import CancelledError
from fpp_core.base.progress import Watch
from fpp_core.model.scoring import score
from fpp_core.solvers import run
from fpp_core.solvers.matching import match
from tests.support.projects import town_instance


@pytest.fixture
def stuck(monkeypatch):
    """Makes a function of `run` hang from its nth call on, until the test is over."""
    over = threading.Event()
    monkeypatch.setattr(promptly, "GRACE_S", 0.05)

    def stick(name, nth=1, then=lambda: None):
        real, calls = getattr(run, name), []

        def hanging(*arguments):
            calls.append(name)
            if len(calls) >= nth:
                then()
                assert over.wait(120)
            return real(*arguments)

        monkeypatch.setattr(run, name, hanging)

    yield stick
    over.set()


@pytest.mark.parametrize("step", ["find_reach", "make_cover"])
def test_a_time_limit_during_set_up_gives_a_rough_plan_that_says_so(stuck, step):
    best = solve(Problem(sample(), 6, keep=[876278250]), at=[400]).points[0]
    stuck(step)
    front = solve(Problem(sample(), 6, keep=[876278250]), time_limit=0.01)
    (point,) = front.points
    assert (point, point.stations[0]) == (score(sample(), point.stations, 400), 876278250)
    assert 0.6 * best.users < point.users <= best.users
    assert ["had no plan yet" in front.notes[0], "time limit" in front.notes[1]] == [True, True]


@pytest.mark.parametrize("solver", ["auto", "exact"])
def test_a_cancel_in_a_later_step_keeps_the_points_before_it(stuck, solver):
    shown = []
    monitor = Monitor(on_front=shown.append)
    stuck("make_cover", 2, monitor.cancel)
    assert solve(Problem(sample(), 3), solver, monitor=monitor).points == shown[-1].points


def test_a_cancel_before_any_point_says_so(stuck):
    monitor = Monitor()
    stuck("make_cover", 1, monitor.cancel)
    with pytest.raises(CancelledError):
        solve(Problem(sample(), 3), monitor=monitor)


def test_matching_gives_way_to_a_cancel(stuck):
    monitor = Monitor()
    stuck("find_reach", 1, monitor.cancel)
    assert match(Problem(sample(), 1), [876278250], [], 0, Watch(monitor)) is None


def test_a_thorough_search_ends_before_its_limit_only_with_a_proof(monkeypatch):
    problem = Problem(town_instance(), 2)
    assert not solve(problem, at=[400], effort="thorough", time_limit=60).under.stopped
    monkeypatch.setattr("fpp_core.solvers.auto.search.Search.proved", False)
    monkeypatch.setattr("fpp_core.solvers.auto.front.Searches.can_improve", lambda *_: True)
    assert solve(problem, at=[400], effort="thorough", time_limit=3).under.stopped
