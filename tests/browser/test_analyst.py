"""An analyst's graph on the Area page, and the example that ends in the app's chart and map."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import folium
import geopandas
import osmnx
from playwright.sync_api import expect

import fpp_core as fpp
from fpp_app import notebook
from tests.support.analyst import osmnx_town
from tests.support.projects import TODAY, town_instance
from tests.support.towns import districts, latlon, town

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


@contextmanager
def offline_page(browser, path):
    """Open a saved page, which must neither ask for anything nor raise an error."""
    faults = []
    with browser.new_context(viewport={"width": 1366, "height": 768}, offline=True) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("requestfailed", lambda request: faults.append(request.url[:99]))
        page.goto(path.as_uri())
        yield page
    assert faults == []


def test_markers_popups_and_layers_that_are_added_to_the_map_work_offline(browser, tmp_path, monkeypatch):
    monkeypatch.setenv("FPP_TILE_URL", "")
    city = notebook.plan_map(town_instance(), fpp.evaluate(town_instance(), TODAY.stations))
    folium.Marker(latlon(300, 700), popup="Town hall", tooltip="Mine").add_to(city)
    folium.Marker(latlon(700, 700), icon=folium.Icon(color="red"), title="Red").add_to(city)
    folium.GeoJson(districts(), name="Districts").add_to(city)
    folium.LayerControl().add_to(city)
    city.save(tmp_path / "map.html")
    with offline_page(browser, tmp_path / "map.html") as page:
        marker = page.locator("img.leaflet-marker-icon")
        expect(marker).to_have_js_property("naturalWidth", 25)
        marker.hover()
        assert page.locator(".leaflet-tooltip").bounding_box()["height"] < 40
        marker.click()
        expect(page.locator(".leaflet-popup")).to_contain_text("Town hall")
        expect(page.get_by_title("Red").locator("span")).to_have_css("background-color", "rgb(255, 0, 0)")
        expect(page.locator(".leaflet-control-layers")).to_contain_text("Districts")


def test_the_charts_page_shows_its_axis_titles_and_explains_hollow_points(browser, tmp_path):
    problem = fpp.Problem(town_instance(), 2)
    notebook.front_chart(fpp.solve(problem, "greedy-coverage")).write_html(tmp_path / "front.html")
    with offline_page(browser, tmp_path / "front.html") as page:
        title = page.locator(".xtitle").bounding_box()
        assert title["y"] + title["height"] < 768
        expect(page.get_by_text("Hollow points")).to_be_in_viewport(ratio=1)
    assert not notebook.front_chart(fpp.solve(problem, "exact", at=[400])).layout.annotations


def test_the_example_points_to_build_for_a_file_that_osmnx_cannot_read(tmp_path):
    name, clipped = "clipped.osm", town(2)
    clipped.missing.add((400, 400))
    clipped.write(tmp_path / name)
    done = subprocess.run([sys.executable, EXAMPLE, name], cwd=tmp_path, text=True, capture_output=True, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert f"fpp.build({name!r})" in done.stderr
    assert fpp.build(tmp_path / name).home_count == 16
