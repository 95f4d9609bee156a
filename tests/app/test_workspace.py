import signal
import subprocess
import sys
from dataclasses import replace

from fpp_app.work.workspace import Workspace, workspace_of
from fpp_core import sample
from fpp_core.storage.projects import parse_project
from tests.support.samples import FORMAT_1, edited


def test_a_kill_in_mid_save_leaves_the_earlier_work(tmp_path):
    Workspace(tmp_path).configure(stations=4)
    program = f"""
import os, signal, pathlib
from fpp_app.workspace import Workspace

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
