import errno
import gc
import signal
import subprocess
import sys
import threading
import weakref
from dataclasses import replace
from pathlib import Path

import pytest

from fpp_app.work import new_area, trials
from fpp_app.work.edits.projects import open_project, reopen_project
from fpp_app.work.edits.settings import configure
from fpp_app.work.edits.users import set_residents
from fpp_app.work.edits.zones import ZoneKind, draw_zone
from fpp_app.work.job import Job
from fpp_app.work.tab import Tab
from fpp_app.work.workspace import Workspace, workspace_of
from fpp_core import FppError, sample
from fpp_core.model.instance import About
from fpp_core.model.stations import StationList
from fpp_core.projects.example import example_project
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.storage.projects import FORMAT, parse_project
from tests.support.graphs import street
from tests.support.projects import finish, solved, town_project
from tests.support.samples import FORMAT_1, edited
from tests.support.towns import rectangle


def test_a_kill_in_mid_save_leaves_the_earlier_work(tmp_path):
    configure(Tab(Workspace(tmp_path)), stations=4)
    program = f"""
import os, signal, pathlib
from fpp_app.work.edits.settings import configure
from fpp_app.work.tab import Tab
from fpp_app.work.workspace import Workspace

def die_half_written(descriptor):
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    os.kill(os.getpid(), signal.SIGKILL)

os.fsync = die_half_written
configure(Tab(Workspace(pathlib.Path({str(tmp_path)!r}))), stations=9)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == -signal.SIGKILL
    assert Workspace(tmp_path).project.scenario.settings.stations == 4
    assert [path.name for path in tmp_path.iterdir()] == ["project.fpp"]


def test_unreadable_saved_work_is_set_aside_and_not_overwritten(tmp_path):
    (tmp_path / "project.fpp").write_bytes(content := edited(lambda d: d.update(format=FORMAT + 1)))
    space = Workspace(tmp_path)
    assert "newer release" in space.trouble
    configure(Tab(space), stations=2)
    assert next(tmp_path.glob("unreadable-*")).read_bytes() == content


def test_results_never_move_to_another_area_and_are_not_lost(town_file):
    space = workspace_of("one")
    space.open(parse_project(FORMAT_1.read_bytes(), "project"))
    new_area.build(Tab(space), file=town_file)
    finish(space)
    assert (space.project.results, len(space.project.scenario.current.stations)) == ((), 2)
    (entry,) = space.shelf.entries()
    assert entry.label.splitlines() == [
        "Testdorf, 1 result",
        "36 homes, 72 users, 2 current stations, no-go zones, allowed sites",
        "“Growth”",
    ]
    assert space.shelf.read(entry.key).results[0].name == "Growth"
    assert workspace_of("two").project.scenario.current.made_up


def test_the_shelf_keeps_the_last_twenty_without_results(tmp_path):
    space, city = Workspace(tmp_path), street([1, 2]).instance
    for number in range(1, 24):
        space.open(Project(Scenario(replace(city, about=About(f"Town {number}")), current=StationList(()))))
    assert [entry.label.split(",")[0] for entry in space.shelf.entries()] == [
        f"Town {number}" for number in range(22, 2, -1)
    ]


def test_running_work_keeps_other_work_out(tmp_path):
    space, release = Workspace(tmp_path), threading.Event()
    space.start(first := Job("Solving", lambda _: release.wait(60)))
    try:
        with pytest.raises(FppError, match="still running"):
            space.start(Job("Building", lambda _: None))
        with pytest.raises(FppError, match="still running"):
            open_project(Tab(space), Project(Scenario(street([1]).instance)))
        assert (space.job, space.project.instance, first.monitor.cancelled) == (first, sample(), False)
    finally:
        release.set()


def test_switching_between_projects_shelves_each_once(tmp_path):
    space = Workspace(tmp_path)
    for stations in (1, 2, 3):
        space.open(solved(town_project(stations=stations)))
    for _ in range(25):
        reopen_project(Tab(space), space.shelf.entries()[0].key)
    for _ in range(3):
        space.open(parse_project(FORMAT_1.read_bytes(), "project"))
    labels = sorted(entry.label.splitlines()[-1] for entry in Workspace(tmp_path).shelf.entries())
    assert labels == ["“1 station, 400 m”", "“2 stations, 400 m”", "“3 stations, 400 m”", "“Growth”"]


def test_a_project_with_results_is_never_pushed_out(tmp_path, monkeypatch):
    monkeypatch.setattr("fpp_app.work.shelf.MOST_DRAFTS", 1)
    space = Workspace(tmp_path)
    for project in (solved(town_project()), *(town_project(stations=n) for n in range(1, 5))):
        space.open(project)
    assert [entry.label.splitlines()[0] for entry in space.shelf.entries()] == ["town, 0 results", "town, 1 result"]


def test_starting_afresh_shelves_the_samples_zones(tmp_path):
    space = Workspace(tmp_path)
    draw_zone(Tab(space), ZoneKind.NO_GO, rectangle(0, 0, 9, 9))
    for _ in range(2):
        open_project(Tab(space), example_project())
    (entry,) = space.shelf.entries()
    assert space.shelf.read(entry.key).scenario.no_go


def test_an_idle_workspace_leaves_the_memory_only_once_no_tab_holds_it(monkeypatch):
    monkeypatch.setattr("fpp_app.work.workspace.IDLE_SECONDS", -1)
    tab = Tab(workspace_of("idle"))
    workspace_of("other")
    gc.collect()
    assert workspace_of("idle") is tab.space
    left = weakref.ref(tab.space)
    del tab
    gc.collect()
    assert left() is None


def test_a_full_disk_loses_neither_a_build_nor_the_work_before_it(disk, town_file, monkeypatch):
    monkeypatch.setattr("fpp_app.work.workspace.IDLE_SECONDS", -1)
    space = workspace_of("full")
    disk.full = True
    space.open(parse_project(FORMAT_1.read_bytes(), "project"))
    new_area.build(Tab(space), file=town_file)
    finish(space)
    assert ("No space left" in space.unsaved, space.project.instance.about.name) == (True, "town")
    space.trouble = None  # what closing a message does
    del space
    workspace_of("other")
    gc.collect()
    disk.full = False
    space = workspace_of("full")
    space.save()
    restarted = Workspace(space.folder)
    assert (space.unsaved, restarted.project.instance.about.name) == (None, "town")
    assert restarted.shelf.read(restarted.shelf.entries()[0].key).results[0].name == "Growth"


def test_a_read_only_folder_with_leftovers_opens(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    configure(Tab(Workspace(tmp_path)), stations=4)
    (tmp_path / ".project.fpp.1.part").touch()
    monkeypatch.setattr(Path, "unlink", refuse)
    move = Path.replace
    monkeypatch.setattr(Path, "replace", lambda old, new: (refuse if old.name == "project.fpp" else move)(old, new))
    assert Workspace(tmp_path).project.scenario.settings.stations == 4
    (tmp_path / "project.fpp").write_text("unreadable")
    space = Workspace(tmp_path)
    configure(Tab(space), stations=2)
    assert ("Read-only" in space.unsaved, (tmp_path / "project.fpp").read_text()) == (True, "unreadable")


def test_given_residents_are_neither_overwritten_unseen_nor_lost(tmp_path):
    space = Workspace(tmp_path)
    stale = Tab(space)
    set_residents(Tab(space), 7000, 0.02, "floor-area")
    with pytest.raises(FppError, match="users have been changed"):
        set_residents(stale, 3000, 0.02, "floor-area")
    set_residents(Tab(space), None, 0.02, "floor-area")
    assert space.shelf.read(space.shelf.entries()[0].key).instance.users == pytest.approx(140)


def test_another_solver_joins_the_trials_of_the_same_problem(tmp_path):
    space = Workspace(tmp_path)
    space.open(town_project())
    for solver in ("greedy-coverage", "iterative-coverage", "greedy-coverage"):
        trials.try_solvers(Tab(space), [solver])
        finish(space)
    assert [trial.name for trial in space.project.trials] == ["greedy-coverage", "iterative-coverage"]
