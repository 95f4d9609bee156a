from dataclasses import replace

import pytest

from fpp_core import Problem, solve
from fpp_core.exports.report import report_html
from fpp_core.plans.plan import plan_of
from tests.support.graphs import street


@pytest.mark.parametrize(("solver", "claims"), [("exact", True), ("greedy-coverage", False)])
def test_only_a_proved_plan_is_called_proved(fpp, tmp_path, solver, claims):
    files = "--out", tmp_path / "r.json", "--report", tmp_path / "r.html"
    assert fpp("solve", "sample", "--stations", 3, "--at", 400, "--solver", solver, *files).status == 0
    assert ("; proved best" in (tmp_path / "r.html").read_text("utf-8")) == claims


def test_a_plan_below_its_bound_says_how_far():
    city = street([1, 2, 4]).instance
    front = solve(Problem(city, 1), at=[400])
    front = replace(front, points=(replace(front.points[0], bound=7.07),))
    page = report_html(plan_of(city, front, front.points[0], {}), front, (), 40).decode()
    assert "; at most 1% below the best possible" in page
