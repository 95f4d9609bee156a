"""Sharing a large fleet among many stations."""

import math
import time

import numpy as np

from benchmarks import measure
from benchmarks.measure import row, table, target
from fpp_core.plans.cars import Allocation, Fleet, split


def large_fleet() -> None:
    table("Cars", "Work", "Seconds")
    fleet, users = Fleet(cars=10_000), np.random.default_rng(0).gamma(2, 150, 2000)
    started, offered = time.perf_counter(), fleet.offered(users)
    figures = Allocation(tuple(range(2000)), offered, split(offered, fleet, [math.inf] * 2000), fleet.peak).at
    seconds = time.perf_counter() - started
    row(f"{sum(at.cars for at in figures.values()):,} cars among {len(figures):,} stations", f"{seconds:.2f}")
    target("10,000 cars among 2,000 stations: 1 s", seconds < 1)


if __name__ == "__main__":
    measure.main(__doc__, {"fleet": large_fleet})
