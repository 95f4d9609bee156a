import os
import signal

import highspy
import numpy as np
import pytest

from fpp_core import FppError, Monitor, Problem, sample, solve
from fpp_core.base.child import Child
from fpp_core.base.progress import Watch
from fpp_core.solvers import highs
from fpp_core.solvers.covering.groups import Groups
from fpp_core.solvers.milp import optimise
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run

NO_GROUPS = Groups(np.zeros((1, 0), bool), np.zeros(0, int), np.zeros(0, int))


@pytest.fixture(scope="module")
def cover():
    """One that HiGHS has to search: most sites strand someone."""
    return Run(Problem(sample(), 10), Options(), Watch()).cover(370)


def endless():
    """A market split: any choice is allowed, and HiGHS would need years to prove the best."""
    weights = np.random.default_rng(0).integers(1, 10**4, (7, 70)).astype(float)
    rows = np.arange(8) * 70, np.tile(np.arange(70), 7), weights.ravel()
    return highs.Program(weights.sum(axis=0), np.zeros(70), 70, np.zeros(7), weights.sum(axis=1) // 2, rows), weights


def test_highs_proves_its_answer_when_left_alone(cover):
    assert optimise(cover, 10, NO_GROUPS, Watch()).proved


def test_highs_stops_on_cancel(cover):
    monitor = Monitor()
    monitor.cancel()
    assert not optimise(cover, 10, NO_GROUPS, Watch(monitor)).proved


def test_the_time_limit_ends_highs_and_keeps_its_best_and_its_bound(cover):
    optimise(cover, 1, NO_GROUPS, Watch())  # so that the child has loaded
    program, weights = endless()
    answer = highs.solve_program(program, Watch(time_limit=2))
    assert not answer.proved
    assert (weights[:, answer.chosen].sum(axis=1) <= program.row_most).all()
    assert 0 < program.worth[answer.chosen].sum() <= answer.bound <= program.row_most.sum() + 1e-3


def test_a_highs_that_looks_at_nothing_is_ended_too(monkeypatch):
    child = Child()
    os.kill(child._process.pid, signal.SIGSTOP)
    monkeypatch.setattr(highs, "_idle_child", lambda: child)
    assert highs.solve_program(endless()[0], Watch(time_limit=0.3)).chosen is None
    assert not child.alive


def test_a_failed_run_is_an_error_and_no_answer(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(FppError, match="HiGHS failed"):
        highs._solve(endless()[0], Watch())


def test_the_callers_own_use_of_highs_does_no_harm():
    theirs = highspy.Highs()
    theirs.silent()
    theirs.setOptionValue("threads", 3)
    theirs.maximize(theirs.addBinary())
    try:
        assert solve(Problem(sample(), 3), "exact", at=[400]).points[0].gap == 0
    finally:
        highspy.Highs.resetGlobalScheduler(True)
