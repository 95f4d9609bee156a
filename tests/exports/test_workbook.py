import io

import openpyxl

from fpp_core import Fleet
from fpp_core.exports.workbook import workbook
from fpp_core.projects import solving
from fpp_core.selections.selection import Selection
from tests.support.projects import listed, town_project
from tests.support.samples import AWKWARD_NAMES


def test_names_stay_text_and_numbers_are_rounded():
    names = [*AWKWARD_NAMES, "Bell\x07"]
    today = listed(*((name, 200 * number + 3, 4) for number, name in enumerate(names)))
    project = town_project(keep="all", stations=len(names) + 2).updated(current=today)
    book = openpyxl.load_workbook(io.BytesIO(workbook(Selection(project, solving.solve(project.scenario)))))
    assert book.sheetnames == ["Summary", "Changes", "Stations", "Fallback sites", "Assumptions"]
    assert not [cell for page in book for row in page for cell in row if cell.data_type == "f"]
    rows = {row[0]: row for row in book["Stations"].values}
    for station in today.stations[:-1]:
        assert rows[station.name][2:4] == (round(station.lat, 5), round(station.lon, 5))
        assert rows[station.name][6] % 1 == 0
    assert book["Fallback sites"].max_row == 1 + 2 * 2


def test_it_warns_of_what_the_report_does():
    project = town_project(stations=3)
    selection = Selection(project.configured(fleet=Fleet(cars=2)), solving.solve(project.scenario))
    assert str(selection.cars.fault) in [
        row[0] for row in openpyxl.load_workbook(io.BytesIO(workbook(selection)))["Summary"].values
    ]
