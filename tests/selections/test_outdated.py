from dataclasses import replace

import pytest

from fpp_core import build
from fpp_core.base.progress import Watch
from fpp_core.base.wording import proof
from fpp_core.demand.residents import populate
from fpp_core.model.scoring import score
from fpp_core.projects import new_area, new_list, new_users, questions, solving
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.selections import findings, hand_edits
from fpp_core.selections.selection import Selection
from fpp_core.storage.projects import parse_project, project_file
from tests.support.projects import listed, no_go, solved, town_instance, town_project
from tests.support.towns import rectangle, town


def shown(project):
    """After a restart, so that all of it has to be stored."""
    project = parse_project(project_file(project), "again")
    return Selection(project, project.results[-1])


def asked_again(project, result):
    return replace(project, scenario=questions.asked_again(result.scenario, project.scenario))


def test_a_result_is_not_marked_by_other_questions():
    selection = shown(solved(town_project()).configured(stations=9, walk_m=300))
    assert (selection.outdated.sentences, proof(findings.proved_gap(selection))) == ([], "proved best")


def test_a_new_zone_takes_the_proof_and_names_the_stations_in_it():
    project = solved(town_project(stations=3, keep="some", kept=(0,))).updated(
        no_go=no_go(rectangle(-9, -9, 1300, 1190))
    )
    selection = shown(project)
    assert proof(findings.proved_gap(selection)) == ""
    assert selection.outdated.rules.sentences == [
        "The no-go zones have changed since this was solved.",
        "No longer allowed where they stand: “New 1”, “New 2”.",
    ]
    again = shown(solved(asked_again(project, selection.result).configured(stations=2)))
    assert (again.outdated.sentences, proof(findings.proved_gap(again)), again.plan.rows[0].name) == (
        [],
        "proved best",
        "Corner",
    )


def test_matching_keeps_to_the_rules_of_its_result():
    project = solved(town_project())
    (result,) = project.results
    fenced = project.updated(no_go=no_go(rectangle(-9, -9, 1300, 1190)))
    assert solving.match_today(fenced.results[0], Watch()) == solving.match_today(result, Watch())
    fenced = solved(fenced)
    best = fenced.results[-1].front.points[0]
    assert solving.match_today(fenced.updated(no_go=()).results[-1], Watch()).same_stations.users == best.users


def test_a_plan_mended_by_hand_meets_the_new_rules():
    project = solved(town_project(stations=1)).updated(no_go=no_go(rectangle(-9, -9, 1300, 1190)))
    seen = Selection(project, project.results[0])
    free = project.scenario.allowed.nodes[0]
    project = hand_edits.with_station(project, seen, free, seen.point.stations[0])
    selection = shown(hand_edits.saved(project, Selection(project, project.results[0])))
    assert (selection.point.stations, selection.outdated.sentences, proof(findings.proved_gap(selection))) == (
        (free,),
        [],
        "",
    )


def test_a_changed_list_is_named_and_the_result_keeps_the_old_one():
    project = solved(town_project(stations=3, keep="all"))
    selection = shown(new_list.with_current(project, listed(("Corner", 0, 0), ("Far", 800, 800))))
    assert list(selection.today.names.values()) == ["Corner", "Next door"]
    assert selection.outdated.stations.sentences[1:] == [
        "New in the list: “Far”.",
        "No longer in the list: “Next door”.",
        "The plan keeps what is no longer there: “Next door”.",
    ]
    assert proof(findings.proved_gap(selection)) == ""


def test_a_result_without_a_list_is_compared_with_the_first_one():
    project = solved(town_project(stations=2).updated(current=None))
    selection = shown(new_list.with_current(project, listed(("Far", 800, 800))))
    assert (selection.outdated.sentences, proof(findings.proved_gap(selection)), len(selection.today.stations)) == (
        [],
        "proved best",
        1,
    )


def test_a_result_keeps_the_users_that_it_was_solved_for():
    project = solved(town_project())
    before = project.results[0].front.points[0]
    selection = shown(new_users.with_users(project, populate(project.instance, 7200, 0.02, "equal")))
    assert (selection.plan.point.users, proof(findings.proved_gap(selection))) == (before.users, "")
    homes = score(town_instance(), before.stations, 400).users / town_instance().users * 144
    assert selection.outdated.users.sentences[0].endswith(f"Of the 144 now, this plan reaches {homes:.0f}.")


def test_another_share_scales_the_results():
    project = solved(town_project())
    project = project.with_changed_result(
        project.results[0].id, matches=solving.match_today(project.results[0], Watch())
    )
    before, selection = project.results[0], shown(new_users.with_share(project, 0.06))
    assert (selection.outdated.sentences, proof(findings.proved_gap(selection))) == ([], "proved best")
    assert selection.point.users == pytest.approx(3 * before.front.points[0].users) == selection.plan.point.users
    assert selection.result.matches.manual.users == pytest.approx(selection.today.point.users)


def test_cropping_keeps_given_residents_and_says_where_they_end(town_file):
    small = build(town_file, area=rectangle(-9, -9, 600, 590))
    cropped, _ = new_area.in_new_area(Project(Scenario(build(town_file, population=14_400))), small)
    assert (cropped.instance.users, cropped.instance.about.estimated) == (pytest.approx(36 * 2), False)
    whole = new_area.in_new_area(cropped, town_instance())[0].instance
    assert whole.users == pytest.approx(36 * 2 + town_instance().users * 108 / 144, rel=1e-3)
    assert (whole.about.estimated_homes, "108 homes" in whole.notes[1]) == (108, True)


def test_zones_and_sites_stay_in_their_own_city(tmp_path):
    here, away = rectangle(-9, -9, 100, 100), rectangle(900, 900, 1100, 1100)
    project = town_project().updated(no_go=no_go(here, away), sites=listed(("Far", 1000, 1000)))
    moved, (note,) = new_area.in_new_area(project, build(town(2).write(tmp_path / "small.osm")))
    assert (moved.scenario.sites, moved.scenario.current) == (None, project.scenario.current)
    assert moved.scenario.no_go == no_go(here)
    assert "1 no-go zone and 1 allowed site" in note.cause


def test_solving_again_keeps_a_renamed_station_and_the_number_of_new_ones():
    project = solved(town_project(stations=2, keep="some", kept=(0,)))
    longer = listed(("Far", 800, 800), ("Corner St", 0, 0), ("Next door", 200, 0))
    renamed = new_list.with_current(project, longer)
    assert (
        list(renamed.scenario.kept.names.values())
        == list(asked_again(renamed, project.results[0]).scenario.kept.names.values())
        == ["Corner St"]
    )
    project = solved(town_project(stations=3, keep="all"))
    assert asked_again(new_list.with_current(project, longer), project.results[0]).scenario.problem().stations == 4


def test_a_station_that_is_listed_a_few_metres_away_is_still_in_the_list():
    project = solved(town_project(stations=3, keep="all"))
    first_list = listed(("Corner", 4, 3))
    assert shown(new_list.with_current(project, first_list)).outdated.stations == ([], ["Next door"], ["Next door"])
