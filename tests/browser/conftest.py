import pytest

from fpp_core.tables.safe_csv import to_csv
from tests.support.driver import Planner, Server, chromium
from tests.support.mock_osm import MockOsm
from tests.support.towns import latlon, town


@pytest.fixture(scope="package")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def mock():
    with MockOsm(town()) as running:
        yield running


@pytest.fixture(scope="package")
def server(tmp_path_factory, mock):
    with Server(tmp_path_factory.mktemp("server"), FPP_TILE_URL="", **mock.settings) as running:
        yield running


@pytest.fixture
def arrive(browser, server):
    """Each planner has a browser profile of their own. None may meet an error or need the internet."""
    planners, logged = [], len(server.log.read_text())

    def new_planner(url=server.url, **profile):
        planners.append(Planner(browser, url, **profile))
        return planners[-1]

    yield new_planner
    for planner in planners:
        planner.context.close()
        assert (planner.outside, planner.script_errors) == ([], [])
    assert "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture
def station_file(tmp_path):
    def write(*stations):
        rows = [(name, *latlon(x, y)) for name, x, y in stations]
        (tmp_path / "stations.csv").write_text(to_csv(("name", "lat", "lon"), rows), "utf-8")
        return tmp_path / "stations.csv"

    return write


@pytest.fixture
def planner(arrive, town_file):
    """In a town of 144 homes."""
    planner = arrive()
    planner.open_map(town_file)
    return planner


@pytest.fixture
def operator(planner, station_file):
    """With two stations, which reach few of them."""
    planner.add_stations(station_file(("Corner", 0, 0), ("Next door", 200, 0)))
    return planner
