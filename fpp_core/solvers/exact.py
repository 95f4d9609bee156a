"""The true front by the ε-constraint method: solve, tighten the limit to just below the answer, repeat."""

from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.model.front import Point, best_for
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
            if not run.asked:
                waiting = _next_target(run, point)
        elif run.watch.stopped:
            waiting.append(target)
            break
    if unproved := sum(point.gap != 0 for point in points):
        run.notes.append(f"Not proved best: {count(unproved, 'point')}. The bound tells how far off.")
    if waiting:
        run.notes.append("The front is incomplete: the solver stopped before its last points.")
    return points


def _best(run: Run, target: Target) -> Point | None:
    cover = run.cover(target.limit_m)
    outcome = optimise(cover, run.new_stations(target), run.watch)
    placements = [] if outcome.sites is None else [cover.site_node[outcome.sites]]
    if not outcome.proved:  # HiGHS may have been stopped before it had anything good
        placements += [
            cover.site_node[greedy_cover(cover, run.new_stations(target), strand)] for strand in (True, False)
        ]
    points = [run.point(run.without_idle(nodes, target.limit_m), target.limit_m) for nodes in placements]
    best = best_for(points, target)
    return best and with_bound(best, target, cover.kept_users + outcome.bound)


def _next_target(run: Run, point: Point) -> list[Target]:
    if run.problem.tradeoff == "stations":
        fewer = len(point.stations) - 1
        return [Target(fewer, run.problem.reach_m)] if fewer >= max(1, len(run.problem.keep)) else []
    shorter = round(point.walk_m - JUST_BELOW_M, 3)
    return [Target(run.problem.stations, shorter)] if shorter >= 0 else []


def _share_done(run: Run, target: Target) -> float:
    if run.asked:
        return run.asked.index(target) / len(run.asked)
    return 1 - target.allowed / run.top.allowed * target.limit_m / run.top.limit_m
