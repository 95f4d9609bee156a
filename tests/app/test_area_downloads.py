import shutil

import pytest
from streamlit.testing.v1 import AppTest

from fpp_app.work.tab import Tab
from fpp_app.work.workspace import Workspace
from fpp_core.maps.downloads import choosing
from tests.support.mock_osm import COUNTY, REGION


@pytest.fixture(autouse=True)
def every_look_asks_the_server(monkeypatch, tmp_path):
    """pyrosm remembers the sizes for a week, which would hide a second look from the mock."""
    look = choosing.extract_to_download

    def look_and_forget(area, watch):
        extract = look(area, watch)
        (index,) = tmp_path.glob("cache/*.index")
        shutil.rmtree(index)
        return extract

    monkeypatch.setattr(choosing, "extract_to_download", look_and_forget)


def page(tab, area):
    from fpp_app.views.area_downloads import map_buttons

    map_buttons(tab, "Download this place", area, "County")


@pytest.mark.parametrize("has_extract", [True, False])
def test_the_smallest_extract_is_looked_for_once(osm, tmp_path, has_extract):
    if has_extract:
        osm.extracts[REGION] = osm.town.as_pbf()
    space = Workspace(tmp_path / "work")
    app = AppTest.from_function(page, args=(Tab(space), COUNTY), default_timeout=120).run()
    app.button[0].click().run()
    if has_extract:
        assert (app.button[0].label, osm.requests) == ("Download 1 MB", [])
        app.button[0].click().run()
    space.job.wait()
    instance = space.project.scenario.instance
    assert (instance.about.name, instance.home_count) == ("County", 144)
    assert (REGION in [query for query, _ in osm.requests]) == has_extract
    assert osm.sizes_asked.count(REGION) == 1
