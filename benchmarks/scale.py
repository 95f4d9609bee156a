"""Ten times the input should cost about ten times the time and memory; beyond a limit, a refusal should be quick."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import osmium

from benchmarks import measure
from benchmarks.measure import DATA, FPP, SCRATCH, Process, row, run, table

ID_STEP = 10**11
COPIES_A_ROW = 7
AACHEN_DEGREES = 0.125, 0.05


def tiled_map(copies: int) -> Path:
    """Aachen's extract side by side: about 25,000 homes and 47 km² a copy."""
    path = SCRATCH / f"{copies}.osm.pbf"
    if not path.exists():  # in a process of its own, or its memory would count as the next child's
        run(sys.executable, "-c", f"from benchmarks.scale import write_tiles; write_tiles({copies}, {str(path)!r})")
    return path


def write_tiles(copies: int, path: str) -> None:
    entries: Any = osmium.FileProcessor(DATA / "maps/aachen.osm.pbf", osmium.osm.NODE | osmium.osm.WAY)
    nodes, ways = [], []
    for entry in entries:
        if entry.is_node():
            nodes.append((entry.id, entry.lon, entry.lat))
        else:
            ways.append((entry.id, [node.ref for node in entry.nodes], dict(entry.tags)))
    with osmium.SimpleWriter(path) as writer:
        for copy in range(copies):
            east, north = copy % COPIES_A_ROW * AACHEN_DEGREES[0], copy // COPIES_A_ROW * AACHEN_DEGREES[1]
            for node, lon, lat in nodes:
                writer.add_node(osmium.osm.mutable.Node(id=node + copy * ID_STEP, location=(lon + east, lat + north)))
        for copy in range(copies):
            for way, members, tags in ways:
                moved = [node + copy * ID_STEP for node in members]
                writer.add_way(osmium.osm.mutable.Way(id=way + copy * ID_STEP, nodes=moved, tags=tags))


def station_list(rows: int) -> Path:
    path = SCRATCH / f"{rows}.csv"
    with path.open("w") as file:
        file.write("name;lat;lon\n")
        file.writelines(f"Station {n};50,{700_000 + n % 99_991};6,{n % 99_989:06}\n" for n in range(rows))
    return path


def grid(cells: int) -> Path:
    path, side = SCRATCH / f"grid{cells}.csv", round(cells**0.5)
    with path.open("w") as file:
        file.write("x;y;Einwohner\n")
        file.writelines(f"{4_040_050 + n % side * 100};{3_075_050 + n // side * 100};{n % 90}\n" for n in range(cells))
    return path


def built(copies: int) -> Process:
    return run(FPP, "build", tiled_map(copies), "--out", SCRATCH / f"built{copies}")


def solved(copies: int, *flags: object, status: int = 0) -> Process:
    folder, out = SCRATCH / f"built{copies}", SCRATCH / "result.json"
    return run(FPP, "solve", folder, "--stations", 30 * copies, *flags, "--out", out, status=status)


def census(cells: int) -> Process:
    return run(sys.executable, "-c", f"import fpp_core; fpp_core.read_population({str(grid(cells))!r}, crs='3035')")


def cost(process: Process) -> str:
    return f"{process.seconds:.1f} s, {process.mebibytes:,.0f} MiB"


def growth() -> None:
    table("Ten times the input", "Work", "Once", "Ten times", "Time", "Memory")
    works: dict[str, Callable[[int], Process]] = {
        "Building a map, from 25,000 homes": built,
        "`auto --at 400` on it, from 30 stations": lambda times: solved(times, "--at", 400),
        "A station list, from 10,000 rows": lambda times: run(FPP, "stations", station_list(10_000 * times)),
        "A population grid, from 30,000 cells": lambda times: census(30_000 * times),
    }
    for label, work in works.items():
        once, ten = work(1), work(10)
        row(
            label,
            cost(once),
            cost(ten),
            f"× {ten.seconds / once.seconds:.1f}",
            f"× {ten.mebibytes / once.mebibytes:.1f}",
        )
    table("Beyond a limit", "Input", "Refused after")
    ring = [[5, 50], [8, 50], [8, 52], [5, 50]]
    (SCRATCH / "area.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    area = "--area", SCRATCH / "area.json", "--out", SCRATCH / "none"
    row("An area of 23,000 km²", cost(run(FPP, "build", tiled_map(1), *area, status=2)))
    row("A list of 2,000,000 rows", cost(run(FPP, "stations", station_list(2_000_000), status=2)))
    row("A walk of 5 km among 250,000 homes", cost(solved(10, "--walk", 5000, status=2)))


def metropolis() -> None:
    table("A metropolis: 42 copies of Aachen's extract", "Work", "Cost")
    process = built(42)
    row("Building " + process.said.splitlines()[-1].partition(": ")[2].rstrip("."), cost(process))
    row("`auto --at 400`, 1,260 stations", cost(solved(42, "--at", 400)))


if __name__ == "__main__":
    measure.main(__doc__, {"growth": growth, "metropolis": metropolis})
