from fpp_core import Station
from fpp_core.model import snapping
from fpp_core.model.stations import StationList
from fpp_core.plans.project import Project
from fpp_core.plans.work import Work
from tests.support.graphs import street


def test_a_list_is_snapped_once_whatever_is_asked_of_the_project(monkeypatch):
    calls, snap = [], snapping.snap
    monkeypatch.setattr(snapping, "snap", lambda *arguments: calls.append(arguments) or snap(*arguments))
    project = Project(street([1, 2, 4]).instance, Work(current=StationList((Station("A", 50, 6.001),))))
    assert project.evaluate().names == {2: "A"}
    assert project.configured(keep="all").problem().keep == project.current_plan(400).stations == (2,)
    assert len(calls) == 1
