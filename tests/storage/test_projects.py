import pytest

from fpp_core import FppError
from fpp_core.model.scoring import score
from fpp_core.storage.projects import parse_project, project_file
from tests.support.samples import FORMAT_1, edited, zipped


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
