from dataclasses import replace

import pytest

from fpp_core import FppError, sample
from fpp_core.model.scoring import score
from fpp_core.projects import questions
from fpp_core.projects.result import Pick
from fpp_core.selections.findings import proved_gap
from fpp_core.selections.selection import Selection
from fpp_core.storage.projects import parse_project, project_file
from tests.support.samples import FORMAT_1, edited, zipped


def test_format_1_opens_whole():
    project = parse_project(FORMAT_1.read_bytes(), "project")
    scenario, (result,) = project.scenario, project.results
    assert (project.instance.about.name, project.instance.users) == ("Testdorf", pytest.approx(72))
    assert project.instance.about.districts == ["West", "East"]
    assert [station.name for station in scenario.current.stations] == ['Bahnhof "Süd"', "=1+1"]
    assert scenario.current.skipped[0].address == "Markt 1"
    assert (scenario.settings.stations, scenario.settings.walk_m, scenario.settings.options.seed) == (3, 300, 7)
    assert (project.scenario.problem().keep, len(project.scenario.problem().sites)) == ((1,), 3)
    assert (result.name, result.names, len(result.edits)) == ("Growth", {1: 'Bahnhof "Süd"'}, 2)
    assert result.matches.manual.stations == scenario.today.nodes
    assert [trial.name for trial in project.trials] == ["greedy-coverage"]
    for point in result.front.points:
        assert point.bound == point.users == score(project.instance, point.stations, 250).users


def test_saving_loses_nothing():
    project = parse_project(FORMAT_1.read_bytes(), "project")
    assert parse_project(project_file(project), "again") == project


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: edited(lambda d: d.update(format=4)), "newer release"),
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


def test_format_1_results_get_lasting_ids_and_no_proof_under_unknown_zones():
    project, again = (parse_project(FORMAT_1.read_bytes(), "project") for _ in range(2))
    assert project == again
    (result,) = project.results
    assert questions.asked_again(result.scenario, project.scenario).problem().keep == (1,)
    assert Selection(project, result).point.stations == (1, 9)
    best = Selection(project, result, Pick())
    assert (best.point.gap, proved_gap(best), best.outdated.rules.unknown) == (0, None, True)


def test_a_format_1_result_without_zones_keeps_its_proof():
    def no_limits(document):
        document.update(zones=None, sites=None)
        document["results"][0]["front"]["settings"]["sites_limited"] = False

    project = parse_project(edited(no_limits), "project")
    assert proved_gap(Selection(project, project.results[0], Pick())) == 0


def test_a_project_that_would_not_open_is_not_written():
    def on_the_sample(result):
        return replace(result, scenario=replace(result.scenario, instance=sample()))

    project = parse_project(FORMAT_1.read_bytes(), "project")
    for unsound in (
        project.updated(instance=sample()).with_each_result(on_the_sample),
        project.configured(walk_m=float("inf")),
    ):
        with pytest.raises(FppError, match="would damage"):
            project_file(unsound)
