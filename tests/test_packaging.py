import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import fpp_core

ROOT = Path(__file__).parents[1]
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64", "platform_release": "6.1.0-22-amd64"}


def listed(file):
    lines = (line.partition("#")[0].strip() for line in (ROOT / file).read_text("utf-8").splitlines())
    return [Requirement(line) for line in lines if line]


def applying(file, computer):
    return [entry for entry in listed(file) if not entry.marker or entry.marker.evaluate(computer)]


def ranges(computer):
    return {entry.name: entry.specifier for entry in applying("requirements.txt", computer)}


def pins(computer):
    return {entry.name: Version(str(entry.specifier).lstrip("=")) for entry in applying("constraints.txt", computer)}


@pytest.mark.parametrize("name", ["numba", "streamlit"])
def test_a_library_whose_private_parts_we_use_stops_at_the_tested_minor_version(name):
    tested = pins(LINUX)[name]
    assert tested in ranges(LINUX)[name]
    assert f"{tested.major}.{tested.minor + 1}" not in ranges(LINUX)[name]


def test_the_public_names_are_documented_and_stay():
    released = "FppError Front Instance Monitor Nsga2Settings Point Problem Station build evaluate load_instance "
    released += "read_population read_stations sample save_instance solve write_geojson write_result"
    assert set(released.split()) <= set(fpp_core.__all__)
    manual = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in fpp_core.__all__ if f"`{name}" not in manual] == []


def test_the_wheel_solves_where_it_cannot_write(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"fpp_app", "fpp_core"}
    for name in ("app.py", "pages/compare.py", "assets/map/map.js", ".streamlit/config.toml"):
        assert (site / "fpp_app/site" / name).is_file()
    assert (site / "fpp_core/exports/templates/report.html").is_file()
    for package in list(site.rglob("__init__.py")):  # unlike permissions, this stops root too
        package.with_name("__pycache__").touch()
    env = os.environ | {
        "PYTHONPATH": str(site),
        "XDG_CACHE_HOME": str(tmp_path / "home"),
        "HOME": str(tmp_path / "home"),
    }
    env.pop("NUMBA_CACHE_DIR", None)
    command = [Path(sys.executable).parent / "fpp", "solve", "sample", "--stations", "5", "--solver", "greedy-coverage"]
    first, second = (
        subprocess.run([*command, "--out", "r.json"], cwd=tmp_path, env=env, capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)
    assert list((tmp_path / "home").rglob("*.nbi"))
