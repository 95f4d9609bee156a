"""Files that a release stored: ours in tests/data, which never change, and those of the reference data."""

import csv
import io
import json
import shutil
import zipfile
from types import SimpleNamespace

import pytest
from shapely import union_all
from shapely.geometry import shape

import fpp_core
from fpp_app.work.workspace import workspace_of
from fpp_core.storage.projects import parse_project, project_file
from tests.support.samples import FORMAT_1_FILES

FREE = {"seconds", "limit_m"}  # in a new result: how long it takes, and which walks the solver chooses to try


@pytest.fixture(params=["ours", "reference"])
def release(request):
    if request.param == "ours":
        return SimpleNamespace(folder=FORMAT_1_FILES, token="1" * 48, shelved="Kleindorf")
    folder = request.getfixturevalue("data") / "released/19df2ca"
    return SimpleNamespace(folder=folder, token="0" * 48, shelved="Karhula")


def assert_holds(new, old, where=""):
    """Keys may be added; nothing may go or change."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for key in old.keys() - (FREE if where.startswith("result.json") else set()):
            assert_holds(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for index, both in enumerate(zip(new, old, strict=True)):
            assert_holds(*both, f"{where}[{index}]")
    else:
        assert new == old, where


def contents(name, content):
    text = content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text))) if name.endswith(".csv") else json.loads(text)


def assert_same_project(project, stored):
    with zipfile.ZipFile(io.BytesIO(project_file(project))) as new, zipfile.ZipFile(stored) as old:
        for name in old.namelist():
            then = contents(name, old.read(name))
            if isinstance(then, dict):
                del then["format"]
            if name == "project.json" and (zones := then.pop("zones")):  # one geometry then, a named list now
                assert union_all([shape(zone.area) for zone in project.work.no_go]).equals(shape(zones))
            assert_holds(contents(name, new.read(name)), then, name)


def test_an_instance_folder_opens_whole(release, tmp_path):
    fpp_core.save_instance(fpp_core.load_instance(release.folder / "instance"), tmp_path)
    for old in (release.folder / "instance").iterdir():
        assert_holds(contents(old.name, (tmp_path / old.name).read_bytes()), contents(old.name, old.read_bytes()))


def test_results_and_exports_are_still_written_so(release, fpp, tmp_path):
    files = {"--out": "result.json", "--geojson": "stations.geojson", "--csv": "stations.csv"}
    files |= {"--coverage": "coverage.geojson"} if release.folder == FORMAT_1_FILES else {}
    stations = json.loads((release.folder / "result.json").read_bytes())["settings"]["stations"]
    rule = "--stations", stations, "--walk", 150, "--radius", 20, "--keep", release.folder / "today.csv"
    outputs = [word for flag, name in files.items() for word in (flag, tmp_path / name)]
    assert fpp("solve", release.folder / "instance", *rule, "--solver", "auto", *outputs).status == 0
    for name in files.values():
        assert_holds(*(contents(name, (folder / name).read_bytes()) for folder in (tmp_path, release.folder)), name)


@pytest.mark.parametrize("export", ["stations.geojson", "stations.csv"])
def test_an_export_scores_as_its_result_said(release, export):
    city, listed = fpp_core.load_instance(release.folder / "instance"), fpp_core.read_stations(release.folder / export)
    (point,) = fpp_core.evaluate(city, listed.stations, walk_m=150, radius_m=20).points
    said = json.loads((release.folder / "result.json").read_bytes())["points"][0]
    assert (list(point.stations), point.users, point.walk_m) == (said["stations"], said["users"], said["walk_m"])


def test_every_project_file_opens_whole(release):
    paths = list(release.folder.rglob("*.fpp"))
    assert len(paths) > 1
    for path in paths:
        assert_same_project(parse_project(path.read_bytes(), path.name), path)


def test_a_servers_folder_opens_whole(release, tmp_path):
    shutil.copytree(release.folder / "data", tmp_path / "data", copy_function=shutil.copyfile)
    space = workspace_of(release.token)
    assert (space.trouble, space.unsaved) == (None, None)
    assert_same_project(space.project, next(release.folder.glob("data/*/project.fpp")))
    (entry,) = space.shelf.entries()
    assert entry.label.startswith(release.shelved)
    assert_same_project(space.shelf.read(entry.key), next(release.folder.glob("data/*/shelf/*.fpp")))
