"""The second round."""

import csv
import json
from dataclasses import replace
from itertools import combinations

import pytest

from fpp_core import FppError, Problem, build, evaluate, read_stations, solve
from fpp_core.base.earth import metres_between
from fpp_core.exports.plan_files import changes_csv, stations_csv, stations_geojson
from fpp_core.model.scoring import score
from fpp_core.model.stations import StationList
from fpp_core.plans.cars import Fleet
from fpp_core.projects import solving
from fpp_core.projects.new_area import in_new_area
from fpp_core.projects.result import Pick
from fpp_core.selections import findings, hand_edits
from fpp_core.selections.outdated import is_outdated
from fpp_core.selections.permits import Verdict, marked, second_round, unmarked, verdict_on
from fpp_core.selections.selection import Selection
from fpp_core.solvers.options import Options
from fpp_core.storage.projects import parse_project, project_file
from tests.support.projects import listed, no_go, node_at, solved, town_instance, town_project
from tests.support.towns import latlon, rectangle, town

QUESTIONS = {
    "longest-walk": {"stations": 4},
    "stations": {"stations": 6, "keep": "all", "options": Options()},
    "moves": {"stations": 5, "most_moves": 1, "options": Options()},
}


def shown(project, pick=None):
    """After a restart, so that all of it has to be stored."""
    project = parse_project(project_file(project), "again")
    return Selection(project, project.results[-1], pick)


def answered(project, pick=None):
    """The city refuses the first new site, and approves the others."""
    seen = shown(project, pick)
    refused, *approved = seen.new_sites
    project = marked(project, seen, [row.node for row in approved], Verdict.APPROVED)
    return marked(project, seen, [refused.node], Verdict.REFUSED), approved, refused


def replaced(project, pick=None):
    return project.with_result(solving.solve(second_round(shown(project, pick))))


@pytest.mark.parametrize("tradeoff", QUESTIONS)
def test_replacing_keeps_the_approved_and_today_and_never_brings_the_refused_back(tradeoff):
    project, approved, refused = answered(solved(town_project(tradeoff=tradeoff, **QUESTIONS[tradeoff])))
    before, after = shown(project), shown(replaced(project))
    assert (before.outdated.permits, findings.proved_gap(before)) == (([refused.name], [], False), None)
    assert (after.outdated.sentences, findings.proved_gap(after)) == ([], 0)
    assert after.today.names == before.today.names
    assert (len(after.plan.stations), len(after.changes)) == (len(before.plan.stations), len(before.changes))
    names = {row.node: row.name for row in after.new_sites}
    assert {row.node: row.name for row in approved}.items() < names.items()
    assert refused.name not in names.values()
    assert min(metres_between(row.lon, row.lat, refused.lon, refused.lat) for row in after.new_sites) > 50


def test_it_is_the_selected_point_that_is_planned_again():
    project, _, _ = answered(solved(town_project(tradeoff="stations", **QUESTIONS["stations"])), Pick(index=2))
    assert len(shown(replaced(project, Pick(index=2))).plan.stations) == 4


@pytest.mark.parametrize("solver", ["auto", "exact"])
@pytest.mark.parametrize("moves", [1, 2])
def test_the_best_plan_under_permits_is_that_of_brute_force(solver, moves):
    city, today = town_instance(2), [node_at(0, 400, 2), node_at(400, 400, 2)]
    approved, refused = node_at(0, 300, 2), node_at(200, 0, 2)
    at, nodes = city.positions([refused]), city.nodes
    free = nodes.id[metres_between(nodes.lon, nodes.lat, nodes.lon[at], nodes.lat[at]) > 50].tolist()
    best = max(
        score(city, (approved, *others), 130).users
        for others in combinations(free, 2)
        if len(set(today) - set(others)) <= moves
    )
    rules = {"walk_m": 130, "radius_m": 0, "tradeoff": "moves", "today": today}
    (point,) = solve(Problem(city, 3, approved=[approved], refused=[refused], **rules), solver, at=[moves]).points
    assert (point.users, point.gap, approved in point.stations, point.moves) == (pytest.approx(best), 0, True, moves)


def test_no_later_rule_on_places_bars_an_approved_site():
    project, approved, _ = answered(solved(town_project(stations=3)))
    after = shown(replaced(project.updated(no_go=no_go(rectangle(-9, -9, 1300, 1190)))))
    assert ({row.node for row in approved} < set(after.plan.stations), after.outdated.sentences) == (True, [])


def test_approving_changes_nothing_and_a_mark_can_be_taken_back():
    project = solved(town_project(stations=3))
    seen = shown(project)
    nodes = [row.node for row in seen.new_sites]
    approved = marked(project, seen, nodes, Verdict.APPROVED)
    assert (findings.proved_gap(shown(approved)), is_outdated(approved.scenario, seen.result)) == (0, False)
    refused = marked(approved, seen, nodes[:1], Verdict.REFUSED)
    assert [verdict_on(refused.scenario, node) for node in nodes] == ["refused", "approved", "approved"]
    assert marked(refused, seen, nodes, Verdict.PENDING) == project
    assert shown(unmarked(replaced(refused), nodes[:1])).outdated.permits.taken_back


def test_sites_approved_in_two_plans_get_different_names():
    project = town_project(stations=1)
    project = solved(solved(project.updated(sites=listed(("West", 0, 600)))).updated(sites=listed(("East", 1200, 600))))
    for result in project.results:
        seen = Selection(project, result)
        project = marked(project, seen, seen.plan.stations, Verdict.APPROVED)
    both = shown(solved(project.configured(stations=2)))
    assert [(row.site, row.name) for row in both.new_sites] == [("West", "New 1"), ("East", "New 2")]


def test_edits_by_hand_keep_to_the_marks():
    project, (approved, _), refused = answered(solved(town_project(stations=3)))
    project = replaced(project)
    seen = Selection(project, project.results[-1])
    with pytest.raises(FppError, match="is approved"):
        hand_edits.without_station(project, seen, approved.node)
    with pytest.raises(FppError, match="refusals"):
        hand_edits.with_station(project, seen, refused.node)


@pytest.mark.parametrize(
    ("rules", "solver", "message"),
    [({"approved": [1, 2, 3]}, "auto", "3 are approved"), ({"refused": [1]}, "nsga2", "permits.*auto")],
)
def test_what_cannot_be_solved_is_refused(rules, solver, message):
    with pytest.raises(FppError, match=message):
        solve(Problem(town_instance(), 2, **rules), solver)


def test_marks_follow_into_a_cropped_area(town_file):
    project = solved(town_project(stations=2).updated(sites=listed(("In", 100, 20), ("Out", 1100, 1020))))
    seen = shown(project)
    project = marked(project, seen, seen.plan.stations, Verdict.APPROVED)
    cropped, (note,) = in_new_area(project, build(town_file, area=rectangle(-9, -9, 500, 500), max_walk_m=100))
    (permit,) = cropped.scenario.approved
    at = cropped.instance.positions([permit.node])
    assert metres_between(cropped.instance.nodes.lon[at], cropped.instance.nodes.lat[at], *latlon(100, 0)[::-1]) < 25
    assert (permit.site, "1 approved site" in note.cause) == ("In", True)


@pytest.fixture
def on_a_bay():
    (bay,) = listed(("Lochnerstraße 27", 590, 660)).stations
    sites = StationList((replace(bay, spaces=2),))
    return solved(town_project(stations=3, keep="all", fleet=Fleet(cars=30)).updated(sites=sites))


def test_a_bay_keeps_its_name_place_and_spaces_even_after_its_list_has_gone(on_a_bay):
    seen = shown(on_a_bay)
    later = replaced(marked(on_a_bay, seen, [seen.new_sites[0].node], Verdict.APPROVED).updated(sites=None))
    for selection in (seen, shown(later)):
        (row,) = selection.new_sites
        assert (row.title, row.label, (row.lat, row.lon)) == ("Lochnerstraße 27", "1", latlon(590, 660))
        assert selection.cars.planned.at[row.node].cars == 2
        assert "Lochnerstraße 27" in selection.changes[0].sentence
        feature = json.loads(stations_geojson(selection.plan, 40))["features"][-1]
        assert feature["geometry"]["coordinates"] == list(latlon(590, 660)[::-1])
        assert (feature["properties"]["site"], feature["properties"]["spaces"]) == ("Lochnerstraße 27", 2)
        change = next(csv.DictReader(changes_csv(selection.changes).decode("utf-8-sig").splitlines()))
        assert (change["site"], float(change["lat"])) == ("Lochnerstraße 27", row.lat)


def test_an_export_with_a_bay_is_scored_on_the_bays_node_until_it_is_moved(tmp_path):
    made = town(2)
    made.way([(400, 200), (255, 95), (200, 0)], highway="footway")
    city = build(made.write(tmp_path / "town.osm"))
    project = solved(town_project(stations=1).updated(instance=city, current=None, sites=listed(("Bay", 255, 95))))
    plan = shown(project).plan
    for export in (stations_geojson, stations_csv):
        (tmp_path / "plan").write_bytes(export(plan, 40))
        assert evaluate(city, read_stations(tmp_path / "plan")).points[0].stations == plan.stations
    moved = json.loads(stations_geojson(plan, 40))
    moved["features"][0]["geometry"]["coordinates"][0] += 0.00005
    (tmp_path / "plan").write_text(json.dumps(moved))
    assert evaluate(city, read_stations(tmp_path / "plan")).points[0].stations != plan.stations


def test_the_command_plays_the_second_round(fpp, town_file, tmp_path):
    def listing(name, *rows):
        (tmp_path / name).write_text("name,lat,lon\n" + "".join(f"{n},%s,%s\n" % latlon(x, y) for n, x, y in rows))
        return tmp_path / name

    assert fpp("build", town_file, "--out", tmp_path / "town").status == 0
    done = fpp(
        *("solve", tmp_path / "town", "--stations", 3, "--tradeoff", "moves", "--at", 0),
        *("--against", listing("today.csv", ("Old", 0, 0)), "--approved", listing("yes.csv", ("Markt 1", 1190, 1195))),
        *("--sites", listing("bays.csv", ("Best", 600, 610), ("Worse", 1000, 10))),
        *("--refused", listing("no.csv", ("Best", 600, 610))),
        *("--out", tmp_path / "r.json", "--csv", tmp_path / "r.csv", "--changes", tmp_path / "c.csv"),
    )
    assert done.status == 0, done.err
    rows, changes = (
        list(csv.DictReader((tmp_path / n).read_text("utf-8-sig").splitlines())) for n in ("r.csv", "c.csv")
    )
    assert {(row["site"], row["kept"], row["approved"]) for row in rows} == {
        ("", "True", "False"),
        ("Markt 1", "False", "True"),
        ("Worse", "False", "False"),
    }
    assert [row["action"] for row in changes] == ["open", "open"]
