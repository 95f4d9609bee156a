import json
from dataclasses import replace

import numpy as np
from playwright.sync_api import expect
from shapely.geometry import mapping, shape

from fpp_core.model.site_kinds import ADVISED_KINDS, SiteKind
from tests.support.projects import listed, no_go, node_at, town_instance, town_project
from tests.support.towns import latlon, rectangle


def with_kinds(others, **spots):
    """The town in which each named kind has the one place at so many metres east and north."""
    city = town_instance()
    kinds = np.where(city.nodes.candidate, others, 0).astype(city.nodes.kinds.dtype)
    for kind, spot in spots.items():
        kinds[city.positions([node_at(*spot)])] = SiteKind[kind]
    return replace(city, nodes=replace(city.nodes, kinds=kinds))


def test_the_planner_ticks_kinds_of_site(returning):
    city = with_kinds(SiteKind.JUNCTION, SIDE_STREET=(200, 200), MAIN_ROAD=(400, 400), CHARGER=(800, 800))
    planner = returning(town_project(stations=1, site_kinds=ADVISED_KINDS).updated(instance=city), "parking")
    planner.tab("Allowed sites")
    planner.sees("may stand at 1 of")
    planner.choose("Main roads (1)")
    planner.sees("may stand at 2 of")
    expect(planner.map.get_by_text("▬main roads")).to_be_visible()
    planner.choose("Only places near a charger for electric cars (1)")
    planner.solve()
    (station,) = planner.exported()["features"]
    assert station["properties"]["node"] == node_at(800, 800)
    planner.visit("Zones and quotas")
    planner.tab("Allowed sites")
    planner.choose("Only places near a charger for electric cars (1)")
    planner.visit("3 Solve")
    planner.sees("Sites: side streets, public car parks and main roads.")


def test_a_drawing_among_the_allowed_sites_is_an_allowed_area(returning, tmp_path):
    project = town_project(stations=9).updated(instance=with_kinds(0), sites=listed(("Bay", 1000, 1000)))
    planner = returning(project, "parking")
    planner.tab("Allowed sites")
    planner.sees("Loading its map again brings the kinds.")
    planner.sees("may stand at 1 of")
    planner.choose("Further sites")
    expect(planner.page.get_by_text("may stand at 1 of")).to_have_count(0)
    planner.draw_rectangle(latlon(-20, -20), latlon(450, 450))
    planner.type("Name", "Old town")
    (tmp_path / "east.geojson").write_text(json.dumps(mapping(rectangle(900, -20, 1250, 250))))
    planner.press("Upload areas")
    planner.upload("A file of allowed areas", tmp_path / "east.geojson")
    planner.page.keyboard.press("Escape")
    expect(planner.map.locator(".fpp-zone")).to_have_text(["Old town", "east"])
    planner.page.get_by_role("button", name="Remove", exact=True).last.click()
    expect(planner.map.locator(".fpp-zone")).to_have_text(["Old town"])
    planner.visit("3 Solve")
    planner.sees("Sites: public streets within 1 allowed area, and 1 offered bay.")
    planner.sees("load the map again")
    planner.solve()
    points = [shape(station["geometry"]) for station in planner.exported()["features"]]
    outside = [point for point in points if not rectangle(-20, -20, 450, 450).contains(point)]
    assert len(points) > 1
    assert [(point.y, point.x) for point in outside] == [latlon(1000, 1000)]
    expect(planner.map.get_by_text("allowed area")).to_be_visible()


def test_the_only_sites_say_how_to_be_rid_of_an_allowed_areas_streets(returning):
    project = town_project().updated(sites=listed(("Bay", 1000, 1000)), areas=no_go(rectangle(-20, -20, 450, 450)))
    planner = returning(project, "parking")
    planner.tab("Allowed sites")
    planner.sees("Remove the areas to use only the bays.")
    planner.press("Remove")
    planner.sees("may stand at 1 of")
    expect(planner.page.get_by_text("Remove the areas")).to_have_count(0)
