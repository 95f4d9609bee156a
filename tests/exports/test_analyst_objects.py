import subprocess
import sys

import geopandas
import networkx
import numpy as np
import osmnx
import pytest
from geopandas.testing import assert_geodataframe_equal

import fpp_core as fpp
from tests.support.analyst import outlines
from tests.support.projects import town_instance


@pytest.fixture(scope="module")
def front():
    return fpp.solve(fpp.Problem(town_instance(), 3, keep=[1], tradeoff="stations"))


@pytest.mark.parametrize("fleet", [None, fpp.Fleet(cars=5)])
def test_a_points_stations_are_those_of_its_export(front, fleet, tmp_path):
    fpp.write_geojson(town_instance(), front, tmp_path / "plan.geojson", point=1, fleet=fleet)
    frame, exported = fpp.to_geodataframe(town_instance(), front, 1, fleet=fleet), tmp_path / "plan.geojson"
    assert_geodataframe_equal(frame.astype({"opening_order": float}), geopandas.read_file(exported), check_dtype=False)
    assert fpp.evaluate(town_instance(), frame.to_crs(25832)).points[0].users == front.points[1].users
    with pytest.raises(fpp.FppError, match="no point 3"):
        fpp.to_geodataframe(town_instance(), front, 3)


def test_a_front_has_a_row_for_each_point(front):
    frame = fpp.to_dataframe(front)
    assert frame.station_count.tolist() == [3, 2, 1]
    assert frame[["users", "walk_m", "stations"]].to_numpy().tolist() == [
        [point.users, point.walk_m, point.stations] for point in front.points
    ]
    assert (frame.moves.isna().all(), frame.gap.iloc[-1]) == (True, 0)


def test_the_streets_are_a_graph_that_osmnx_works_with(tmp_path):
    city = fpp.sample()
    graph = fpp.to_osmnx(city)
    osmnx.convert.validate_graph(graph)
    assert sorted(graph) == city.nodes.id.tolist()
    assert sum(users for _, users in graph.nodes(data="users")) == pytest.approx(city.users)
    assert osmnx.basic_stats(graph)["street_length_total"] == pytest.approx(city.edges.length_m.sum(), rel=0.01)
    osmnx.save_graphml(osmnx.project_graph(graph), tmp_path / "streets.graphml")
    homes = outlines(*geopandas.points_from_xy(city.homes.lon, city.homes.lat))
    again = fpp.build(graph=tmp_path / "streets.graphml", buildings=homes)
    assert np.array_equal(again.nodes.candidate[again.positions(city.nodes.id)], city.nodes.candidate)


def test_a_plans_score_on_the_sample_is_what_networkx_finds():
    graph = fpp.to_osmnx(fpp.sample())
    for point in fpp.solve(fpp.Problem(fpp.sample(), 8), at=[350, 400]).points:
        walks = networkx.multi_source_dijkstra_path_length(graph, point.stations, cutoff=400.001, weight="length")
        covered = {node: metres for node, metres in walks.items() if graph.nodes[node]["users"]}
        assert point.users == pytest.approx(sum(graph.nodes[node]["users"] for node in covered))
        assert point.walk_m == pytest.approx(max(covered.values()), abs=0.001)


def test_osmnx_is_loaded_only_when_used():
    program = (
        "import sys, fpp_core; fpp_core.sample(); print({'osmnx', 'networkx', 'plotly', 'folium'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
