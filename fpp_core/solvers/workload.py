"""Estimates the memory and the time of a solve from a sample of its sites, and refuses one that is too large.

Both follow from the number of pairs of a site and a demand, which grows with the square of the reach and with the
bands of a decay. The rates below were fitted to runs with 1 to 170 million pairs; docs/limits.md has some.
"""

from dataclasses import replace

from fpp_core.base import limits
from fpp_core.base.wording import count
from fpp_core.solvers.run import Run

BYTES_A_PAIR = 12  # in a table of walks
BYTES_A_PAIR_IN_USE = 24  # on top of that, while the table is made or a target is searched

CORES = 2
SECONDS_A_NODE = 0.08e-6  # that the search for the walks passes
SECONDS_A_PAIR = 0.05e-6  # to set up and bound one target
SECONDS_AN_ITERATION = 1e-6  # of the annealer, and
SECONDS_A_MOVED_PAIR = 0.01e-6  # for each demand of the site that moves

# What `auto` typically does. Its own budgets are in auto/front.py, and depend on what it finds on the way.
TARGETS_OF_A_FRONT = 18
ITERATIONS_OF_A_FRONT, ITERATIONS_OF_A_NAMED_POINT = 35_000, 30_000  # for each station

FEWER_BANDS = "Fewer bands help too."


def check_workload(run: Run) -> None:
    """Raise an error if the run would take too much memory; or too long, unless it has a time limit."""
    problem = run.problem
    subject = f"a walk of {problem.walk_m:,.0f} m"
    memory, time = limits.SOLVE_MEMORY, limits.SOLVE_TIME
    if run.size.banded_pairs > run.size.pairs:
        subject += f" with {count(len(problem.decay), 'band')} of decay"
        memory = replace(memory, remedy=f"{memory.remedy} {FEWER_BANDS}")
        time = replace(time, remedy=f"{time.remedy} {FEWER_BANDS}")

    megabytes = estimated_bytes(run) / limits.MB
    memory.check(megabytes, f"At about {round(megabytes, -2):,.0f} MB, {subject} in this area")

    if run.options.solver == "auto" and run.options.time_limit is None:
        minutes = estimated_seconds(run) / 60
        stations = count(problem.stations, "station")
        time.check(minutes, f"At about {count(minutes, 'minute')}, placing {stations} for {subject}")


def estimated_bytes(run: Run) -> float:
    """Return the most memory that the run's tables will take at one time."""
    for_one_target = BYTES_A_PAIR_IN_USE * run.size.banded_pairs
    if run.problem.bands:  # each target gets a table of its own
        for_one_target += BYTES_A_PAIR * run.size.banded_pairs
    walks_side_by_side = run.options.solver == "auto" and _varies_the_walk(run) and not run.asked
    return BYTES_A_PAIR * run.size.pairs + for_one_target * (CORES if walks_side_by_side else 1)


def estimated_seconds(run: Run) -> float:
    """Return roughly how long `auto` will take. A large city outgrows the processor's cache, and takes longer."""
    instance = run.problem.instance
    demands = max(1, len(instance.demands[0]))
    measuring = SECONDS_A_NODE * run.size.pairs * len(instance.nodes.id) / demands
    setting_up = SECONDS_A_PAIR * run.size.banded_pairs * (len(run.asked) or TARGETS_OF_A_FRONT)

    iterations = 0.0
    for target in run.asked or [run.top]:
        stations = min(run.new_stations(target), demands, len(run.site_nodes))
        usual = ITERATIONS_OF_A_NAMED_POINT if run.asked else ITERATIONS_OF_A_FRONT
        iterations += stations * usual * run.work_a_station(target)
    pairs_a_site = run.size.banded_pairs / len(run.site_nodes)
    annealing = iterations * (SECONDS_AN_ITERATION + SECONDS_A_MOVED_PAIR * pairs_a_site)
    return (measuring + setting_up + annealing) / CORES


def _varies_the_walk(run: Run) -> bool:
    return run.problem.tradeoff in ("longest-walk", "walk-limit")
