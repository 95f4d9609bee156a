"""A result that grows while it is looked at, and solves that take turns."""

import os
import sys
import threading
from dataclasses import replace

import pytest

from fpp_app.work import growing_result, turns
from fpp_app.work.edits.results import choose_result
from fpp_app.work.job import Job
from fpp_app.work.tab import Tab
from fpp_app.work.workspace import Workspace
from fpp_core.base.errors import CancelledError
from fpp_core.projects import solving
from fpp_core.projects.result import BEST, Pick
from fpp_core.solvers.options import Options
from tests.support.projects import town_project


def test_a_growing_result_is_one_result_that_keeps_the_choice_and_survives_a_kill(tmp_path, monkeypatch):
    monkeypatch.setattr(growing_result, "SECONDS_BETWEEN", 0)
    project = town_project(tradeoff="stations", stations=4, options=Options())
    space = Workspace(tmp_path)
    space.open(project)
    tab, job = Tab(space), Job("Solving", print)
    done = solving.solve(project.scenario)
    growing = growing_result.GrowingResult(tab, project.scenario, job)
    growing.offer(replace(done.front, points=done.front.points[::2]))
    choose_result(tab, job.result_id, Pick(BEST, 1))
    (left,) = Workspace(tmp_path).project.results
    assert (left.front.under.stopped, [len(point.stations) for point in left.front.points]) == (True, [4, 2])
    growing.store(done)
    (result,) = space.project.results
    assert (result.front, len(result.front.points[result.chosen.index].stations)) == (done.front, 2)
    tab.change(lambda project: project.without_result(result.id))
    growing.store(done)
    assert space.project.results == ()


def test_a_large_solve_waits_says_so_and_can_leave_the_line(monkeypatch):
    monkeypatch.setattr(turns, "AT_ONCE", 1)
    first, second, small, leaving = (Job("", print) for _ in range(4))
    waiting = threading.Event()
    order = []

    def note_waiting(_, message):
        if second.queued and "behind 1 other solve" in message:
            waiting.set()

    second.monitor.on_progress = note_waiting
    leaving.monitor.on_progress = lambda *_: leaving.monitor.cancel()

    def wait():
        with turns.turn(10**6, second):
            order.append("queued" if second.queued else "second")

    with turns.turn(10**6, first):
        thread = threading.Thread(target=wait)
        thread.start()
        assert waiting.wait(10)
        with turns.turn(100, small):
            order.append("small")
        with pytest.raises(CancelledError), turns.turn(10**6, leaving):
            order.append("cancelled")
        order.append("first")
    thread.join(10)
    assert order == ["small", "first", "second"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have one priority for a whole process")
def test_a_job_gives_way_to_the_pages():
    def niceness():
        return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())

    before, seen = niceness(), []
    job = Job("", lambda _: seen.append(niceness()))
    job.start()
    job.wait()
    assert seen[0] >= 10
    assert niceness() == before
