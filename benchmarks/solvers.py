"""The solvers against their targets: whole processes, medians of five seeds, Markdown on standard output."""

import csv
import sys
from collections.abc import Callable
from statistics import median

from benchmarks import measure
from benchmarks.measure import DATA, FPP, REFERENCE, SCRATCH, Solved, row, run, solve, spread_of, table, target
from fpp_core.solvers.registry import SOLVERS

SEEDS = range(5)
CITIES = ("aachen", "vancouver")
HEADER = "Run", "Share of the best known", "Proved gap", "Seconds", "MiB"


def best_known() -> dict[tuple[str, int, float, float], float]:
    """By instance, stations, reach and longest walk."""
    with (DATA / "cases.csv").open() as file:
        return {
            (case["instance"], int(case["stations"]), float(case["reach_m"]), float(case["at_m"])): float(
                case["best_known"]
            )
            for case in csv.DictReader(file)
        }


def seeds(instance: object, stations: int, *flags: object, reach: float = 400, tradeoff: str = "") -> list[Solved]:
    return [solve(str(instance), stations, *flags, "--seed", seed, reach=reach, tradeoff=tradeoff) for seed in SEEDS]


def seconds(runs: list[Solved]) -> float:
    return median(one.process.seconds for one in runs)


def top_row(
    label: str,
    runs: list[Solved],
    known: float,
    share: float,
    most_s: float,
    most_mib: float = 1024,
    most_gap: float = 1,
) -> None:
    shares = [one.points[0]["users"] / known for one in runs]
    gap = median(1 - one.points[0]["users"] / one.points[0]["bound"] for one in runs)
    memory = max(one.process.mebibytes for one in runs)
    met = median(shares) >= share and seconds(runs) <= most_s and memory <= most_mib and gap <= most_gap
    target(f"{label}: {share:.1%} in {most_s:.3g} s and {most_mib:,.0f} MiB, gap at most {most_gap:.1%}", met)
    times = spread_of([one.process.seconds for one in runs], ".1f")
    row(label, spread_of(shares, ".2%"), f"{gap:.2%}", times, f"{memory:.0f}")


def top_points() -> None:
    known = best_known()
    table("One point", *HEADER)
    alone = {city: seeds(city, 100, "--at", 400) for city in CITIES}
    for city, runs in alone.items():
        top_row(f"`{city}`, 100 stations, `--at 400`", runs, known[city, 100, 400, 400], 0.998, 10, most_gap=0.015)
    grown = seeds("aachen", 50, "--at", 400, "--keep", DATA / "stations/aachen_carsharing.csv")
    top_row("`aachen`, 37 kept and 13 new", grown, 100_733, 0.998, 10)
    for (name, stations, reach, _), users in known.items():
        if name in ("manhattan", "san-francisco"):
            runs = seeds(name, stations, "--at", reach, "--time-limit", 30, reach=reach)
            top_row(f"`{name}`, {stations} stations", runs, users, 0.999, 30)
    run(sys.executable, REFERENCE / "tile.py", DATA / "instances/aachen", 10, SCRATCH / "ten")
    ten, users = seeds(SCRATCH / "ten", 1000, "--at", 400), 10 * known["aachen", 100, 400, 400]
    top_row("Ten Aachens, 1,000 stations", ten, users, 0.995, 12 * seconds(alone["aachen"]), 2048)


def fronts() -> None:
    for city in CITIES:
        cases = {
            at: users for (name, f, reach, at), users in best_known().items() if (name, f, reach) == (city, 100, 400)
        }
        default, named = seeds(city, 100), seeds(city, 100, "--at", *cases, "--time-limit", 120)
        evolved = seeds(city, 100, "--solver", "nsga2")
        header = "Longest walk", "Best known", "`nsga2`", "`auto`, default front", "`auto --at`", "Its users"
        table(f"`{city}`, 100 stations", *header)
        for at, users in cases.items():
            shares = [[one.best(100, at) / users for one in runs] for runs in (evolved, default, named)]
            wanted = 0.998 if at == 400 else 0.95 if at >= 375 else 0.85 if at >= 340 else 0
            met = median(shares[1]) >= wanted and median(shares[2]) >= 0.99
            cells = f"{median(shares[0]):.1%}", spread_of(shares[1], ".1%"), spread_of(shares[2], ".2%")
            row(f"{at:g} m", f"{users:,.0f}", *cells, f"{median(shares[2]) * users:,.0f}")
            target(f"{city} at {at:g} m: {wanted:.1%} on the default front, and 99% with --at", met)
        groups = evolved, default, named
        times = (spread_of([one.process.seconds for one in runs], ".1f") for runs in groups)
        row("Seconds", "", *times, "")
        target(f"{city}: nsga2 and the default front in 30 s", max(seconds(evolved), seconds(default)) <= 30)
        memory = [max(one.process.mebibytes for one in runs) for runs in groups]
        row("MiB", "", *(f"{size:.0f}" for size in memory), "")
        target(f"{city}: 1 GiB", max(memory) <= 1024)
        sizes = [median(len(one.points) for one in runs) for runs in groups]
        row("Points", "", *sizes, "")
        target(f"{city}: 20 points", sizes[1] >= 20)


def other_tradeoffs() -> None:
    plain = {(f, at): users for (name, f, reach, at), users in best_known().items() if name == "aachen" and at == reach}
    table("The other trade-offs on `aachen`", "Trade-off", "At", "Share of the best known", "Seconds")
    for tradeoff, cases in (
        ("walk-limit", {case[1]: case for case in plain if case[0] == 100}),
        ("stations", {float(case[0]): case for case in plain if case[1] == 400}),
    ):
        runs = seeds("aachen", 100, "--at", *cases, tradeoff=tradeoff)
        for value, case in cases.items():
            shares = [one.best(*case) / plain[case] for one in runs]
            met = median(shares) >= 0.997 and seconds(runs) <= 30
            row(f"`{tradeoff}`", f"{value:g}", spread_of(shares, ".2%"), f"{seconds(runs):.1f}")
            target(f"{tradeoff} at {value:g}: 99.7% in 30 s", met)


def against_spopt() -> None:
    table("`munich`, 10 stations, `--at 400`", "Solver", "Users", "Seconds")
    theirs = run(sys.executable, "-m", "benchmarks.spopt_mclp", DATA / "instances/munich", 10, 400)
    ours, proved = seeds("munich", 10, "--at", 400), solve("munich", 10, "--at", 400, "--solver", "exact")
    row("spopt's MCLP on HiGHS, one run", f"{float(theirs.said.split()[-1]):,.0f}", f"{theirs.seconds:.1f}")
    row("`exact`, one run", f"{proved.points[0]['users']:,.0f}", f"{proved.process.seconds:.1f}")
    users = [one.points[0]["users"] for one in ours]
    row("`auto`", spread_of(users, ",.0f"), f"{seconds(ours):.2f}")
    target(
        "munich: 99.9%, 15 times as fast as spopt",
        theirs.seconds >= 15 * seconds(ours) and median(users) >= 0.999 * 11_691,
    )


def short_runs() -> None:
    def report(label: str, seconds: float, mebibytes: float, most_s: float) -> None:
        row(label, f"{seconds:.1f}", f"{mebibytes:.0f}")
        target(f"{label}: {most_s:g} s and 1 GiB", seconds <= most_s and mebibytes <= 1024)

    table("Short runs", "Run", "Seconds", "MiB")
    for solver in (name for name in SOLVERS if "-" in name):
        one = solve("aachen", 100, "--solver", solver).process
        report(f"`{solver}`, `aachen`, 100 stations", one.seconds, one.mebibytes, 10)
    command = FPP, "solve", "sample", "--stations", 10, "--out", SCRATCH / "sample.json"
    runs = [run(*command, "--seed", seed) for seed in SEEDS]
    warm = median(one.seconds for one in runs)
    report("The sample's front", warm, runs[0].mebibytes, 3)
    cold = run(*command, NUMBA_CACHE_DIR=str(SCRATCH / "empty"))
    report("Compiling on first use", cold.seconds - warm, cold.mebibytes, 20)


PARTS: dict[str, Callable[[], None]] = {
    "short": short_runs,
    "spopt": against_spopt,
    "top": top_points,
    "tradeoffs": other_tradeoffs,
    "fronts": fronts,
}

if __name__ == "__main__":
    measure.main(__doc__, PARTS)
