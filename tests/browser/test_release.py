"""Bookmarks and cookies from a release keep working."""

import shutil

from playwright.sync_api import expect

from tests.support.samples import FORMAT_1_FILES
from tests.support.towns import latlon

ROUTES = {
    "": "Testdorf",
    "stations": "Your 2 current stations",
    "solve": "What shall be planned?",
    "compare": "With ",
    "residents": "residents",
    "parking": "Where may cars park?",
    "solvers": "Compare solvers",
    "project": "Project",
}


def test_every_route_shows_the_work_of_a_released_server(arrive, server):
    shutil.copytree(FORMAT_1_FILES / "data", server.folder / "data", dirs_exist_ok=True)
    cookie = {"name": "fpp_token", "value": "1" * 48, "domain": "localhost", "path": "/"}
    planner = arrive(storage_state={"cookies": [cookie]})
    for route, heading in ROUTES.items():
        planner.page.goto(f"{server.url}/{route}")
        expect(planner.heading).to_contain_text(heading)
        assert planner.page.url.rstrip("/") == f"{server.url}/{route}".rstrip("/")
    planner.sees("Kleindorf")
    planner.visit("1 Area")
    planner.draw_rectangle(latlon(100, 100), latlon(420, 420))
    planner.press("Crop the map file")
    expect(planner.heading).to_have_text("Kleindorf")
