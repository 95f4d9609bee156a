import pytest


@pytest.mark.parametrize(("solver", "claims"), [("exact", True), ("greedy-coverage", False)])
def test_only_a_proved_plan_is_called_proved(fpp, tmp_path, solver, claims):
    files = "--out", tmp_path / "r.json", "--report", tmp_path / "r.html"
    assert fpp("solve", "sample", "--stations", 3, "--at", 400, "--solver", solver, *files).status == 0
    assert ("; proved best" in (tmp_path / "r.html").read_text("utf-8")) == claims
