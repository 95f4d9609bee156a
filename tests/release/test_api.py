import inspect
import json

import pytest
from shapely.geometry import mapping, shape

import fpp_core as fpp
from tests.release.comparing import assert_holds, assert_sentences, read, without
from tests.support.samples import FORMAT_2_FILES
from tests.support.towns import WEST, districts, latlon, town

SIGNATURES = {
    "sample": lambda: ...,
    "build": lambda map_file=None, *, area=None, place=None, population=None, share=0.02, spread="equal",
        max_walk_m=1000, monitor=None, demand=(), pick=None: ...,
    "read_population": lambda path, *, column=None, crs=None, table=None: ...,
    "load_instance": lambda folder: ...,
    "save_instance": lambda instance, folder: ...,
    "read_stations": lambda path, *, near=None, crs=None, only_open=False: ...,
    "read_quotas": lambda path, *, crs=None: ...,
    "solve": lambda problem, solver="auto", *, at=(), seed=0, time_limit=None, effort="quick", weights=(0.5,),
        nsga2=None, monitor=None: ...,
    "evaluate": lambda instance, stations, *, walk_m=500, radius_m=100, tradeoff="longest-walk", decay=(1,): ...,
    "write_result": lambda front, path: ...,
    "write_geojson": lambda instance, front, path, *, point=0, fleet=None: ...,
    "write_changes": lambda instance, front, today, path, *, point=0: ...,
    "Problem": lambda instance, stations, *, walk_m=500, radius_m=100, tradeoff="longest-walk", keep=(),
        sites=None, today=(), most_moves=None, quotas=(), decay=(1,): ...,
    "Quota": lambda area, min=None, max=None, name="Zone": ...,
    "Point": lambda stations, users, walk_m, bound=None, allowed=None, limit_m=None, moves=None,
        allowed_moves=None: ...,
    "Station": lambda name, lat, lon, node=None, cars=None, spaces=None, bookings=None: ...,
    "Layer": lambda source, users, column=None, *, name=None, table=None, keys=None, crs=None: ...,
    "Fleet": lambda *, cars=None, availability=None, hours_per_user=0.8, peak=2: ...,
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


def test_a_star_import_brings_every_public_name():
    names = {}
    exec("from fpp_core import *", names)
    assert names.keys() >= {*SIGNATURES, "Instance", "Front", "FppError"}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("Station", {"name": "A", "lat": 50, "lon": 8, "node": 1, "cars": 2, "spaces": 3, "bookings": 4.5}),
        ("Layer", {"source": "a", "users": 9, "column": "b", "name": "c", "table": "d", "keys": ("e", "f")}),
        ("Layer", {"source": "a", "users": 9, "crs": "EPSG:3035"}),
        ("Fleet", {"cars": 7, "availability": None, "hours_per_user": 1.5, "peak": 3}),
        ("Fleet", {"cars": None, "availability": 0.9}),
        ("Nsga2Settings", {"population": 8, "generations": 3, "crossover": 0.5, "mutation": 0.2}),
        ("Nsga2Settings", {"seeding": False, "runs": 2}),
    ],
)
def test_arguments_are_attributes(name, arguments):
    made = getattr(fpp, name)(**arguments)
    assert {key: getattr(made, key) for key in arguments} == arguments


@pytest.mark.parametrize("area", [WEST, mapping(WEST)])
def test_a_quota_takes_either_kind_of_polygon(area):
    quota = fpp.Quota(area, 1, "20%", "West")
    assert (shape(quota.area).equals(WEST), quota.min, quota.max, quota.name) == (True, 1, "20%", "West")


def test_a_program_for_the_first_release(town_file, tmp_path):
    progress, fronts = [], []
    monitor = fpp.Monitor(on_progress=lambda *both: progress.append(both), on_front=fronts.append)
    fpp.save_instance(fpp.build(town_file, population=7200), tmp_path / "town")
    city = fpp.load_instance(str(tmp_path / "town"))
    assert isinstance(city, fpp.Instance)
    assert (city.users, len(city.notes) > 0) == (pytest.approx(144), True)

    problem = fpp.Problem(city, 2, keep=[1])
    assert (problem.instance, problem.stations, problem.keep, problem.sites) == (city, 2, (1,), None)
    assert (problem.walk_m, problem.radius_m, problem.reach_m, problem.tradeoff) == (500, 100, 400, "longest-walk")
    front = fpp.solve(problem, at=[400], seed=2, monitor=monitor)
    (best,) = front.points
    assert (best.stations[0], best.bound, best.gap, best.allowed, best.limit_m) == (1, best.users, 0, 2, 400)
    assert (front.seconds > 0, monitor.cancelled) == (True, False)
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
    assert listed.stations == (fpp.Station("A", 50, 8),)
    assert (type(city.notes), type(front.notes), type(listed.notes)) == (list, tuple, tuple)
    assert_sentences([*city.notes, *front.notes, *listed.notes])
    assert [(row.where, row.name, row.reason) for row in listed.skipped] == [("line 3", "B", "no coordinates")]
    with pytest.raises(fpp.FppError):
        fpp.Problem(city, 0)
    monitor.cancel()
    assert monitor.cancelled


def test_a_program_that_builds_with_layers_and_picks_a_place(osm, tmp_path):
    made = town()
    made.point(400, 205, highway="bus_stop")
    made.house(580, 380, 30, building="office")
    town_file = made.write(tmp_path / "town.osm")
    districts().to_file(tmp_path / "districts.geojson")
    (tmp_path / "members.csv").write_text("zone,members\nWest,3\nEast,1\n")
    members = fpp.Layer(
        tmp_path / "districts.geojson",
        40,
        "members",
        name="Club",
        table=tmp_path / "members.csv",
        keys=("name", "zone"),
    )
    layers = [members, fpp.Layer("osm:transit", 5), fpp.Layer("osm:workplaces", 2)]
    assert fpp.build(town_file, share=0, demand=layers).users == pytest.approx(47)

    # The third hit is a school, on a quarter of the western district and its 3,600 residents.
    census = fpp.read_population(tmp_path / "districts.geojson", column="Einwohner")
    school = fpp.build(town_file, place="Testdorf", pick=3, population=census, share=0.1, spread="floor-area")
    assert school.users == pytest.approx(90, abs=0.1)
    assert_sentences(school.notes)


def test_a_program_that_reads_an_operators_list():
    everything = fpp.read_stations(FORMAT_2_FILES / "today.csv")
    assert [station.name for station in everything.stations] == ["Rathaus", "Bahnhof Süd", "Schule"]
    assert everything.stations[0] == fpp.Station("Rathaus", *latlon(3, 198), cars=2, spaces=3, bookings=410)
    assert everything.notes
    assert_sentences(everything.notes)

    running = fpp.read_stations(FORMAT_2_FILES / "today.csv", only_open=True)
    assert running.stations == everything.stations[:2]
    assert {(row.where, row.name) for row in running.skipped} == {("line 4", "Schule"), ("line 5", "Depot")}
    assert_sentences([row.reason for row in running.skipped])


def test_a_program_that_moves_stations_under_an_operators_rules(tmp_path):
    """It asks what the command was asked for the stored result, and so has that one best plan."""
    city, stored = fpp.load_instance(FORMAT_2_FILES / "instance"), read(FORMAT_2_FILES / "result.json")
    listed = fpp.read_stations(FORMAT_2_FILES / "today.csv").stations
    rule = {"walk_m": 250, "radius_m": 20, "decay": [1, 0.5]}
    (today,) = fpp.evaluate(city, listed, **rule).points
    assert (today.stations, today.moves, today.allowed_moves) == ((5, 4, 16), None, None)
    quotas = fpp.read_quotas(FORMAT_2_FILES / "quotas.geojson")
    assert [(type(quota), quota.name, quota.min, quota.max) for quota in quotas] == [
        (fpp.Quota, "South", "50%", None),
        (fpp.Quota, "North", None, 1),
    ]

    places = {"keep": [5], "sites": [2, 3, 7, 8, 9, 11, 14, 15], "quotas": quotas}
    problem = fpp.Problem(city, 4, tradeoff="moves", today=today.stations, most_moves=1, **places, **rule)
    assert (problem.today, problem.most_moves, problem.quotas, problem.decay) == (today.stations, 1, quotas, (1, 0.5))
    front = fpp.solve(problem, at=[0, 1], seed=3)
    (best, unmoved), (said,) = front.points, stored["points"]
    assert {key: getattr(best, key) for key in said.keys() - {"stations"}} == without(said, "stations")
    assert (sorted(best.stations), best.gap) == (sorted(said["stations"]), 0)
    assert (unmoved.moves, unmoved.allowed_moves, set(today.stations) < set(unmoved.stations)) == (0, 0, True)
    settings = json.loads(json.dumps(front.settings))
    assert_holds(settings, stored["settings"] | {"at": [0, 1]}, "settings")

    fpp.write_geojson(city, front, tmp_path / "plan.geojson", fleet=fpp.Fleet(cars=11, hours_per_user=1.1, peak=1.5))
    assert figures(tmp_path / "plan.geojson") == figures(FORMAT_2_FILES / "stations.geojson")

    fpp.write_changes(city, front, listed, tmp_path / "changes.csv")
    changes = [without(row, "from_cars", "cars") for row in read(FORMAT_2_FILES / "changes.csv")]
    assert_holds(read(tmp_path / "changes.csv"), [row for row in changes if row["action"] != "cars"], "changes.csv")
    fpp.write_changes(city, front, listed, tmp_path / "changes.csv", point=1)
    assert [row["action"] for row in read(tmp_path / "changes.csv")] == ["open"]


def figures(path):
    """Return each exported station's users and cars, by its node."""
    stations = [feature["properties"] for feature in read(path)["features"]]
    return {one["node"]: [one[key] for key in ("users", "cars", "availability", "utilisation")] for one in stations}
