import pytest

from fpp_core.cli.flags import make_parser

READING = "--crs A --encoding A --layer A --name-column A --lat-column A --lon-column A --position-column A"
SCORING = "--walk 1 --radius 1 --tradeoff stations --geojson A --csv A --coverage A --report A --users-per-car 1"
# For each command: the least that it needs, every other flag, and the defaults that are not None.
COMMANDS = {
    "app": (
        "",
        "--port 1 --address A --base-path A --no-browser",
        {"address": "localhost", "base_path": "", "no_browser": False},
    ),
    "build": (
        "--out A",
        "MAP --area A --area-crs A --place A --share 1 --population 1 --population-file A --population-column A "
        "--population-layer A --population-table A --population-keys A B --crs A --spread floor-area --max-walk 1",
        {"share": 0.02, "spread": "equal", "max_walk": 1000},
    ),
    "solve": (
        "INSTANCE --stations 1 --out A",
        f"{READING} {SCORING} --solver exact --at 1 2 --effort thorough --keep A --no-go A --sites A --against A "
        "--seed 1 --time-limit 1 --weights 0 1 --population-size 2 --generations 1 --crossover 1 --mutation 1 "
        "--runs 2 --no-seeding",
        {"walk": 500, "radius": 100, "tradeoff": "longest-walk", "users_per_car": 40, "solver": "auto", "at": []}
        | {"effort": "quick", "seed": 0, "weights": [0.5], "population_size": 100, "generations": 400}
        | {"crossover": 0.9, "runs": 1, "no_seeding": False},
    ),
    "evaluate": (
        "INSTANCE STATIONS --out A",
        f"{READING} {SCORING}",
        {"walk": 500, "radius": 100, "tradeoff": "longest-walk", "users_per_car": 40},
    ),
    "stations": ("FILE", f"{READING} --near 1,2", {}),
}
HEURISTICS = [f"{kind}-{rule}" for kind in ("greedy", "iterative") for rule in ("coverage", "distance", "weighted")]


def parsed(line):
    return vars(make_parser().parse_args(line.split()))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_taken_and_keeps_its_default(command):
    needed, others, defaults = COMMANDS[command]
    bare, full = parsed(f"{command} {needed}"), parsed(f"{command} {needed} {others}")
    for name in (word[2:].replace("-", "_") for word in others.split() if word.startswith("--")):
        assert bare[name] == defaults.get(name) != full[name], name


@pytest.mark.parametrize(
    ("flag", "choices"),
    [
        ("solver", ["auto", "exact", "nsga2", *HEURISTICS]),
        ("tradeoff", ["longest-walk", "walk-limit", "stations"]),
        ("effort", ["quick", "thorough"]),
    ],
)
def test_every_choice_is_taken(flag, choices):
    assert [parsed(f"solve A --stations 1 --out A --{flag} {choice}")[flag] for choice in choices] == choices


def test_version(fpp, capsys):
    with pytest.raises(SystemExit, match="0"):
        fpp("--version")
    assert capsys.readouterr().out[0].isdigit()
