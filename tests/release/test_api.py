import inspect
import json

import pytest

import fpp_core as fpp

SIGNATURES = {
    "sample": lambda: ...,
    "build": lambda map_file=None, *, area=None, place=None, population=None, share=0.02, spread="equal",
        max_walk_m=1000, monitor=None: ...,
    "read_population": lambda path, *, column=None, crs=None, table=None: ...,
    "load_instance": lambda folder: ...,
    "save_instance": lambda instance, folder: ...,
    "read_stations": lambda path, *, near=None, crs=None: ...,
    "solve": lambda problem, solver="auto", *, at=(), seed=0, time_limit=None, effort="quick", weights=(0.5,),
        nsga2=None, monitor=None: ...,
    "evaluate": lambda instance, stations, *, walk_m=500, radius_m=100, tradeoff="longest-walk": ...,
    "write_result": lambda front, path: ...,
    "write_geojson": lambda instance, front, path, *, point=0: ...,
    "Problem": lambda instance, stations, *, walk_m=500, radius_m=100, tradeoff="longest-walk", keep=(),
        sites=None: ...,
    "Point": lambda stations, users, walk_m, bound=None, allowed=None, limit_m=None: ...,
    "Station": lambda name, lat, lon, node=None: ...,
    "Nsga2Settings": lambda *, population=100, generations=400, crossover=0.9, mutation=None, seeding=True,
        runs=1: ...,
    "Monitor": lambda on_progress=None, on_front=None: ...,
}  # fmt: skip


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name):
    then, now = (inspect.signature(callee).parameters for callee in (SIGNATURES[name], getattr(fpp, name)))
    positional = [old.name for old in then.values() if old.kind is old.POSITIONAL_OR_KEYWORD]
    assert list(now)[: len(positional)] == positional
    for old in then.values():
        assert (now[old.name].kind, now[old.name].default) == (old.kind, old.default)
    assert [new.name for new in now.values() if new.name not in then and new.default is new.empty] == []


def test_a_program_that_uses_every_public_part(town_file, tmp_path):
    progress, fronts = [], []
    monitor = fpp.Monitor(on_progress=lambda *both: progress.append(both), on_front=fronts.append)
    fpp.save_instance(fpp.build(town_file, population=7200), tmp_path / "town")
    city = fpp.load_instance(str(tmp_path / "town"))
    assert isinstance(city, fpp.Instance)
    assert (city.users, "7,200" in city.notes[0]) == (pytest.approx(144), True)

    problem = fpp.Problem(city, 2, keep=[1])
    assert (problem.instance, problem.stations, problem.keep, problem.sites) == (city, 2, (1,), None)
    assert (problem.walk_m, problem.radius_m, problem.reach_m, problem.tradeoff) == (500, 100, 400, "longest-walk")
    front = fpp.solve(problem, at=[400], seed=2, monitor=monitor)
    (best,) = front.points
    assert (best.stations[0], best.bound, best.gap, best.allowed, best.limit_m) == (1, best.users, 0, 2, 400)
    assert (front.notes, front.seconds > 0, monitor.cancelled) == ((), True, False)
    assert (progress[-1], type(fronts[0]), type(best)) == ((1, "Done"), fpp.Front, fpp.Point)
    assert type(front.settings) is dict
    nsga2 = {"population": 100, "generations": 400, "crossover": 0.9, "mutation": None, "seeding": True, "runs": 1}
    released = {
        "stations": 2, "walk_m": 500, "radius_m": 100, "tradeoff": "longest-walk", "keep": [1], "sites_limited": False,
        "solver": "auto", "at": (400,), "seed": 2, "time_limit": None, "effort": "quick", "weights": (0.5,),
        "nsga2": nsga2, "stopped": False,
    }  # fmt: skip
    assert {key: front.settings[key] for key in released} == released

    fpp.write_result(front, tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_bytes())["points"][0]["users"] == best.users
    fpp.write_geojson(city, front, tmp_path / "plan.geojson")
    again = fpp.evaluate(city, fpp.read_stations(tmp_path / "plan.geojson").stations)
    assert (again.points[0].users, again.points[0].walk_m, again.points[0].gap) == (best.users, best.walk_m, None)
    assert (again.settings["solver"], again.settings["walk_m"], again.settings["radius_m"]) == ("manual", 500, 100)

    (tmp_path / "list.csv").write_text("name,lat,lon\nA,50.0,8.0\nB,,\n")
    listed = fpp.read_stations(tmp_path / "list.csv", near=(50, 8))
    assert (listed.stations, listed.notes) == ((fpp.Station("A", 50, 8),), ())
    assert [(row.where, row.name, row.reason) for row in listed.skipped] == [("line 3", "B", "no coordinates")]
    with pytest.raises(fpp.FppError):
        fpp.Problem(city, 0)
    monitor.cancel()
    assert monitor.cancelled
