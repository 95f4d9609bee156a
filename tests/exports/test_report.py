import html
import re
from dataclasses import replace

import pytest

from fpp_core import Quota
from fpp_core.base.progress import Watch
from fpp_core.exports.report import report_html
from fpp_core.plans.cars import Fleet
from fpp_core.projects import solving
from fpp_core.projects.result import TODAY, Pick
from fpp_core.selections.selection import Selection
from fpp_core.solvers.options import Options
from tests.support.projects import listed, no_go, town_project
from tests.support.towns import latlon, rectangle


def report(project, result, pick=None):
    return report_html(Selection(project, result, pick)).decode()


@pytest.mark.parametrize(("solver", "claims"), [("exact", True), ("greedy-coverage", False)])
def test_only_a_proved_plan_is_called_proved(fpp, tmp_path, solver, claims):
    files = "--out", tmp_path / "r.json", "--report", tmp_path / "r.html"
    assert fpp("solve", "sample", "--stations", 3, "--at", 400, "--solver", solver, *files).status == 0
    assert ("this plan is proved best" in (tmp_path / "r.html").read_text("utf-8")) == claims


def test_a_plan_below_its_bound_says_how_far():
    result = solving.solve((project := town_project()).scenario)
    point = replace(result.front.points[0], bound=1.01 * result.front.points[0].users)
    result = replace(result, front=replace(result.front, points=(point,)))
    assert "this plan is at most 1% below the best possible" in report(project, result)


def test_todays_point_borrows_no_proof_from_a_solved_one_with_its_stations():
    result = solving.solve((project := town_project(keep="all", tradeoff="walk-limit")).scenario)
    assert "this plan is proved best" in report(project, result)
    page = report(project, result, Pick(TODAY, 3))
    assert ("this plan is proved best" in page, "These are the current stations" in page) == (False, True)


def test_each_solvers_plan_names_its_solver():
    project = town_project(options=Options("iterative-coverage"))
    page = report(project, solving.solve(project.scenario))
    assert ("Found by the solver iterative-coverage" in page, "by hand" in page) == (True, False)


def sections(page):
    """The text of each, without its drawings."""
    bare = re.sub(r"<svg.*?</svg>", "", page, flags=re.DOTALL)
    return [" ".join(html.unescape(re.sub("<[^>]+>", " ", part)).split()) for part in bare.split("<section")[1:]]


def test_a_proposal_names_what_closes_first_and_gives_each_new_site_a_sheet():
    today = listed(("Corner", 0, 0), ("<i>Twin</i>", 50, 0), ("Middle", 603, 604))
    project = town_project(tradeoff="moves", stations=4, options=Options(at=(1,)), fleet=Fleet(cars=9))
    project = project.updated(
        current=today,
        no_go=no_go(rectangle(900, 900, 1300, 1300)),
        quotas=(Quota(rectangle(700, -9, 1300, 500), min=1, name="South-east"),),
    )
    result = replace(solving.solve(project.scenario), title="<b>Spring</b> plan", remarks="For the board & the city")
    page, selection = report(project, result), Selection(project, result)
    first, details, *sites, assumed = sections(page)
    (closed,) = {"Corner", "<i>Twin</i>"} - {row.name for row in selection.plan.rows}
    for part in ("<b>Spring</b> plan", "For the board & the city", f"Move “{closed}”", "Stations 3 4", "Cars – 9"):
        assert part in first
    assert "South-east at least 1 0 " in details
    assert "Middle Street 600 {:.5f} {:.5f}".format(*latlon(603, 604)) in details
    assert len(sites) == 2
    for sheet, site in zip(sites, selection.new_sites, strict=True):
        assert re.search(f"{site.name}: (Unnamed street near )?{site.street}", sheet)
        assert f"{site.lat:.5f}, {site.lon:.5f}" in sheet
        assert len(re.findall(r"(costs|gains) \S+ user", sheet)) == 2
    for part in ("At most 1 of the current", "“Zone 1”", "“South-east” must hold at least 1", "It does not mean"):
        assert part in assumed
    assert ('class="no-go"' in page, 'class="quota"' in page, "<i>" in page) == (True, True, False)


def test_nothing_in_it_speaks_of_the_matches():
    result = solving.solve((project := town_project()).scenario)
    matched = replace(result, matches=solving.match_today(result, Watch()))
    assert matched.matches.better()
    assert report(project, matched) == report(project, result)


def test_the_reader_gets_the_doubts_but_not_the_planners_advice(fpp, town_file, tmp_path):
    (tmp_path / "list.csv").write_text("name,status,lat,lon\nA,closed,{},{}".format(*latlon(200, 200)))
    fpp("build", town_file, "--population", 1000, "--out", tmp_path / "town")
    fpp("evaluate", tmp_path / "town", tmp_path / "list.csv", "--out", tmp_path / "r", "--report", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert ("overstates what a plan gains" in page, "though closed" in page) == (True, True)
    assert "--spread" not in page
