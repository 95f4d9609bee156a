from fpp_core import Station
from fpp_core.model import snapping
from fpp_core.model.stations import StationList
from fpp_core.projects import solving
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from tests.support.graphs import street


def test_a_list_is_snapped_once_whatever_is_asked_of_the_project(monkeypatch):
    calls, snap = [], snapping.snap
    monkeypatch.setattr(snapping, "snap", lambda *arguments: calls.append(arguments) or snap(*arguments))
    project = Project(Scenario(street([1, 2, 4]).instance, current=StationList((Station("A", 50, 6.001),))))
    assert solving.evaluate(project.scenario).names == {2: "A"}
    assert project.scenario.configured(keep="all").problem().keep == project.scenario.today_plan().stations == (2,)
    assert len(calls) == 1
