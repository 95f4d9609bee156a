"""Moves, quotas and decay: whole processes, medians of three seeds, each result checked by the independent scorer."""

import csv
import json
from pathlib import Path
from statistics import median

from benchmarks import measure
from benchmarks.measure import DATA, FPP, SCRATCH, SEEDS, Solved, row, run, solve, spread_of, table, target


def gaps(one: Solved) -> list[float]:
    return [1 - point["users"] / point["bound"] for point in one.points]


def costs(runs: list[Solved]) -> tuple[float, float]:
    return median(one.process.seconds for one in runs), max(one.process.mebibytes for one in runs)


def cases() -> None:
    table("One point under rules", "Instance", "Stations", "Rule", "Share of the best known", "Proved gap", "Seconds")
    with (DATA / "rule-cases.csv").open() as file:
        listed = list(csv.DictReader(file))
    for case in listed:
        moves, rules = case["moves"], list[object]()
        rules += ["--against", DATA / case["today"]] if moves else []
        rules += ["--quotas", DATA / case["quotas"]] if case["quotas"] else []
        rules += ["--decay", *case["decay"].split()] if case["decay"] else []
        given = case["instance"], int(case["stations"]), "--at", moves or 400, "--seed"
        runs = [solve(*given, seed, tradeoff="moves" if moves else "", rules=rules) for seed in SEEDS]
        shares, gap = (
            [one.points[0]["users"] / float(case["best_known"]) for one in runs],
            median(gaps(one)[0] for one in runs),
        )
        rule, seconds = f"moves: {moves}" if moves else "three quotas" if case["quotas"] else "decay", costs(runs)[0]
        row(f"`{case['instance']}`", case["stations"], rule, spread_of(shares, ".2%"), f"{gap:.2%}", f"{seconds:.1f}")
        most_gap = 0 if moves and int(moves) <= 5 else 0.01
        met = median(shares) >= 0.999 and seconds <= 10 and gap <= most_gap
        target(f"{case['instance']}, {case['stations']}, {rule}: 99.9% in 10 s, gap {most_gap:.0%}", met)


def fronts() -> None:
    def report(label: str, runs: list[Solved], most_s: float, most_mib: float) -> None:
        (seconds, memory), widest = costs(runs), median(max(gaps(one)) for one in runs)
        row(
            label,
            spread_of([len(one.points) for one in runs], "g"),
            f"{widest:.2%}",
            f"{seconds:.1f}",
            f"{memory:,.0f}",
        )
        target(f"{label}: {most_s:g} s and {most_mib:,.0f} MiB", seconds <= most_s and memory <= most_mib)

    table("Fronts of moves", "Run", "Points", "Widest proved gap", "Seconds", "MiB")
    today = "--against", DATA / "stations/aachen_carsharing.csv"
    report(
        "`aachen`, all 37", [solve("aachen", 37, "--seed", s, tradeoff="moves", rules=today) for s in SEEDS], 15, 1024
    )
    berlin, today = SCRATCH / "berlin", ("--against", DATA / "stations/berlin_flinkster.csv")
    run(FPP, "build", DATA / "maps/berlin.osm.pbf", "--area", DATA / "maps/berlin.geojson", "--out", berlin)
    report("Berlin with Flinkster's stations, up to 30", [moved(berlin, today[1], seed) for seed in SEEDS], 60, 1536)


def moved(city: Path, listed: Path, seed: int) -> Solved:
    """Without the scorer, which cannot leave out the stations that lie outside the area."""
    out = SCRATCH / "moved.json"
    run(FPP, "evaluate", city, listed, "--out", out)
    stations = len(json.loads(out.read_bytes())["points"][0]["stations"])
    flags = "--tradeoff", "moves", "--against", listed, "--most-moves", 30, "--seed", seed
    process = run(FPP, "solve", city, "--stations", stations, *flags, "--out", out)
    return Solved(process, json.loads(out.read_bytes()))


if __name__ == "__main__":
    measure.main(__doc__, {"cases": cases, "fronts": fronts})
