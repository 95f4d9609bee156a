from dataclasses import replace

import pytest

from fpp_core import FppError, sample
from fpp_core.model.scoring import score
from fpp_core.plans.proposal import Proposal
from fpp_core.plans.result import Pick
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
        (lambda: edited(lambda d: d.update(format=3)), "newer release"),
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
    assert project.work == again.work
    (result,) = project.work.results
    assert project.asked_again(result).problem().keep == (1,)
    assert Proposal(project, result).point.stations == (1, 9)
    best = Proposal(project, result, Pick())
    assert (best.point.gap, best.proof, "earlier release" in best.outdated.rules[0]) == (0, "", True)


def test_a_format_1_result_without_zones_keeps_its_proof():
    def no_limits(document):
        document.update(zones=None, sites=None)
        document["results"][0]["front"]["settings"]["sites_limited"] = False

    project = parse_project(edited(no_limits), "project")
    assert Proposal(project, project.work.results[0], Pick()).proof == "proved best"


def test_a_project_that_would_not_open_is_not_written():
    project = parse_project(FORMAT_1.read_bytes(), "project")
    for unsound in (replace(project, instance=sample()), project.configured(walk_m=float("inf"))):
        with pytest.raises(FppError, match="would damage"):
            project_file(unsound)
