"""No two stations share a name, and every file gives a station the same one."""

from fpp_core.selections import hand_edits
from fpp_core.selections.selection import Selection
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
