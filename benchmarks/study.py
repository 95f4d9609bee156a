"""The equivalents of Tables 6 to 10 of Changaival et al. 2021, as Markdown on standard output."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import fpp_core
from benchmarks import measure
from benchmarks.measure import DATA, Solved, row, solve, spread_of, table
from fpp_core import Point
from fpp_core.model.metrics import objective_correlation, quality
from fpp_core.solvers.registry import SOLVERS

HEURISTICS = [name for name in SOLVERS if "-" in name]
REACH = {"block": 80, "munich": 400, "aachen": 400}
SEEDS = {"block": 30, "munich": 30, "aachen": 5}
TABLE_5 = {
    "block": ("--population-size", 20, "--crossover", 0.8, "--mutation", 0.01),
    "munich": ("--population-size", 50, "--crossover", 0.9),
    "aachen": ("--population-size", 100, "--crossover", 0.9),
}
EXTREMES = "Most users", "Its longest walk (m)", "Shortest longest walk (m)", "Its users"


@cache
def runs_of(instance: str, stations: int, solver: str) -> list[Solved]:
    if solver != "nsga2":
        return [solve(instance, stations, "--solver", solver, reach=REACH[instance])]

    def one(seed: int) -> Solved:
        flags = "--solver", solver, "--generations", 400, "--seed", seed, *TABLE_5[instance]
        return solve(instance, stations, *flags, reach=REACH[instance])

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(one, range(SEEDS[instance])))


def extremes(title: str, instance: str, stations: int, solvers: list[str]) -> None:
    table(f"{title}: `{instance}`, {stations} stations", "Solver", *EXTREMES)
    for solver in solvers:
        runs = runs_of(instance, stations, solver)
        figures = ((0, "users", ",.0f"), (0, "walk_m", ".1f"), (-1, "walk_m", ".1f"), (-1, "users", ",.0f"))
        row(f"`{solver}`", *(spread_of([r.points[end][key] for r in runs], style) for end, key, style in figures))


def front_of(solved: Solved) -> list[Point]:
    return [Point(tuple(point["stations"]), point["users"], point["walk_m"]) for point in solved.points]


def block() -> None:
    extremes("Table 6", "block", 4, ["exact", "nsga2", *HEURISTICS])
    reference = front_of(runs_of("block", 4, "exact")[0])
    users = fpp_core.load_instance(DATA / "instances/block").users
    table("Table 7: the fronts on `block`", "Solver", "Points", "IGD", "Spread", "Hypervolume")
    for solver in ("exact", "nsga2", "auto"):
        fronts = [front_of(one) for one in runs_of("block", 4, solver)]
        scores = [quality(front, reference, users, REACH["block"]) for front in fronts]
        spreads = [score.spread for score in scores if score.spread is not None]
        row(
            f"`{solver}`",
            spread_of([len(front) for front in fronts], "g"),
            spread_of([score.igd for score in scores], ".4f"),
            spread_of(spreads, ".3f") if spreads else "undefined",
            spread_of([score.hypervolume for score in scores], ".3f"),
        )


def munich() -> None:
    extremes("Table 8", "munich", 10, [*HEURISTICS, "nsga2"])


def aachen() -> None:
    solvers = [*HEURISTICS, "nsga2"]
    table("Table 9: time on `aachen`, 100 stations", "Solver", "Seconds, without start-up and reading")
    for solver in solvers:
        row(f"`{solver}`", spread_of([one.result["seconds"] for one in runs_of("aachen", 100, solver)], ".1f"))
    extremes("Table 10, simulation", "aachen", 100, solvers)
    extremes("Table 10, real world", "aachen", 37, solvers)
    stations = fpp_core.read_stations(DATA / "stations/aachen_carsharing.csv").stations
    (manual,) = fpp_core.evaluate(fpp_core.load_instance(DATA / "instances/aachen"), stations).points
    row("Manual allocation", f"{manual.users:,.0f}", manual.walk_m, manual.walk_m, f"{manual.users:,.0f}")


def correlation() -> None:
    table("Users against longest walk, over 1,000 random placements", "Instance", "Stations", "Pearson's r")
    for name, stations in (("block", 4), ("munich", 10), ("aachen", 100)):
        instance = fpp_core.load_instance(DATA / "instances" / name)
        found = objective_correlation(fpp_core.Problem(instance, stations, walk_m=REACH[name], radius_m=0), 1000)
        row(f"`{name}`", stations, "undefined" if found is None else f"{found:.2f}")


PARTS: dict[str, Callable[[], None]] = {part.__name__: part for part in (block, munich, aachen, correlation)}

if __name__ == "__main__":
    measure.main(__doc__, PARTS)
