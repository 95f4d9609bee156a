"""What follows a solve, at a large city's size: the cars and the report."""

import math
import time

import numpy as np

from benchmarks import measure
from benchmarks.measure import DATA, row, table, target
from fpp_core import build, read_stations
from fpp_core.exports.report import report_html
from fpp_core.model.stations import StationList
from fpp_core.plans.cars import Allocation, Fleet, split
from fpp_core.projects import solving
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.selections.selection import Selection
from fpp_core.solvers.options import Options


def large_fleet() -> None:
    table("Cars", "Work", "Seconds")
    fleet, users = Fleet(cars=10_000), np.random.default_rng(0).gamma(2, 150, 2000)
    started, offered = time.perf_counter(), fleet.offered(users)
    figures = Allocation(tuple(range(2000)), offered, split(offered, fleet, [math.inf] * 2000), fleet.peak).at
    seconds = time.perf_counter() - started
    row(f"{sum(at.cars for at in figures.values()):,} cars among {len(figures):,} stations", f"{seconds:.2f}")
    target("10,000 cars among 2,000 stations: 1 s", seconds < 1)


def large_report() -> None:
    table("The report", "Plan", "Seconds", "MB")
    city = build(DATA / "maps/berlin.osm.pbf")
    project = Project(
        Scenario(city, current=StationList(read_stations(DATA / "stations/berlin_flinkster.csv").stations))
    )
    project = project.configured(stations=305, fleet=Fleet(availability=0.9), options=Options("iterative-coverage"))
    selection, started = Selection(project, solving.solve(project.scenario)), time.perf_counter()
    megabytes, seconds = len(report_html(selection)) / 1e6, time.perf_counter() - started
    row(f"Berlin, {len(selection.new_sites)} new sites", f"{seconds:.1f}", f"{megabytes:.1f}")
    target("A report of 300 new sites: 15 s and 10 MB", seconds < 15 and megabytes < 10)


if __name__ == "__main__":
    measure.main(__doc__, {"fleet": large_fleet, "report": large_report})
