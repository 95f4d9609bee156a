"""Writes the versions in pip's installation report to constraints.txt for pip, and to pyproject.toml for uv."""

import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
HEADING = "# The tested versions. Written by scripts/renew-constraints.\n"


@dataclass(frozen=True)
class Computers:
    """The computers for which some of the newest versions have no wheel, and the versions that they get instead."""

    marker: str
    opposite_marker: str  # markers have no `not`
    versions: dict[str, str]


INTEL_MACS = Computers(
    "sys_platform == 'darwin' and platform_machine == 'x86_64'",
    "sys_platform != 'darwin' or platform_machine != 'x86_64'",
    {"llvmlite": "0.45.1", "numba": "0.62.1", "numpy": "2.3.5", "rasterio": "1.4.3"},
)
# macOS 13 is Darwin 22. The release is compared as text, since pip can fail on reading that of Linux as a version.
APPLE_SILICON_ON_MACOS_13 = Computers(
    "sys_platform == 'darwin' and platform_machine == 'arm64' and '22.' in platform_release",
    "sys_platform != 'darwin' or platform_machine != 'arm64' or '22.' not in platform_release",
    {"geopandas": "1.1.4", "pyproj": "3.6.1", "rasterio": "1.4.1"},
)


@dataclass(frozen=True)
class Package:
    name: str
    version: str
    requires_python: str


def pins_of(package: Package) -> list[str]:
    """Returns the lines that give each computer the tested version of the package, or an older one with a wheel."""
    held_back = [group for group in (INTEL_MACS, APPLE_SILICON_ON_MACOS_13) if package.name in group.versions]
    conditions = [f"({group.opposite_marker})" for group in held_back]
    # A version that refuses some patch releases of a Python stays open on those. Otherwise uv would refuse everybody.
    for operator, python in re.findall(r"(>=|!=)\s*(3\.1\d\.[1-9]\d*)", package.requires_python):
        conditions.append(f"python_full_version {operator} '{python}'")
    tested = f"{package.name}=={package.version}"
    if conditions:
        tested += "; " + " and ".join(conditions)
    return [tested, *(f"{package.name}=={group.versions[package.name]}; {group.marker}" for group in held_back)]


def read_packages(report: Path) -> list[Package]:
    """Returns the packages that pip would install, apart from this project, in the order of their names."""
    packages = []
    for entry in json.loads(report.read_text("utf-8"))["install"]:
        if not entry["is_direct"]:
            metadata = entry["metadata"]
            name = re.sub(r"[_.]", "-", metadata["name"].lower())
            packages.append(Package(name, metadata["version"], metadata.get("requires_python", "")))
    return sorted(packages, key=lambda package: package.name)


def main() -> None:
    pins = [pin for package in read_packages(Path(sys.argv[1])) for pin in pins_of(package)]
    pyproject = ROOT / "pyproject.toml"
    settings, heading, _ = pyproject.read_text("utf-8").partition(HEADING)
    if not heading:
        sys.exit(f"pyproject.toml lacks the line after which the versions go. End [tool.uv] with:\n{HEADING}")
    items = "".join(f'    "{pin}",\n' for pin in pins)
    pyproject.write_text(f"{settings}{HEADING}constraint-dependencies = [\n{items}]\n", "utf-8")
    (ROOT / "constraints.txt").write_text(HEADING + "".join(f"{pin}\n" for pin in pins), "utf-8")


if __name__ == "__main__":
    main()
