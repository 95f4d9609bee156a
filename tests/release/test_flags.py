import pytest

from tests.release.comparing import read
from tests.release.private import flag_values
from tests.support.towns import districts

READING = (
    "--crs A --encoding A --layer A --name-column A --lat-column A --lon-column A --position-column A "
    "--only-open --cars-column A --spaces-column A --bookings-column A"
)
READING_DEFAULTS = {"--only-open": False}
SCORING = (
    "--walk 1 --radius 1 --tradeoff stations --geojson A --csv A --coverage A --report A --users-per-car 1 "
    "--decay 1 0.5 --title A --notes A --workbook A --cars 1 --availability 0.5 --hours-per-user 1 --peak 1"
)
SCORING_DEFAULTS = {
    "--walk": 500, "--radius": 100, "--tradeoff": "longest-walk", "--users-per-car": 40, "--decay": [1],
    "--title": "", "--notes": "", "--hours-per-user": 0.8, "--peak": 2,
}  # fmt: skip
SOLVING_DEFAULTS = {
    "--solver": "auto", "--at": [], "--effort": "quick", "--seed": 0, "--weights": [0.5], "--population-size": 100,
    "--generations": 400, "--crossover": 0.9, "--runs": 1, "--no-seeding": False, "--no-match": False,
}  # fmt: skip
# For each command: the least that it needs, every other flag, and the defaults that are not None.
COMMANDS = {
    "app": (
        "",
        "--port 1 --address A --base-path A --no-browser --allow-host A --allow-host B",
        {"--address": "localhost", "--base-path": "", "--no-browser": False, "--allow-host": []},
    ),
    "build": (
        "--out A",
        "MAP --area A --area-crs A --place A --share 1 --population 1 --population-file A --population-column A "
        "--population-layer A --population-table A --population-keys A B --crs A --spread floor-area --max-walk 1 "
        "--pick 2 --demand A 1",
        {"--share": 0.02, "--spread": "equal", "--max-walk": 1000, "--demand": []},
    ),
    "solve": (
        "INSTANCE --stations 1 --out A",
        f"{READING} {SCORING} --solver exact --at 1 2 --effort thorough --keep A --no-go A --sites A --against A "
        "--seed 1 --time-limit 1 --weights 0 1 --population-size 2 --generations 1 --crossover 1 --mutation 1 "
        "--runs 2 --no-seeding --quotas A --no-match --most-moves 1 --changes A",
        READING_DEFAULTS | SCORING_DEFAULTS | SOLVING_DEFAULTS,
    ),
    "evaluate": ("INSTANCE STATIONS --out A", f"{READING} {SCORING}", READING_DEFAULTS | SCORING_DEFAULTS),
    "stations": ("FILE", f"{READING} --near 1,2", READING_DEFAULTS),
}
HEURISTICS = [f"{kind}-{rule}" for kind in ("greedy", "iterative") for rule in ("coverage", "distance", "weighted")]
TRADEOFFS = ["longest-walk", "walk-limit", "stations", "moves"]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_taken_and_keeps_its_default(command):
    needed, others, defaults = COMMANDS[command]
    bare, full = flag_values(f"{command} {needed}"), flag_values(f"{command} {needed} {others}")
    for flag in (word for word in others.split() if word.startswith("--")):
        assert bare[flag] == defaults.get(flag) != full[flag], flag


@pytest.mark.parametrize(
    ("command", "flag", "choices"),
    [
        ("solve", "--solver", ["auto", "exact", "nsga2", *HEURISTICS]),
        ("solve", "--tradeoff", TRADEOFFS),
        ("solve", "--effort", ["quick", "thorough"]),
        ("evaluate", "--tradeoff", TRADEOFFS),
        ("build", "--spread", ["equal", "floor-area"]),
    ],
)
def test_every_choice_is_taken(command, flag, choices):
    needed = COMMANDS[command][0]
    assert [flag_values(f"{command} {needed} {flag} {choice}")[flag] for choice in choices] == choices


@pytest.mark.parametrize(("command", "flag"), [("app", "--allow-host"), ("solve", "--at")])
def test_a_repeated_flag_adds_up(command, flag):
    assert len(flag_values(f"{command} {COMMANDS[command][0]} {flag} 1 {flag} 2")[flag]) == 2


def test_the_flags_of_a_layer_belong_to_the_demand_before_them(fpp, town_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    districts(code=["W", "E", "P"]).to_file("zones.geojson")
    (tmp_path / "members.csv").write_text("zone,members\nW,1\nE,0\nP,0\n")
    (tmp_path / "jobs.csv").write_text("lat,lon\n50.0,8.0\n")
    members = "--demand zones.geojson 72 members --demand-name Club --demand-table members.csv --demand-keys code zone"
    done = fpp("build", town_file, "--share", 0, *members.split(), "--demand", "jobs.csv", 5, "--out", "town")
    assert done.status == 0, done.err
    layers = read(tmp_path / "town/instance.json")["layers"]
    assert [(layer["name"], layer["users"]) for layer in layers] == [("Club", 72), ("jobs", 5)]
    rows = read(tmp_path / "town/buildings.csv")
    west = [row for row in rows if row["fpp_layer"] == "0" and float(row["lon"]) < 8.0085]
    assert sum(float(row["users"]) for row in west) == pytest.approx(72)


def test_stations_prints_names_and_positions(fpp, tmp_path):
    (tmp_path / "list.csv").write_text("name,lat,lon\nA,50.5,8.25\nB,,\n")
    (row,) = fpp("stations", tmp_path / "list.csv").rows
    assert list(row)[:3] == ["name", "lat", "lon"]
    assert (row["name"], float(row["lat"]), float(row["lon"])) == ("A", 50.5, 8.25)


def test_bad_input_ends_with_status_2_and_one_line(fpp, tmp_path):
    fpp("solve", tmp_path / "missing", "--stations", 1, "--out", tmp_path / "result.json").refused()
    assert not (tmp_path / "result.json").exists()


def test_version(fpp, capsys):
    with pytest.raises(SystemExit, match="0"):
        fpp("--version")
    assert capsys.readouterr().out[0].isdigit()
