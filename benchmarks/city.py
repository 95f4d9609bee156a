"""Each solver on one map file, or on the built-in sample. It needs no reference data."""

import argparse
import json
from pathlib import Path

from benchmarks.measure import FPP, SCRATCH, Solved, compile_first, row, run, spread_of, table
from fpp_core import load_instance, sample
from fpp_core.projects.scenario import Scenario

RUNS = {
    "`auto --at 400`": ("--at", 400),
    "`auto`": (),
    "`auto --tradeoff walk-limit`": ("--tradeoff", "walk-limit"),
    "`auto --tradeoff stations`": ("--tradeoff", "stations"),
    "`nsga2`": ("--solver", "nsga2"),
    "`iterative-coverage`": ("--solver", "iterative-coverage"),
    "`greedy-coverage`": ("--solver", "greedy-coverage"),
}


def solved(instance: Path | str, stations: int, *flags: object) -> Solved:
    out = SCRATCH / "result.json"
    process = run(FPP, "solve", instance, "--stations", stations, "--out", out, *flags)
    return Solved(process, json.loads(out.read_bytes()))


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("map", nargs="?", type=Path, help="an OpenStreetMap extract (default: the sample)")
    parser.add_argument("--stations", type=int, help="default: the number that the app suggests")
    parser.add_argument("--seeds", type=int, choices=range(1, 101), default=3, metavar="N", help="default: 3")
    given = parser.parse_args()
    folder = SCRATCH / "city" if given.map else "sample"
    if given.map:
        built = run(FPP, "build", given.map, "--out", folder)
        print(f"Built in {built.seconds:.1f} s and {built.mebibytes:,.0f} MiB.")
    compile_first()
    city = load_instance(folder) if given.map else sample()
    stations = given.stations or Scenario(city).stations
    title = f"{city.about.name}: {city.home_count:,} homes, {city.users:,.0f} users, {stations:,} stations"
    table(title, "Run", "Most users", "Proved gap", "Users at a longest walk of 375 m", "Points", "Seconds", "MiB")
    for label, flags in RUNS.items():
        runs = [solved(folder, stations, *flags, "--seed", seed) for seed in range(given.seeds)]
        tops = [one.points[0] for one in runs]
        gaps = [1 - top["users"] / top["bound"] for top in tops if top["bound"]]
        shorter = [one.best(stations, 375) for one in runs]
        row(
            label,
            spread_of([top["users"] for top in tops], ",.0f"),
            spread_of(gaps, ".2%") if gaps else "none",
            spread_of(shorter, ",.0f") if any(shorter) else "no such point",
            spread_of([len(one.points) for one in runs], "g"),
            spread_of([one.process.seconds for one in runs], ".1f"),
            f"{max(one.process.mebibytes for one in runs):,.0f}",
        )


if __name__ == "__main__":
    main()
