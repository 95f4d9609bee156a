"""No two stations share a name, and every file gives a station the same one."""

import csv

from fpp_core.exports.plan_files import changes_csv, stations_csv
from fpp_core.selections import hand_edits
from fpp_core.selections.selection import Selection
from fpp_core.solvers.options import Options
from tests.support.projects import listed, solved, town_project
from tests.support.towns import lonlat

EXPORTED = listed(("New 1", 0, 0), ("New 3", 200, 0), ("Added 1", 0, 1200))


def shown(project):
    return Selection(project, project.results[-1])


def test_new_stations_beside_an_earlier_export_get_numbers_that_are_free():
    selection = shown(solved(town_project(stations=5, keep="all").updated(current=EXPORTED)))
    assert [(row.name, row.label, row.order) for row in selection.new_sites] == [("New 2", "2", 1), ("New 4", "4", 2)]


def test_a_plan_from_scratch_and_a_station_added_by_hand_do_not_take_todays_names():
    project = solved(town_project(stations=1).updated(current=EXPORTED))
    spot = hand_edits.nearest_allowed(project, *lonlat(1200, 1200))
    selection = shown(hand_edits.with_station(project, shown(project), spot))
    assert [row.name for row in selection.new_sites] == ["New 2", "Added 2"]


def test_the_changes_link_a_moved_station_to_its_name_in_the_stations_file():
    selection = shown(solved(town_project(stations=3, tradeoff="moves", options=Options(at=(1,)))))
    changes, stations = (
        list(csv.DictReader(content.decode("utf-8-sig").splitlines()))
        for content in (changes_csv(selection.changes), stations_csv(selection.plan, 40))
    )
    assert [(row["action"], row["name"] in ("Corner", "Next door")) for row in changes] == [
        ("move", True),
        ("open", False),
    ]
    opened = {row["name"]: (row["lat"], row["lon"]) for row in stations if row["opening_order"]}
    assert {row["new_name"]: (row["lat"], row["lon"]) for row in changes} == opened
