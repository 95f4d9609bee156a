import pytest

from fpp_core.tables.safe_csv import to_csv
from tests.support.samples import AWKWARD_NAMES
from tests.support.towns import latlon


@pytest.fixture(autouse=True)
def folder(fpp, town_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert fpp("build", town_file, "--out", "town", "--population", 7200).status == 0
    rows = [(name, *latlon(200 * number, 0)) for number, name in enumerate(AWKWARD_NAMES)]
    (tmp_path / "today.csv").write_text(to_csv(("name", "lat", "lon"), rows), "utf-8")
    return tmp_path
