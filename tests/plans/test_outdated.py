from dataclasses import replace

import pytest

from fpp_core import build
from fpp_core.base.progress import Watch
from fpp_core.demand.residents import populate
from fpp_core.model.scoring import score
from fpp_core.plans import hand_edits, new_inputs
from fpp_core.plans.project import Project
from fpp_core.plans.proposal import Proposal
from fpp_core.storage.projects import parse_project, project_file
from tests.support.projects import listed, no_go, solved, town_instance, town_project
from tests.support.towns import rectangle, town


def shown(project):
    """After a restart, so that all of it has to be stored."""
    project = parse_project(project_file(project), "again")
    return Proposal(project, project.work.results[-1])


def test_a_result_is_not_marked_by_other_questions():
    proposal = shown(solved(town_project()).configured(stations=9, walk_m=300))
    assert (proposal.outdated.sentences, proposal.proof) == ([], "proved best")


def test_a_new_zone_takes_the_proof_and_names_the_stations_in_it():
    project = solved(town_project(stations=3, keep="some", kept=(0,))).updated(
        no_go=no_go(rectangle(-9, -9, 1300, 1190))
    )
    proposal = shown(project)
    assert proposal.proof == ""
    assert proposal.outdated.rules == [
        "The no-go zones have changed since this was solved.",
        "No longer allowed where they stand: “New 1”, “New 2”.",
    ]
    again = shown(solved(project.asked_again(proposal.result).configured(stations=2)))
    assert (again.outdated.sentences, again.proof, again.plan.rows[0].name) == ([], "proved best", "Corner")


def test_matching_keeps_to_the_rules_of_its_result():
    project = solved(town_project())
    (result,) = project.work.results
    fenced = project.updated(no_go=no_go(rectangle(-9, -9, 1300, 1190)))
    assert fenced.match(result, Watch()) == project.match(result, Watch())
    fenced = solved(fenced)
    best = fenced.work.results[-1].front.points[0]
    assert fenced.updated(no_go=()).match(fenced.work.results[-1], Watch()).same_stations.users == best.users


def test_a_plan_mended_by_hand_meets_the_new_rules():
    project = solved(town_project(stations=1)).updated(no_go=no_go(rectangle(-9, -9, 1300, 1190)))
    seen = Proposal(project, project.work.results[0])
    free = project.allowed.nodes[0]
    project = hand_edits.with_station(project, seen, free, seen.point.stations[0])
    proposal = shown(hand_edits.saved(project, Proposal(project, project.work.results[0])))
    assert (proposal.point.stations, proposal.outdated.sentences, proposal.proof) == ((free,), [], "")


def test_a_changed_list_is_named_and_the_result_keeps_the_old_one():
    project = solved(town_project(stations=3, keep="all"))
    proposal = shown(new_inputs.with_current(project, listed(("Corner", 0, 0), ("Far", 800, 800))))
    assert list(proposal.today.names.values()) == ["Corner", "Next door"]
    assert proposal.outdated.stations[1:] == [
        "New in the list: “Far”.",
        "No longer in the list: “Next door”.",
        "The plan keeps what is no longer there: “Next door”.",
    ]
    assert proposal.proof == ""


def test_a_result_without_a_list_is_compared_with_the_first_one():
    project = solved(town_project(stations=2).updated(current=None))
    proposal = shown(new_inputs.with_current(project, listed(("Far", 800, 800))))
    assert (proposal.outdated.sentences, proposal.proof, len(proposal.today.stations)) == ([], "proved best", 1)


def test_a_result_keeps_the_users_that_it_was_solved_for():
    project = solved(town_project())
    before = project.work.results[0].front.points[0]
    proposal = shown(new_inputs.with_users(project, populate(project.instance, 7200, 0.02, "equal")))
    assert (proposal.plan.point.users, proposal.proof) == (before.users, "")
    homes = score(town_instance(), before.stations, 400).users / town_instance().users * 144
    assert proposal.outdated.users[0].endswith(f"Of the 144 now, this plan reaches {homes:.0f}.")


def test_another_share_scales_the_results():
    project = solved(town_project())
    project = replace(
        project,
        work=project.work.changed(project.work.results[0].id, matches=project.match(project.work.results[0], Watch())),
    )
    before, proposal = project.work.results[0], shown(new_inputs.with_share(project, 0.06))
    assert (proposal.outdated.sentences, proposal.proof) == ([], "proved best")
    assert proposal.point.users == pytest.approx(3 * before.front.points[0].users) == proposal.plan.point.users
    assert proposal.result.matches.manual.users == pytest.approx(proposal.today.point.users)


def test_cropping_keeps_given_residents_and_says_where_they_end(town_file):
    small = build(town_file, area=rectangle(-9, -9, 600, 590))
    cropped, _ = new_inputs.in_new_area(Project(build(town_file, population=14_400)), small)
    assert (cropped.instance.users, cropped.instance.about.estimated) == (pytest.approx(36 * 2), False)
    whole = new_inputs.in_new_area(cropped, town_instance())[0].instance
    assert whole.users == pytest.approx(36 * 2 + town_instance().users * 108 / 144, rel=1e-3)
    assert (whole.about.estimated_homes, "108 homes" in whole.notes[1]) == (108, True)


def test_zones_and_sites_stay_in_their_own_city(tmp_path):
    here, away = rectangle(-9, -9, 100, 100), rectangle(900, 900, 1100, 1100)
    project = town_project().updated(no_go=no_go(here, away), sites=listed(("Far", 1000, 1000)))
    moved, (note,) = new_inputs.in_new_area(project, build(town(2).write(tmp_path / "small.osm")))
    assert (moved.work.sites, moved.work.current) == (None, project.work.current)
    assert moved.work.no_go == no_go(here)
    assert "1 no-go zone and 1 allowed site" in note


def test_solving_again_keeps_a_renamed_station_and_the_number_of_new_ones():
    project = solved(town_project(stations=2, keep="some", kept=(0,)))
    longer = listed(("Far", 800, 800), ("Corner St", 0, 0), ("Next door", 200, 0))
    renamed = new_inputs.with_current(project, longer)
    assert (
        list(renamed.kept.names.values())
        == list(renamed.asked_again(project.work.results[0]).kept.names.values())
        == ["Corner St"]
    )
    project = solved(town_project(stations=3, keep="all"))
    assert new_inputs.with_current(project, longer).asked_again(project.work.results[0]).problem().stations == 4
