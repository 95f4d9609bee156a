"""What the kinds of site cost: in users, in the time to build a city, and in the size of a stored area."""

import resource
import statistics
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

from benchmarks import measure
from benchmarks.measure import BASELINE, DATA, FPP, SCRATCH, row, run, spread_of, table, target
from fpp_core import Problem, build, load_instance, solve
from fpp_core.model.site_kinds import ADVISED_KINDS
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.storage.projects import project_file

CHECKOUT = Path(__file__).parents[1]
BUILDS = 5  # of each map by each checkout, in turn, so that a busy moment slows both
MAPS = {
    "Aachen": (DATA / "maps/aachen.osm.pbf",),
    "Berlin": (DATA / "maps/berlin.osm.pbf", "--area", DATA / "maps/berlin.geojson"),
}


class Build(NamedTuple):
    """The time of one `fpp build`."""

    seconds: float
    cpu_seconds: float  # of all of its processes


def users_kept() -> None:
    """Compare the most users on side streets and in public car parks with the most on any candidate."""
    city = build(*MAPS["Aachen"])
    table("Side streets and car parks on Aachen", "Stations", "Users anywhere", "Users on these", "Kept")
    for stations in (37, 100):
        anywhere, advised = (
            solve(Problem(city, stations, site_kinds=kinds), at=[400]).points[0].users
            for kinds in (None, ADVISED_KINDS)
        )
        row(stations, f"{anywhere:,.0f}", f"{advised:,.0f}", f"{advised / anywhere:.1%}")
        target(f"Side streets and car parks keep 97% of the users of {stations} stations", advised >= 0.97 * anywhere)


def build_costs() -> None:
    """Compare this checkout's builds with those of the one in FPP_BASELINE, which knows no kinds."""
    checkouts = {"with kinds": CHECKOUT}
    if BASELINE:
        checkouts["without"] = Path(BASELINE).resolve()
    table("Building and storing", "Map", "Seconds", "CPU seconds", "Folder (MB)", "Project file (MB)")
    for city, arguments in MAPS.items():
        folders = {label: SCRATCH / f"{city} {label}" for label in checkouts}
        builds: dict[str, list[Build]] = {label: [] for label in checkouts}
        for _ in range(BUILDS):
            for label, checkout in checkouts.items():
                builds[label].append(_timed_build(checkout, *arguments, "--out", folders[label]))
        sizes = {label: _megabytes(folder) for label, folder in folders.items()}
        for label in checkouts:
            times = (spread_of(column, ".1f") for column in zip(*builds[label], strict=True))
            row(f"{city}, {label}", *times, *(f"{size:.1f}" for size in sizes[label]))
        if not BASELINE:
            continue
        for what, size, before in zip(("folder", "project"), sizes["with kinds"], sizes["without"], strict=True):
            target(f"{city}'s {what} is at most twice as large", size <= 2 * before)
        if city == "Berlin":
            now, before = (statistics.median(one.cpu_seconds for one in builds[label]) for label in checkouts)
            target("Building Berlin takes at most 15% more CPU time", now <= 1.15 * before)


def _timed_build(checkout: Path, *arguments: object) -> Build:
    before = _cpu_seconds_of_children()
    with chdir(checkout):  # or a child process would import the code in the current folder
        process = run(FPP, "build", *arguments, PYTHONPATH=str(checkout))
    return Build(process.seconds, _cpu_seconds_of_children() - before)


def _cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _megabytes(folder: Path) -> tuple[float, float]:
    """Return the size of an instance folder, and that of a new project on it."""
    project = project_file(Project(Scenario(load_instance(folder))))
    return sum(path.stat().st_size for path in folder.iterdir()) / 1e6, len(project) / 1e6


if __name__ == "__main__":
    measure.main(__doc__, {"users": users_kept, "build": build_costs})
