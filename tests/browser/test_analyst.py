"""An analyst's graph on the Area page, and the example that ends in the app's chart and map."""

import os
import subprocess
import sys
from pathlib import Path

import geopandas
import osmnx
from playwright.sync_api import expect

from tests.support.analyst import osmnx_town
from tests.support.towns import latlon, town

EXAMPLE = Path(__file__).parents[2] / "examples/osmnx_to_plan.py"


def test_graphml_waits_for_its_buildings_and_can_be_cropped_later(planner, tmp_path):
    graph, buildings = osmnx_town(town(4).write(tmp_path / "small.osm"))
    osmnx.save_graphml(osmnx.project_graph(graph), tmp_path / "Kleinstadt.graphml")
    buildings.to_crs(25832).to_file(tmp_path / "buildings.gpkg")
    (tmp_path / "wrong.csv").write_text("name,floors\nA,2\n")
    planner.open_map(tmp_path / "Kleinstadt.graphml")
    planner.sees("Now add the buildings")
    planner.upload("Its buildings", tmp_path / "wrong.csv")
    planner.sees("wrong.csv has no coordinates")
    planner.upload("Its buildings", tmp_path / "buildings.gpkg")
    planner.finish()
    expect(planner.heading).to_have_text("Kleinstadt")
    homes = planner.page.get_by_test_id("stMetric").filter(has_text="Homes")
    expect(homes).to_contain_text("64")
    planner.page.reload()
    planner.settle()
    planner.draw_rectangle(latlon(205, 190), latlon(605, 450))
    planner.press("Crop the map file")
    planner.finish()
    expect(homes).to_contain_text("16")


def test_the_example_draws_a_plan_without_the_app(browser, tmp_path):
    town(street_name="<b>${{alert(1)}}</b> {}").write(tmp_path / "town.osm")
    run = {"cwd": tmp_path, "env": os.environ | {"FPP_TILE_URL": ""}, "text": True, "capture_output": True}
    done = subprocess.run([sys.executable, EXAMPLE, "town.osm"], check=True, **run)
    assert ("144 of 144 buildings count as homes" in done.stdout, done.stderr) == (True, "")
    stations, errors = geopandas.read_file(tmp_path / "stations.gpkg"), []
    with browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((tmp_path / "plan.html").as_uri())
        expect(page.locator("canvas[data-drawn]")).to_be_attached()
        expect(page.locator(".fpp-pin.round")).to_have_count(len(stations))
        page.locator(".fpp-pin.round").first.click()
        expect(page.locator(".leaflet-tooltip")).to_contain_text("<b>${{alert(1)}}</b>")
        page.goto((tmp_path / "front.html").as_uri())
        expect(page.locator(".scatterlayer .point").first).to_be_visible()
    assert errors == []
