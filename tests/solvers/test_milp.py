import pytest

from fpp_core import Monitor, Problem, sample
from fpp_core.base.progress import Watch
from fpp_core.solvers.milp import optimise
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run


@pytest.fixture(scope="module")
def cover():
    """One that HiGHS has to search: most sites strand someone."""
    return Run(Problem(sample(), 10), Options(), Watch()).cover(370)


class OutOfTime(Watch):
    """Only the clock that HiGHS is given can stop it."""

    seconds_left, stopped = 0, False


def test_highs_proves_its_answer_when_left_alone(cover):
    assert optimise(cover, 10, Watch()).proved


def test_highs_stops_on_cancel(cover):
    monitor = Monitor()
    monitor.cancel()
    assert not optimise(cover, 10, Watch(monitor)).proved


def test_highs_keeps_to_the_time_left(cover):
    assert not optimise(cover, 10, OutOfTime()).proved
