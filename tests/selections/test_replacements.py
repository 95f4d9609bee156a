"""What a second round says that it has changed."""

from fpp_core.projects import solving
from fpp_core.selections.permits import Verdict, marked, second_round
from fpp_core.selections.replacements import round_changes
from fpp_core.selections.selection import Selection
from tests.support.projects import listed, solved, town_project


def test_each_site_that_has_gone_is_paired_with_the_nearest_that_has_come():
    project = solved(town_project(stations=2).updated(sites=listed(("West", 0, 600), ("East", 1200, 600))))
    before = Selection(project, project.results[0])
    (east,) = (row.node for row in before.new_sites if row.site == "East")
    project = marked(project, before, [east], Verdict.REFUSED)
    project = project.updated(sites=listed(("West", 0, 600), ("Inner west", 400, 600), ("Inner east", 1000, 600)))
    before = Selection(project, project.results[0])
    after = Selection(project, solving.solve(second_round(before)))
    changes = round_changes(before, after)
    pairs = [(one.old.site, one.new.site, one.forced) for one in changes.replacements]
    assert pairs == [("East", "Inner east", True), ("West", "Inner west", False)]
    assert changes.replacements[0].sentence.endswith(", 200 m away.")
    assert changes.users_gained == after.point.users - before.point.users > 0
