import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from fpp_app.work.job import Job
from fpp_app.work.workspace import Workspace, workspace_of
from fpp_core import FppError, sample
from fpp_core.model.instance import About
from fpp_core.model.stations import StationList
from fpp_core.plans.project import Project
from fpp_core.plans.work import Work
from fpp_core.storage.projects import parse_project
from tests.support.graphs import street
from tests.support.samples import FORMAT_1, edited


def test_a_kill_in_mid_save_leaves_the_earlier_work(tmp_path):
    Workspace(tmp_path).configure(stations=4)
    program = f"""
import os, signal, pathlib
from fpp_app.work.workspace import Workspace

def die_half_written(descriptor):
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    os.kill(os.getpid(), signal.SIGKILL)

os.fsync = die_half_written
Workspace(pathlib.Path({str(tmp_path)!r})).configure(stations=9)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == -signal.SIGKILL
    assert Workspace(tmp_path).project.work.settings.stations == 4
    assert [path.name for path in tmp_path.iterdir()] == ["project.fpp"]


def test_unreadable_saved_work_is_set_aside_and_not_overwritten(tmp_path):
    (tmp_path / "project.fpp").write_bytes(content := edited(lambda d: d.update(format=2)))
    space = Workspace(tmp_path)
    assert "newer release" in space.trouble
    space.configure(stations=2)
    assert next(tmp_path.glob("unreadable-*")).read_bytes() == content


def test_results_never_move_to_another_area_and_are_not_lost():
    space = workspace_of("one")
    space.open(parse_project(FORMAT_1.read_bytes(), "project"))
    space.move_to(replace(sample()))
    assert (space.project.work.results, len(space.project.work.current.stations)) == ((), 2)
    ((path, label),) = space.shelf()
    assert (label, parse_project(path.read_bytes(), "").work.results[0].name) == ("Testdorf, 1 result", "Growth")
    assert workspace_of("two").project.work.current is None


def test_the_shelf_keeps_the_last_twenty(tmp_path):
    space, city = Workspace(tmp_path), street([1, 2]).instance
    for number in range(1, 24):
        space.open(Project(replace(city, about=About(f"Town {number}")), Work(current=StationList(()))))
    assert [label.split(",")[0] for _, label in space.shelf()] == [f"Town {number}" for number in range(22, 2, -1)]


def test_running_work_keeps_other_work_out(tmp_path):
    space, release = Workspace(tmp_path), threading.Event()
    space.start(first := Job("Solving", lambda _: release.wait(60)))
    try:
        with pytest.raises(FppError, match="still running"):
            space.start(Job("Building", lambda _: None))
        with pytest.raises(FppError, match="still running"):
            space.open(Project(street([1]).instance))
        assert (space.job, space.project.instance, first.monitor.cancelled) == (first, sample(), False)
    finally:
        release.set()
