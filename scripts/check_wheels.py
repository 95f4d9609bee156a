"""Checks that all that `uv run` and the scripts would install has a wheel, for each system and Python."""

import os
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PYTHONS = ["3.11", "3.12", "3.13", "3.14"]
PATCH = 9  # some dependencies refuse the first patch releases of a Python
PLATFORM_SYSTEMS = {"darwin": "Darwin", "linux": "Linux", "win32": "Windows"}


@dataclass(frozen=True)
class System:
    name: str
    uv_platform: str
    sys_platform: str
    machine: str
    newest_python: str = PYTHONS[-1]
    macos: int | None = None

    def pythons(self) -> list[str]:
        """Returns the versions of Python for which the README promises wheels on this system."""
        return PYTHONS[: PYTHONS.index(self.newest_python) + 1]

    def markers(self, python: str) -> dict[str, str]:
        """Returns what the environment markers would read on this system."""
        return {
            "os_name": "nt" if self.sys_platform == "win32" else "posix",
            "platform_machine": self.machine,
            "platform_release": f"{self.macos + 9}.6.0" if self.macos else "",  # macOS 13 is Darwin 22
            "platform_system": PLATFORM_SYSTEMS[self.sys_platform],
            "python_full_version": f"{python}.{PATCH}",
            "python_version": python,
            "sys_platform": self.sys_platform,
        }


# A wheel for one macOS serves all later ones, so only the oldest that gets each set of versions is listed.
SYSTEMS = [
    System("Windows", "x86_64-pc-windows-msvc", "win32", "AMD64"),
    System("Linux on x86-64", "x86_64-manylinux_2_28", "linux", "x86_64"),
    System("Linux on ARM", "aarch64-manylinux_2_28", "linux", "aarch64"),
    System("macOS 13 on Intel", "x86_64-apple-darwin", "darwin", "x86_64", newest_python="3.13", macos=13),
    System("macOS 13 on Apple silicon", "aarch64-apple-darwin", "darwin", "arm64", newest_python="3.12", macos=13),
    System("macOS 14 on Apple silicon", "aarch64-apple-darwin", "darwin", "arm64", macos=14),
]


def uv(*arguments: str, given: str = "", env: dict[str, str] | None = None) -> str:
    """Runs uv in the project's folder and returns what it prints."""
    command = ["uv", "--quiet", *arguments]
    return subprocess.run(command, input=given, cwd=ROOT, env=env, text=True, capture_output=True, check=True).stdout


def applying(requirements: str, system: System, python: str) -> str:
    """Returns the lines that apply to the system. uv cannot be told another computer's `platform_release`."""
    lines = (line.partition("#")[0].strip() for line in requirements.splitlines())
    entries = [Requirement(line) for line in lines if line]
    kept = [entry for entry in entries if not entry.marker or entry.marker.evaluate(system.markers(python))]
    return "".join(f"{entry.name}{entry.specifier}\n" for entry in kept)


def resolve(requirements: str, system: System, python: str, *flags: str) -> str:
    """Returns the versions that the requirements lead to on the system."""
    env = dict(os.environ)
    if system.macos:
        env["MACOSX_DEPLOYMENT_TARGET"] = f"{system.macos}.0"
    target = ["--python-platform", system.uv_platform, "--python-version", f"{python}.{PATCH}"]
    target += ["--python", sys.executable]  # or uv may look for another to download
    wanted = applying(requirements, system, python)
    with tempfile.TemporaryDirectory() as elsewhere:  # in the project's folder, uv would add the project's constraints
        return uv("pip", "compile", "-", "--directory", elsewhere, *target, *flags, given=wanted, env=env)


def chosen_by_scripts(system: System, python: str) -> str:
    """Returns the versions that the scripts install, with all extras."""
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    requirements = (ROOT / "requirements.txt").read_text("utf-8")
    requirements += "".join(f"{entry}\n" for extra in extras.values() for entry in extra)
    with tempfile.TemporaryDirectory() as folder:
        constraints = Path(folder, "constraints.txt")
        constraints.write_text(applying((ROOT / "constraints.txt").read_text("utf-8"), system, python), "utf-8")
        return resolve(requirements, system, python, "--constraints", str(constraints))


def main() -> None:
    failed = False
    try:
        chosen_by_uv = uv("export", "--no-hashes", "--no-emit-project", "--python", sys.executable)
    except subprocess.CalledProcessError as error:
        sys.exit(f"uv cannot choose the versions.\n{error.stderr}")
    for system in SYSTEMS:
        for python in system.pythons():
            try:
                for chosen in (chosen_by_uv, chosen_by_scripts(system, python)):
                    resolve(chosen, system, python, "--only-binary", ":all:")
            except subprocess.CalledProcessError as error:
                print(f"{system.name}, Python {python}: not all there\n{error.stderr}")
                failed = True
            else:
                print(f"{system.name}, Python {python}: all there")
    if failed:
        sys.exit(
            "Name an older version for these computers in scripts/write_constraints.py, and renew the constraints."
        )


if __name__ == "__main__":
    main()
