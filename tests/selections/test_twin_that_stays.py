import re

import pytest

from fpp_app.views import map_contents
from fpp_core.exports.report import report_html
from fpp_core.plans.changes import changes_between
from fpp_core.plans.plan import Plan
from fpp_core.selections.selection import Selection
from tests.support.projects import listed, node_at, solved, town_project


def closing_one(second, x):
    """Return a plan that keeps “Mill” alone. The town has nodes at 80 and 120 m, so each row has its own."""
    project = town_project(tradeoff="walk-limit", stations=1)
    today = listed(("Mill", 86, 0), (second, x, 0))
    project = solved(project.updated(current=today, kept_list=listed(("Mill", 86, 0))))
    return Selection(project, project.results[-1])


@pytest.mark.parametrize(
    ("second", "x", "sentence"),
    [
        ("Mill", 114, "The other “Mill”, 28 m from it, stays."),
        ("Yard", 114, "Close “Yard”. “Mill”, 28 m from it, stays."),
    ],
)
def test_the_station_that_stays_is_named_and_not_hidden(second, x, sentence):
    selection = closing_one(second, x)
    assert selection.changes[0].sentence.endswith(sentence)
    page = report_html(selection).decode()
    assert sentence in page
    assert "Stays beside it" in page
    assert re.search(r'class="closed" transform="[^"]*translate\(0 -?2\)"', page)
    scene = map_contents.stations_alone(selection.plan, current=False)
    map_contents.add_changes(scene, selection.changes)
    assert [bool(pin.shift) for pin in scene.stations] == [False, True]


def test_a_farther_station_is_no_twin():
    assert closing_one("Yard", 118).changes[0].sentence == "Close “Yard”."


def test_a_twin_that_goes_too_is_not_said_to_stay():
    today = closing_one("Yard", 114).today
    changes = changes_between(today, Plan(today.instance, [node_at(600, 600)], 400))
    assert [change.twin for change in changes] == [None, None]
