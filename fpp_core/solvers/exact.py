"""The true front by the ε-constraint method: solve, tighten the limit to just below the answer, repeat."""

from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.model.front import Point, cost
from fpp_core.model.problem import Target
from fpp_core.solvers.covering.greedy import greedy_cover
from fpp_core.solvers.milp import optimise
from fpp_core.solvers.run import Run, with_bound

MOST_PAIRS = 400_000
JUST_BELOW_M = 0.002  # past the millimetre of slack and the rounding of a walk


def solve(run: Run) -> list[Point]:
    if (pairs := len(run.reach.demand)) > MOST_PAIRS:
        raise FppError(
            f"This problem is too large for the solver exact: {pairs:,} pairs of a home and a site are in "
            f"reach, and it takes {MOST_PAIRS:,}. Use the solver auto, which also gives bounds."
        )
    points: list[Point] = []
    waiting = list(run.asked or [run.top])
    while waiting and not (points and run.watch.stopped):
        target = waiting.pop(0)
        run.watch.report(_share_done(run, target), f"Proving point {len(points) + 1}")
        if point := _best(run, target):
            points.append(point)
            run.show(points)
        elif run.watch.stopped:
            waiting.append(target)
            break
        if not run.asked:
            waiting = _next_target(run, target, point)
    if unproved := sum(point.gap != 0 for point in points):
        run.notes.append(f"Not proved best: {count(unproved, 'point')}. The bound tells how far off.")
    if waiting:
        run.notes.append("The front is incomplete: the solver stopped before its last points.")
    return points


def _best(run: Run, target: Target) -> Point | None:
    cover, stations, groups = run.cover(target.limit_m), run.new_stations(target), run.grouping.at(target)
    outcome = optimise(cover, stations, groups, run.watch)
    placements = [outcome.sites]
    if not outcome.proved:  # HiGHS may have been stopped before it had anything good
        placements += [greedy_cover(cover, stations, groups, strand) for strand in (True, False)]
    nodes = (run.tidied(cover.site_node[sites], target) for sites in placements if sites is not None)
    best = run.best_for((run.point(placement, target.limit_m) for placement in nodes), target)
    return best and with_bound(best, target, cover.kept_users + outcome.bound)


def _next_target(run: Run, target: Target, point: Point | None) -> list[Target]:
    problem = run.problem
    if not run.nested:
        value, least = target.allowed - 1.0, max(1, len(problem.keep))
    elif point is None:
        return []
    elif problem.tradeoff in ("stations", "moves"):
        value = cost(point, problem.tradeoff) - 1
        least = problem.fewest_moves if problem.tradeoff == "moves" else max(1, len(problem.keep))
    else:
        value, least = round(point.walk_m - JUST_BELOW_M, 3), 0
    return [problem.target(value)] if value >= least else []


def _share_done(run: Run, target: Target) -> float:
    if run.asked:
        return run.asked.index(target) / len(run.asked)
    return 1 - run.problem.value_of(target) / (run.problem.value_of(run.top) or 1)
