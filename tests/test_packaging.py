import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.version import Version

import fpp_core

ROOT = Path(__file__).parents[1]
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64", "platform_release": "6.1.0-22-amd64"}
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64", "platform_release": "22.6.0"}
APPLE_SILICON_13 = {"sys_platform": "darwin", "platform_machine": "arm64", "platform_release": "22.6.0"}
APPLE_SILICON_14 = APPLE_SILICON_13 | {"platform_release": "23.0.0"}
WINDOWS = {"sys_platform": "win32", "platform_machine": "AMD64", "platform_release": "2022Server"}


def listed(file):
    lines = (line.partition("#")[0].strip() for line in (ROOT / file).read_text("utf-8").splitlines())
    return [Requirement(line) for line in lines if line]


def pins_for_uv(folder):
    settings = tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))
    return [Requirement(line) for line in settings["tool"]["uv"]["constraint-dependencies"]]


def applying(file, computer):
    computer = {"python_full_version": "3.12.9"} | computer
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


def test_uv_and_the_scripts_install_the_same_versions():
    assert pins_for_uv(ROOT) == listed("constraints.txt")


@pytest.mark.parametrize("computer", [LINUX, WINDOWS, INTEL_MAC, APPLE_SILICON_13, APPLE_SILICON_14])
def test_each_computer_gets_one_version_of_each_dependency_within_its_range(computer):
    names = [entry.name for entry in applying("constraints.txt", computer)]
    assert sorted(names) == sorted({entry.name for entry in listed("constraints.txt")})
    versions = pins(computer)
    assert [name for name, allowed in ranges(computer).items() if versions[name] not in allowed] == []


def test_only_the_macs_without_wheels_get_older_versions():
    assert pins(APPLE_SILICON_14) == pins(WINDOWS) == pins(LINUX)
    assert pins(APPLE_SILICON_13)["pyproj"] < Version("3.7")
    assert pins(INTEL_MAC)["rasterio"] < Version("1.4.4")


def test_uv_takes_a_python_with_wheels_and_pyenv_keeps_its_own():
    allowed = SpecifierSet((ROOT / ".python-versions").read_text("utf-8").splitlines()[-1])
    assert list(allowed.filter(["3.10.9", "3.11.9", "3.12.9", "3.13.9", "3.15.3"])) == ["3.11.9", "3.12.9"]
    assert not (ROOT / ".python-version").exists()


def test_renewed_versions_reach_both_files_and_leave_the_other_settings(tmp_path):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    installed = [
        {"is_direct": True, "metadata": {"name": "fleet-placement-planner", "version": "1.0.0"}},
        {"is_direct": False, "metadata": {"name": "soupsieve", "version": "9.1", "requires_python": ">=3.11.5"}},
        {"is_direct": False, "metadata": {"name": "Et_XmlFile", "version": "9.0", "requires_python": ">=3.8"}},
    ]
    (tmp_path / "report.json").write_text(json.dumps({"install": installed}))
    subprocess.run([sys.executable, "scripts/write_constraints.py", "report.json"], cwd=tmp_path, check=True)
    expected = [Requirement("et-xmlfile==9.0"), Requirement("soupsieve==9.1; python_full_version >= '3.11.5'")]
    assert pins_for_uv(tmp_path) == listed(tmp_path / "constraints.txt") == expected
    before, after = ((folder / "pyproject.toml").read_text("utf-8") for folder in (ROOT, tmp_path))
    assert after.partition("constraint-dependencies")[0] == before.partition("constraint-dependencies")[0]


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
