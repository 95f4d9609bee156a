import csv
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from shapely.geometry import Point, mapping

import fpp_core
from fpp_core.base import limits
from fpp_core.solvers.run import Run
from tests.support.graphs import street
from tests.support.samples import AWKWARD_NAMES
from tests.support.towns import latlon, rectangle


def loaded(path):
    return json.loads(path.read_bytes())


def test_the_command_and_the_api_agree_and_exports_score_the_same(fpp, folder):
    files = "--geojson", "plan.geojson", "--csv", "plan.csv", "--coverage", "homes.geojson"
    assert (
        fpp("solve", "town", "--stations", 3, "--seed", 4, "--at", 400, 350, "--out", "result.json", *files).status == 0
    )
    result = loaded(folder / "result.json")
    front = fpp_core.solve(fpp_core.Problem(fpp_core.load_instance("town"), 3), seed=4, at=[400, 350])
    assert result["format"] == 1
    assert [tuple(point["stations"]) for point in result["points"]] == [point.stations for point in front.points]
    top = result["points"][0]
    for export in ("plan.geojson", "plan.csv"):
        assert fpp("evaluate", "town", export, "--out", "again.json").status == 0
        (again,) = loaded(folder / "again.json")["points"]
        assert (set(again["stations"]), again["users"], again["walk_m"]) == (
            set(top["stations"]),
            top["users"],
            top["walk_m"],
        )
    stations, homes = (
        [f["properties"] for f in loaded(folder / n)["features"]] for n in ("plan.geojson", "homes.geojson")
    )
    assert sum(s["users"] for s in stations) == sum(h["users"] for h in homes if h["covered"]) == top["users"]
    fpp_core.write_geojson(fpp_core.load_instance("town"), front, "api.geojson")
    assert loaded(folder / "api.geojson") == loaded(folder / "plan.geojson")


def test_keeping_stations_with_their_names_as_text(fpp, folder):
    files = "--csv", "plan.csv", "--report", "report.html"
    assert (
        fpp("solve", "town", "--stations", 8, "--keep", "today.csv", "--at", 400, "--out", "r.json", *files).status == 0
    )
    rows = list(csv.DictReader((folder / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == [*(n.replace("=", "'=") for n in AWKWARD_NAMES), "New 1", "New 2"]
    assert [station.name for station in fpp_core.read_stations("plan.csv").stations][:6] == AWKWARD_NAMES
    assert "&lt;b&gt;x&lt;/b&gt;" in (folder / "report.html").read_text("utf-8")
    assert fpp("stations", "today.csv").rows[4]["name"] == "'=1+1"


def test_zones_and_sites_bind_new_stations(fpp, folder):
    zone = rectangle(-50, -50, 700, 1300)
    (folder / "zone.geojson").write_text(json.dumps(mapping(zone)))
    common = (
        "solve",
        "town",
        "--stations",
        4,
        "--at",
        400,
        "--out",
        "r.json",
        "--geojson",
        "g.json",
        "--no-go",
        "zone.geojson",
    )
    fpp(*common)
    assert not any(zone.contains(Point(f["geometry"]["coordinates"])) for f in loaded(folder / "g.json")["features"])
    assert "not used: 4 allowed sites" in fpp(*common, "--sites", "today.csv").err
    places = {tuple(f["geometry"]["coordinates"][::-1]) for f in loaded(folder / "g.json")["features"]}
    assert places == {latlon(800, 0), latlon(1000, 0)}


def test_against_a_manual_placement(fpp):
    said = fpp("solve", "town", "--stations", 6, "--at", 400, "--against", "today.csv", "--out", "r.json").err
    assert "More users" in said
    assert "Fewer stations: 2 instead of 6" in said


def test_a_southern_near_needs_no_equals_sign(fpp, folder):
    (folder / "south.csv").write_text("name,lon,lat\nA,-34.6,-58.4\nB,,\n")
    outcome = fpp("stations", "south.csv", "--near", "-34.6,-58.4")
    assert outcome.rows == [{"name": "A", "lat": "-34.6", "lon": "-58.4"}]
    assert "line 3" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve town --stations 3 --radius 300", "half the walk"),
        ("solve town --stations 0", "from 1 up"),
        ("solve town --stations 30000", "limit of 20,000"),
        ("solve town --stations many", "invalid int"),
        ("solve town --stations 3 --at 450", "reach of 400 m"),
        ("solve town --stations 3 --at inf", "ordinary numbers"),
        ("solve town --stations 3 --tradeoff stations --at 2.5", "whole numbers"),
        ("solve town --stations 3 --keep today.csv", "6 stations are to be kept"),
        ("solve town --stations 3 --seed -1", "seed"),
        ("solve town --stations 3 --time-limit 0", "time limit"),
        ("solve town --stations 3 --weights 2", "from 0 to 1"),
        ("solve town --stations 3 --geojson today.csv/plan", "Cannot write"),
        ("solve nowhere --stations 3", "not an instance folder"),
        ("evaluate town missing.csv", "Cannot read"),
        ("evaluate town town/edges.csv", "no coordinates"),
        ("build missing.osm", "Cannot read"),
        ("build", "nothing to build from"),
        ("build town.osm --population 5 --population-file today.csv", "Give one"),
    ],
)
def test_bad_input_is_one_line_and_no_file(fpp, folder, arguments, cause):
    fpp(*arguments.split(), "--out", "out").refused(cause)
    assert not (folder / "out").exists()


def test_too_many_pairs_are_refused(fpp, monkeypatch):
    monkeypatch.setattr(limits, "PAIRS", replace(limits.PAIRS, most=1000))
    fpp("solve", "town", "--stations", 3, "--out", "out").refused("pairs", "Shorten the walk")


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("edges.csv", "2,3,100", "2,9,100", "line 3: v “9” is not in nodes.csv"),
        ("edges.csv", "2,3,100", "\n2,3,-1", "line 4: length_m “-1” is negative"),
        ("edges.csv", "2,3,100", "2,3", "line 3: length_m is missing"),
        ("edges.csv", "length_m", "length", "line 1: there is no column length_m"),
        ("nodes.csv", "3,6.002", "1,6.002", "line 4: id “1” is repeated"),
        ("nodes.csv", "3,6.002", "3.5,6.002", "line 4: id “3.5” is not a whole number"),
        ("buildings.csv", "2,2", "2,nan", "line 3: users “nan” is not a number"),
        ("buildings.csv", "3,3", "4,3", "line 4: node “4” is not in nodes.csv"),
    ],
)
def test_a_broken_instance_is_refused_by_file_and_line(fpp, folder, name, old, new, cause):
    for file, text in street([1, 2, 3]).files().items():
        (folder / file).write_text(text.replace(old, new) if file == name else text)
    fpp("solve", folder, "--stations", 1, "--out", "out").refused(f"{name}, {cause}")


def test_a_newer_instance_is_refused(fpp, folder):
    (folder / "town/instance.json").write_text('{"format": 2}')
    fpp("solve", "town", "--stations", 1, "--out", "out").refused("newer release")


@pytest.mark.parametrize("command", ["app", "build", "solve", "evaluate", "stations"])
def test_help(fpp, command, capsys):
    with pytest.raises(SystemExit, match="0"):
        fpp(command, "--help")
    assert f"usage: fpp {command}" in capsys.readouterr().out


@pytest.mark.parametrize("against", [(), ("--against", "today.csv")])
def test_ctrl_c_writes_the_best_so_far(fpp, folder, monkeypatch, against):
    show = Run.show

    def show_and_interrupt(*arguments):
        monkeypatch.setattr(Run, "show", show)
        show(*arguments)
        os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(Run, "show", show_and_interrupt)
    flags = "--solver", "nsga2", "--generations", 5000, *against
    outcome = fpp("solve", "town", "--stations", 3, *flags, "--out", "r.json")
    assert (outcome.status, "Cancelled: this is the best found so far." in outcome.err) == (0, True)
    assert len(loaded(folder / "r.json")["points"][0]["stations"]) == 3


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_output_to_a_full_disk_is_one_line():
    with Path("/dev/full").open("wb") as full:
        command = [Path(sys.executable).parent / "fpp", "stations", "today.csv"]
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (ended.returncode, ended.stderr.count("\n"), "No space left" in ended.stderr) == (2, 1, True)


def test_a_zone_in_another_city_is_no_limit(fpp, folder):
    (folder / "zone.geojson").write_text(json.dumps(mapping(rectangle(50_000, 0, 51_000, 1000))))
    said = fpp("solve", "town", "--stations", 1, "--at", 400, "--no-go", "zone.geojson", "--out", "r.json").err
    assert ("change nothing" in said, loaded(folder / "r.json")["settings"]["sites_limited"]) == (True, False)


def test_evaluate_exports_todays_stations_as_standing(fpp, folder):
    fpp("evaluate", "town", "today.csv", "--out", "r.json", "--geojson", "g.json")
    stations = [feature["properties"] for feature in loaded(folder / "g.json")["features"]]
    assert [(s["name"], s["kept"], s["opening_order"]) for s in stations] == [(n, True, None) for n in AWKWARD_NAMES]
