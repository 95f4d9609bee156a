import json
import signal
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from fpp_app.work.workspace import Workspace, workspace_of
from fpp_core import FppError, sample
from fpp_core.model.scoring import score
from fpp_core.storage.projects import parse_project, project_file
from tests.samples import zipped

# Never write this file again: every later release must open it as it is.
FORMAT_1 = Path(__file__).parent / "data" / "format-1.fpp"


def edited(change):
    with zipfile.ZipFile(FORMAT_1) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(files["project.json"])
    change(document)
    return zipped(files | {"project.json": json.dumps(document)})


def test_format_1_opens_whole():
    project = parse_project(FORMAT_1.read_bytes(), "project")
    work, (result,) = project.work, project.work.results
    assert (project.instance.about.name, project.instance.users) == ("Testdorf", pytest.approx(72))
    assert project.instance.about.districts == ["West", "East"]
    assert [station.name for station in work.current.stations] == ['Bahnhof "Süd"', "=1+1"]
    assert work.current.skipped[0].address == "Markt 1"
    assert (work.settings.stations, work.settings.walk_m, work.settings.options.seed) == (3, 300, 7)
    assert (project.problem().keep, len(project.problem().sites)) == ((1,), 3)
    assert (result.name, result.names, len(result.edits)) == ("Growth", {1: 'Bahnhof "Süd"'}, 2)
    assert result.matches.manual.stations == project.current(250).nodes
    assert [trial.name for trial in work.trials] == ["greedy-coverage"]
    for point in result.front.points:
        assert point.bound == point.users == score(project.instance, point.stations, 250).users


def test_saving_loses_nothing():
    project = parse_project(FORMAT_1.read_bytes(), "project")
    assert parse_project(project_file(project), "again").work == project.work


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: edited(lambda d: d.update(format=2)), "newer release"),
        (lambda: FORMAT_1.read_bytes()[:-200], "damaged"),
        (lambda: zipped({"other.txt": ""}), "not a project"),
        (lambda: edited(lambda d: d["settings"].update(walk_m="far")), "damaged"),
        (lambda: edited(lambda d: d["results"][0]["front"]["points"][0].update(stations=[10**9])), "damaged"),
        (lambda: edited(lambda d: d["results"][0]["front"].update(settings={})), "damaged"),
    ],
)
def test_damaged_and_newer_files(content, cause):
    with pytest.raises(FppError, match=cause):
        parse_project(content(), "project")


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
    assert (label, parse_project(path.read_bytes(), "").work.results[0].name) == (
        "Testdorf, 1 result",
        "Growth",
    )
    assert workspace_of("two").project.work.current is None
