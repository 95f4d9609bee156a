"""Files that a release stored: ours in tests/data, which never change, and those of the reference data."""

import shutil
from types import SimpleNamespace

import pytest

import fpp_core
from tests.release.comparing import assert_holds, assert_same_project, assert_same_result, read
from tests.release.private import offers_to_crop, saved_again, servers_work
from tests.support.samples import FORMAT_1_FILES, FORMAT_2_FILES
from tests.support.towns import rectangle

OURS = {"format-1": (FORMAT_1_FILES, "1" * 48), "format-2": (FORMAT_2_FILES, "2" * 48)}
EXPORTS = {
    "--geojson": "stations.geojson",
    "--csv": "stations.csv",
    "--coverage": "coverage.geojson",
    "--changes": "changes.csv",
}
# What each release was asked. Brute force finds one best plan for each, but for format-1, where three tie.
QUESTIONS = {
    "format-1": "--stations 2 --walk 150 --radius 20 --keep today.csv --solver auto",
    "19df2ca": "--stations 3 --walk 150 --radius 20 --keep today.csv --solver auto",
    "format-2": "--stations 4 --walk 250 --radius 20 --decay 1 0.5 --tradeoff moves --against today.csv --at 1 "
    "--keep kept.csv --quotas quotas.geojson --no-go no-go.geojson --sites sites.csv --seed 3 "
    "--cars 11 --hours-per-user 1.1 --peak 1.5 --users-per-car 25",
    "1cf0c41": "--stations 4 --walk 150 --radius 20 --decay 1 0.5 --tradeoff moves --against today.csv --at 1 "
    "--quotas quotas.geojson --cars 12",
}


@pytest.fixture(params=QUESTIONS)
def release(request):
    name = request.param
    folder, token = OURS.get(name) or (request.getfixturevalue("data") / "released" / name, "0" * 48)
    return SimpleNamespace(folder=folder, token=token, question=QUESTIONS[name].split(), tied=name == "format-1")


@pytest.fixture
def ask_again(release, fpp, tmp_path, monkeypatch):
    """Solve the release's question with further flags, and return the result file's document."""
    monkeypatch.chdir(release.folder)

    def solve(*flags):
        done = fpp("solve", "instance", *release.question, *flags, "--out", tmp_path / "result.json")
        assert done.status == 0, done.err
        return read(tmp_path / "result.json")

    return solve


def test_an_instance_folder_opens_whole(release, tmp_path):
    folders = list(release.folder.glob("instance*"))
    assert folders
    for folder in folders:
        fpp_core.save_instance(fpp_core.load_instance(folder), tmp_path / folder.name)
        for old in folder.iterdir():
            assert_holds(read(tmp_path / folder.name / old.name), read(old), f"{folder.name}/{old.name}")


def test_a_result_is_still_written_so(release, ask_again):
    new, old = ask_again(), read(release.folder / "result.json")
    for point in new["points"] + old["points"]:
        point["stations"] = len(point["stations"]) if release.tied else sorted(point["stations"])
    assert_same_result(new, old)


def test_exports_are_still_written_so(release, ask_again, tmp_path):
    exports = {flag: name for flag, name in EXPORTS.items() if (release.folder / name).exists()}
    flags = [word for flag, name in exports.items() for word in (flag, tmp_path / name)]
    if release.tied:  # only the plan that the release chose is allowed
        flags += ["--sites", "stations.csv"]
    ask_again(*flags)
    assert len(exports) >= 2
    for name in exports.values():
        assert_holds(read(tmp_path / name), read(release.folder / name), name)


def test_a_scored_list_is_still_written_so(fpp, tmp_path, monkeypatch):
    monkeypatch.chdir(FORMAT_2_FILES)
    line = "evaluate instance today.csv --walk 250 --radius 20 --decay 1 0.5 --only-open --availability 0.9"
    done = fpp(*line.split(), "--out", tmp_path / "today.json", "--geojson", tmp_path / "today.geojson")
    assert done.status == 0, done.err
    assert_same_result(read(tmp_path / "today.json"), read(FORMAT_2_FILES / "today.json"))
    assert_holds(read(tmp_path / "today.geojson"), read(FORMAT_2_FILES / "today.geojson"), "today.geojson")


@pytest.mark.parametrize("export", ["stations.geojson", "stations.csv"])
def test_an_export_scores_as_its_result_said(release, export):
    city, listed = fpp_core.load_instance(release.folder / "instance"), fpp_core.read_stations(release.folder / export)
    result = read(release.folder / "result.json")
    rule = {key: value for key, value in result["settings"].items() if key in ("walk_m", "radius_m", "decay")}
    (point,), said = fpp_core.evaluate(city, listed.stations, **rule).points, result["points"][0]
    assert sorted(point.stations) == sorted(said["stations"])
    assert (point.users, point.walk_m) == (said["users"], said["walk_m"])


def test_every_project_file_opens_whole(release):
    paths = list(release.folder.rglob("*.fpp"))
    assert len(paths) > 1
    for path in paths:
        saved = saved_again(path.read_bytes())
        assert_same_project(saved, path)
        assert_same_project(saved_again(saved), path)


def test_a_servers_folder_opens_whole(release, tmp_path, monkeypatch):
    shutil.copytree(release.folder / "data", tmp_path / "server", copy_function=shutil.copyfile)
    monkeypatch.setenv("FPP_DATA_DIR", str(tmp_path / "server"))
    work = servers_work(release.token)
    assert work.faults == []
    assert_same_project(work.project, next(release.folder.glob("data/*/project.fpp")))
    shelved = sorted(release.folder.glob("data/*/shelf/*.fpp"), reverse=True)
    assert shelved
    for (label, saved), path in zip(work.shelf, shelved, strict=True):
        assert label == path.with_suffix(".txt").read_text("utf-8")
        assert_same_project(saved, path)


def test_an_uploaded_map_keeps_its_extent(tmp_path, monkeypatch):
    folder, token = OURS["format-2"]
    shutil.copytree(folder / "data", tmp_path / "server", copy_function=shutil.copyfile)
    monkeypatch.setenv("FPP_DATA_DIR", str(tmp_path / "server"))
    assert offers_to_crop(token, rectangle(0, 0, 300, 300))
    assert not offers_to_crop(token, rectangle(5000, 0, 5300, 300))
