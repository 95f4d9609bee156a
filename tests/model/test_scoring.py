import random

import pytest

from fpp_core import FppError, Problem, Station, evaluate
from fpp_core.model.manual import manual_points
from fpp_core.model.scoring import score
from fpp_core.model.snapping import snap
from tests.support.graphs import Graph, random_graph, street


@pytest.mark.parametrize("seed", range(40))
def test_score_equals_brute_force(seed):
    graph, dice = random_graph(seed), random.Random(seed)
    for reach in (0, 20, 37.5, 60, 500):
        stations = dice.choices(graph.nodes, k=dice.randint(1, 4))
        point = score(graph.instance, stations, reach)
        assert (point.users, point.walk_m) == pytest.approx(graph.score(stations, reach))


@pytest.mark.parametrize(("metres", "users"), [(400.0009, 3), (400.002, 1)])
def test_a_millimetre_of_slack(metres, users):
    assert score(street([1, 2], metres).instance, [1], 400).users == users


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"radius_m": 251}, "half the walk"),
        ({"radius_m": -1}, "half the walk"),
        ({"walk_m": float("nan")}, "more than 0"),
        ({"tradeoff": "cost"}, "no trade-off"),
        ({"keep": [1, 2, 3]}, "3 stations are to be kept"),
        ({"keep": [9]}, "not in this area"),
        ({"sites": []}, "No street is left"),
    ],
)
def test_contradictions_are_explained(settings, cause):
    with pytest.raises(FppError, match=cause):
        Problem(street([1, 1, 1]).instance, 2, **settings)


def test_snapping_reports_ties_strays_and_twins():
    instance = Graph([7, 3], [(7, 3, 70)], [(7, 1)], candidates=[7]).instance  # at 6.000 and 6.001 east
    listed = [Station("tie", 50, 6.0005), Station("off", 50.001, 6.001), Station("far", 50.01, 6)]
    snapped = snap(instance, listed, 400)
    assert snapped.names == {3: "tie + off"}
    assert [note.cause.split(":")[0] for note in snapped.notes] == [
        "Left out",
        "Far from a street, and moved to the nearest one",
        "On the same street point, and so counted once",
    ]
    with pytest.raises(FppError, match="None of the 1 station"):
        evaluate(instance, listed[2:])


@pytest.mark.parametrize(("second", "pair"), [("Yard", "“Mill” and “Yard”"), ("Mill", "two rows named “Mill”")])
def test_close_rows_on_different_nodes_are_pointed_out(second, pair):
    instance = Graph([7, 3], [(7, 3, 70)], [(7, 1)]).instance  # at 6.000 and 6.001 east
    (note,) = snap(instance, [Station("Mill", 50, 6.0004), Station(second, 50, 6.0006)], 400).notes
    assert f"separate stations: {pair}." in note.cause


def test_an_exports_node_wins_only_while_it_lies_there():
    instance = Graph([7, 3], [(7, 3, 70)], [(7, 1)]).instance
    instance.nodes.lon[:] = 6
    assert snap(instance, [Station("a", 50, 6, node=7)], 400).nodes == (7,)
    assert snap(instance, [Station("a", 50.0005, 6, node=7)], 400).nodes == (3,)
    assert snap(instance, [Station("a", 50, 6, node=10**19)], 400).nodes == (3,)


def test_a_manual_placement_is_a_curve_under_walk_limit():
    instance = street([1, 2, 4]).instance
    curve = manual_points(instance, [1], 200, "walk-limit")
    assert [(point.users, point.walk_m) for point in curve] == [(7, 200), (3, 100), (1, 0)]
    assert manual_points(instance, [1], 200, "stations") == curve[:1]
