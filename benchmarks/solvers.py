"""The solvers against their targets: whole processes, medians of several seeds, Markdown on standard output."""

import csv
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import mean, median
from typing import Any

from benchmarks import measure
from benchmarks.measure import (
    BASELINE,
    DATA,
    FPP,
    REFERENCE,
    SCRATCH,
    SEEDS,
    Solved,
    baseline_env,
    row,
    run,
    solve,
    spread_of,
    table,
    target,
)
from fpp_core.solvers.registry import SOLVERS

CITIES = ("aachen", "vancouver")
THOROUGH_S, GLANCE_S, PROOF_S = 60, 8, 15
HEADER = "Run", "Share of the best known", "Proved gap", "Seconds", "MiB"


def all_cases() -> list[dict[str, str]]:
    with (DATA / "cases.csv").open() as file:
        return list(csv.DictReader(file))


def best_known() -> dict[tuple[str, int, float, float], float]:
    """By instance, stations, reach and longest walk."""
    return {
        (case["instance"], int(case["stations"]), float(case["reach_m"]), float(case["at_m"])): float(
            case["best_known"]
        )
        for case in all_cases()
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
    for city in CITIES:
        runs = seeds(city, 100, "--at", 400)
        top_row(f"`{city}`, 100 stations, `--at 400`", runs, known[city, 100, 400, 400], 0.998, 10, most_gap=0.015)
    whole = seeds("munich-city", 300, "--at", 400)
    top_row("`munich-city`, 300 stations, `--at 400`", whole, known["munich-city", 300, 400, 400], 0.998, 10)
    grown = seeds("aachen", 50, "--at", 400, "--keep", DATA / "stations/aachen_carsharing.csv")
    top_row("`aachen`, 37 kept and 13 new", grown, 100_733, 0.998, 10)
    for (name, stations, reach, _), users in known.items():
        if name in ("manhattan", "san-francisco") and stations in (50, 80):
            runs = seeds(name, stations, "--at", reach, "--time-limit", 30, reach=reach)
            top_row(f"`{name}`, {stations} stations", runs, users, 0.999, 30)


def many_aachens() -> None:
    table("Copies of Aachen", *HEADER)
    known, one = best_known(), seeds("aachen", 100, "--at", 400)
    run(sys.executable, REFERENCE / "tile.py", DATA / "instances/aachen", 10, SCRATCH / "ten")
    ten, users = seeds(SCRATCH / "ten", 1000, "--at", 400), 10 * known["aachen", 100, 400, 400]
    top_row("Ten Aachens, 1,000 stations", ten, users, 0.995, 12 * seconds(one), 2048)
    run(sys.executable, REFERENCE / "tile.py", DATA / "instances/aachen", 42, SCRATCH / "many")
    users = 42 * solve("aachen", 30, "--at", 400).points[0]["users"]  # what an even split reaches
    top_row("42 Aachens, 1,260 stations", seeds(SCRATCH / "many", 1260, "--at", 400), users, 0, 150, 3072, 0.015)


def cases_of(city: str, stations: int) -> dict[float, float]:
    return {case[3]: users for case, users in best_known().items() if case[:3] == (city, stations, 400)}


def costs_of(runs: list[Solved]) -> tuple[str, str, str]:
    """Seconds, memory and points."""
    times, sizes = [one.process.seconds for one in runs], [len(one.points) for one in runs]
    return spread_of(times, ".1f"), f"{max(one.process.mebibytes for one in runs):,.0f}", spread_of(sizes, "g")


def default_fronts() -> None:
    """Hold each city's front to its floors, which are the shares wanted from each walk up, and to its time."""
    for city, stations, floors, share_of_time in (
        ("munich-city", 300, {400: 0.998, 375: 0.97, 350: 0.9}, 0.6),
        *((city, 100, {400: 0.998, 340: 0.95, 300: 0.9}, 0.75) for city in CITIES),
    ):
        runs, older = [], []
        for seed in SEEDS:  # in turn, so that a busy moment slows both
            runs.append(solve(city, stations, "--seed", seed))
            if BASELINE:
                older.append(solve(city, stations, "--seed", seed, env=baseline_env()))
        columns = {"`auto`": runs}
        if city in CITIES:
            columns["`nsga2`"] = seeds(city, stations, "--solver", "nsga2")
        if older:
            columns["The baseline"] = older
            met = seconds(runs) <= share_of_time * seconds(older)
            target(f"{city}: {share_of_time:.0%} of the baseline's time", met)
        table(f"`{city}`, {stations} stations: the default front", "Longest walk", "Best known", *columns)
        for at, users in cases_of(city, stations).items():
            shares = [[one.best(stations, at) / users for one in group] for group in columns.values()]
            row(f"{at:g} m", f"{users:,.0f}", *(spread_of(group, ".1%") for group in shares))
            wanted = max((floor for walk, floor in floors.items() if at >= walk), default=0)
            target(f"{city} at {at:g} m: {wanted:.1%} on the default front", median(shares[0]) >= wanted)
        for label, *cells in zip(("Seconds", "MiB", "Points"), *map(costs_of, columns.values()), strict=True):
            row(label, "", *cells)
        small = max(one.process.mebibytes for one in runs) <= 1024
        target(f"{city}: 12 to 20 points in 1 GiB", small and 12 <= median(len(one.points) for one in runs) <= 20)


def low_ends() -> None:
    """Compare the lowest points of fronts on built maps with what a search for just those walks finds."""
    table("The lowest points against `--at`", "Map", "Stations", "Points compared", "Lowest walk (m)", "Worst share")
    for name, stations, compared in ("aachen", 37, 4), ("berlin", 300, 2):
        run(FPP, "build", DATA / f"maps/{name}.osm.pbf", "--out", SCRATCH / name)
        worst, lowest_m = [], []
        for seed in SEEDS:
            lowest = solve(SCRATCH / name, stations, "--seed", seed).points[-compared:]
            named = solve(SCRATCH / name, stations, "--seed", seed, "--at", *(point["limit_m"] for point in lowest))
            worst.append(min(point["users"] / max(1, named.best(stations, point["limit_m"])) for point in lowest))
            lowest_m.append(lowest[-1]["walk_m"])
        row(name.title(), stations, compared, spread_of(lowest_m, ".0f"), spread_of(worst, ".1%"))
        target(f"{name}: no point below 85% of what --at finds", min(worst) >= 0.85)


def sample_proofs() -> None:
    """Give `exact` each point of the sample's front, and tell how many it proves and how far `auto` is from those."""
    run(sys.executable, "-c", f"import fpp_core as f; f.save_instance(f.sample(), {str(SCRATCH / 'sample')!r})")
    points = solve(SCRATCH / "sample", 10).points

    def exact(point: dict[str, Any]) -> Solved:
        return solve(SCRATCH / "sample", 10, "--solver", "exact", "--at", point["limit_m"], "--time-limit", PROOF_S)

    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(exact, points))
    shares = [
        point["users"] / answer.points[0]["users"]
        for point, answer in zip(points, answers, strict=True)
        if is_proved(answer.points[0])
    ]
    table("The sample's front, 10 stations", "What", "Figure")
    row("Points", len(points))
    row("Proved by `auto`", sum(map(is_proved, points)))
    row(f"Proved by `exact` within {PROOF_S} s each", len(shares))
    row("Of those, `auto` has the optimum of", sum(share > 1 - 1e-6 for share in shares))
    row("Its mean and worst share of them", f"{mean(shares):.1%}, {min(shares):.1%}")
    row("Seconds that `exact` took for all", f"{sum(answer.result['seconds'] for answer in answers):.0f}")


def is_proved(point: dict[str, Any]) -> bool:
    return bool(point["bound"] == point["users"])


def named_walks() -> None:
    for city in CITIES:
        cases = cases_of(city, 100)
        runs = seeds(city, 100, "--at", *cases, "--time-limit", 120)
        table(f"`{city}`, 100 stations: every walk named with `--at`", "Longest walk", "Share of the best known")
        for at, users in cases.items():
            row(f"{at:g} m", spread_of(shares := [one.best(100, at) / users for one in runs], ".2%"))
            target(f"{city} at {at:g} m: 99% with --at", median(shares) >= 0.99)
        row("Seconds", costs_of(runs)[0])


def station_counts() -> None:
    table("`munich-city`, `--tradeoff stations`", "Stations", "Widest proved gap", "Seconds", "MiB", "Points")
    runs = seeds("munich-city", 300, tradeoff="stations")
    gaps = [max(1 - point["users"] / point["bound"] for point in one.points) for one in runs]
    row("1 to 300", spread_of(gaps, ".2%"), *costs_of(runs))
    target("munich-city by stations: 25 s, every gap within 1%", seconds(runs) <= 25 and median(gaps) <= 0.01)


def published() -> None:
    def found(case: dict[str, str], seed: int) -> float:
        """A longer limit only adds rounds to the same search, so a run that has the published value need not go on."""
        for limit in GLANCE_S, THOROUGH_S:
            flags = "--at", case["reach_m"], "--effort", "thorough", "--time-limit", limit, "--seed", seed
            solved = solve(case["instance"], int(case["stations"]), *flags, reach=float(case["reach_m"]))
            if solved.points[0]["users"] >= float(case["best_known"]):
                break
        return float(solved.points[0]["users"])

    table(f"`--effort thorough --time-limit {THOROUGH_S}`", "Instance", "Stations", "Published", "Ours, less that")
    shares = []
    for case in (case for case in all_cases() if case["instance"] in ("manhattan", "san-francisco")):
        known = float(case["best_known"])
        ahead = [found(case, seed) - known for seed in SEEDS]
        row(f"`{case['instance']}`", case["stations"], f"{known:,.0f}", spread_of(ahead, ",.0f"))
        shares.append(1 + median(ahead) / known)
    met = mean(shares) >= 0.9998 and min(shares) >= 0.9993 and 2 * sum(share >= 1 for share in shares) >= len(shares)
    target("Published values: mean 99.98%, none below 99.93%, half matched", met)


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
    "fronts": default_fronts,
    "low": low_ends,
    "sample": sample_proofs,
    "named": named_walks,
    "counts": station_counts,
    "published": published,
    "copies": many_aachens,
}

if __name__ == "__main__":
    measure.main(__doc__, PARTS)
