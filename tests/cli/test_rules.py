import csv
import json

import pytest
from shapely.geometry import mapping

import fpp_core
from tests.support.towns import latlon, rectangle

SOLVE = "solve", "town", "--out", "r.json"
MOVES = "--tradeoff", "moves", "--against", "today.csv"


def zones(path, *features):
    features = [{"type": "Feature", "geometry": mapping(area), "properties": rule} for area, rule in features]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_all_rules_together_agree_with_the_api(fpp, folder):
    north = zones(
        folder / "q.geojson",
        (rectangle(-9, 900, 1300, 1300), {"name": "North", "min": "25%"}),
        (rectangle(0, 0, 9, 9), {}),
    )
    (folder / "lock.csv").write_text("name,lat,lon\nLocked,{},{}\n".format(*latlon(0, 0)))
    rules = "--quotas", north, "--decay", 1, 0.5, "--keep", "lock.csv", "--at", 0, 1, 3
    said = fpp(*SOLVE, "--stations", 7, *MOVES, *rules, "--changes", "c.csv").err
    assert all(part in said for part in ("found for 0 moves; left out", "The quotas cost", "and so free: “q 2”")), said
    assert "its quota is at least 2 (25%)" in said
    points = json.loads((folder / "r.json").read_bytes())["points"]
    assert [(p["moves"], p["allowed_moves"], p["stations"][0]) for p in points] == [(3, 3, 1), (1, 1, 1)]

    city, listed = fpp_core.load_instance("town"), fpp_core.read_stations("today.csv").stations
    today = fpp_core.evaluate(city, listed).points[0].stations
    rules = {"keep": [1], "today": today, "quotas": fpp_core.read_quotas(north), "decay": [1, 0.5]}
    front = fpp_core.solve(fpp_core.Problem(city, 7, tradeoff="moves", **rules), at=[0, 1, 3])
    assert [list(point.stations) for point in front.points] == [point["stations"] for point in points]
    fpp_core.write_changes(city, front, listed, "api.csv")
    assert (folder / "api.csv").read_bytes() == (folder / "c.csv").read_bytes()
    rows = list(csv.DictReader((folder / "c.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["action"], bool(row["from_lat"])) for row in rows] == [("move", True)] * 3 + [("open", False)]


def test_today_is_at_zero_moves_and_a_smaller_network_starts_above(fpp, folder):
    fpp("evaluate", "town", "today.csv", "--decay", 1, 0.4, "--out", "today.json")
    (today,) = json.loads((folder / "today.json").read_bytes())["points"]
    for stations, fewest in ((4, 2), (6, 0)):
        assert fpp(*SOLVE, "--stations", stations, *MOVES, "--most-moves", 3, "--decay", 1, 0.4).status == 0
        points = json.loads((folder / "r.json").read_bytes())["points"]
        assert [point["moves"] for point in points] == list(range(3, fewest - 1, -1))
    assert points[-1]["users"] == today["users"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--tradeoff", "moves"), "Add --against"),
        (("--changes", "c.csv"), "Add --against"),
        (("--most-moves", 2), "Add --tradeoff moves"),
        ((*MOVES, "--at", 1.5), "whole numbers from 3"),
        ((*MOVES, "--at", 2), "No placement was found for 2 moves"),
        ((*MOVES, "--most-moves", 1), "at least 3 of today's must close"),
        (("--decay", 0.5, 0.8), "rises"),
        (("--decay", 100, 80), "0.8 means 80%"),
        (("--decay", 1, 0.5, "--solver", "nsga2"), "Use auto"),
        (("--quotas", {}), "has a quota"),
        (("--quotas", {"min": 0.2}), "a share such as 20%"),
        (("--quotas", {"max": -1}), "neither a number"),
        (("--quotas", {"name": "Old town", "min": 4}), "“Old town” is at least 4, but the plan has 3 stations"),
    ],
)
def test_bad_rules_are_one_line_and_no_file(fpp, folder, flags, cause):
    if flags[0] == "--quotas":
        flags = "--quotas", zones(folder / "q.geojson", (rectangle(0, 0, 900, 900), flags[1]))
    fpp(*SOLVE, "--stations", 3, *flags).refused(cause)
    assert not (folder / "r.json").exists()
