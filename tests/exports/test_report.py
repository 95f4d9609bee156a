from dataclasses import replace

import pytest

from fpp_core.exports.report import report_html
from fpp_core.plans.proposal import Proposal
from fpp_core.plans.result import TODAY, Pick
from fpp_core.solvers.options import Options
from tests.support.projects import town_project


def report(project, result, pick=None):
    return report_html(Proposal(project, result, pick)).decode()


@pytest.mark.parametrize(("solver", "claims"), [("exact", True), ("greedy-coverage", False)])
def test_only_a_proved_plan_is_called_proved(fpp, tmp_path, solver, claims):
    files = "--out", tmp_path / "r.json", "--report", tmp_path / "r.html"
    assert fpp("solve", "sample", "--stations", 3, "--at", 400, "--solver", solver, *files).status == 0
    assert ("; proved best" in (tmp_path / "r.html").read_text("utf-8")) == claims


def test_a_plan_below_its_bound_says_how_far():
    result = (project := town_project()).solve()
    point = replace(result.front.points[0], bound=1.01 * result.front.points[0].users)
    result = replace(result, front=replace(result.front, points=(point,)))
    assert "; at most 1% below the best possible" in report(project, result)


def test_todays_point_borrows_no_proof_from_a_solved_one_with_its_stations():
    result = (project := town_project(keep="all", tradeoff="walk-limit")).solve()
    assert "; proved best" in report(project, result)
    page = report(project, result, Pick(TODAY, 3))
    assert ("; proved best" in page, "These are the current stations" in page) == (False, True)


def test_each_solvers_plan_names_its_solver():
    project = town_project(options=Options("iterative-coverage"))
    page = report(project, project.solve())
    assert ("Found by the solver iterative-coverage" in page, "by hand" in page) == (True, False)
