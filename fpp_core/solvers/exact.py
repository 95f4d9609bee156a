"""The true front by the ε-constraint method: solve, tighten the limit to just below the answer, repeat."""

from fpp_core.base.errors import FppError
from fpp_core.base.notes import Kind, doubt, left_out
from fpp_core.base.wording import count
from fpp_core.model.front import Point, cost
from fpp_core.model.problem import Target
from fpp_core.solvers.covering.greedy import greedy_cover
from fpp_core.solvers.milp import optimise
from fpp_core.solvers.run import Run, with_bound

MOST_PAIRS = 400_000
CLEARLY_TOO_MANY = 10  # times as many, by the estimate
JUST_BELOW_M = 0.002  # past the millimetre of slack and the rounding of a walk


def solve(run: Run) -> list[Point]:
    """Prove the best placement for each named target; without any, for each point of the whole front."""
    _check_size(run)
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
        if not run.asked and (tighter := _next_target(run, target, point)):
            waiting.append(tighter)
    if unproved := sum(point.gap != 0 for point in points):
        run.notes.append(doubt(f"Not proved best: {count(unproved, 'point')}. The bound tells how far off."))
    if waiting:
        run.notes.append(left_out("The front is incomplete: the solver stopped before its last points."))
    return points


def _check_size(run: Run) -> None:
    """Refuse a problem with too many pairs. Where the estimate leaves no doubt, the walks are not measured first."""
    if run.size.pairs > CLEARLY_TOO_MANY * MOST_PAIRS:
        pairs = f"about {round(run.size.pairs, -3):,.0f}"
    elif len(run.reach.demand) > MOST_PAIRS:
        pairs = f"{len(run.reach.demand):,}"
    else:
        return
    raise FppError(
        f"This problem is too large for the solver exact: {pairs} pairs of a home and a site are in reach, "
        f"and it takes {MOST_PAIRS:,}.",
        "Use the solver auto, which also gives bounds.",
        Kind.OVER_LIMIT,
    )


def _best(run: Run, target: Target) -> Point | None:
    """Return the best placement found for a target, with its bound, or None if none was found that covers anyone."""
    cover = run.cover(target.limit_m)
    stations = run.new_stations(target)
    groups = run.grouping.at(target)
    outcome = optimise(cover, stations, groups, run.watch)
    placements = [outcome.sites]
    if not outcome.proved:  # HiGHS may have been stopped before it had anything good
        placements += [greedy_cover(cover, stations, groups, strand) for strand in (True, False)]
    tidied = (run.tidied(cover.site_node[sites], target) for sites in placements if sites is not None)
    best = run.best_for((run.point(nodes, target.limit_m) for nodes in tidied), target)
    if best is None:
        return None
    return with_bound(best, target, cover.kept_users + outcome.bound)


def _next_target(run: Run, target: Target, point: Point | None) -> Target | None:
    """Return the loosest target that can give a further point, after `target` gave `point`; None at the front's end."""
    problem = run.problem
    if not run.nested:  # every number of stations has quotas of its own, so none can be skipped
        value = target.allowed - 1.0
    elif point is None:
        return None
    elif problem.tradeoff in ("stations", "moves"):
        value = cost(point, problem.tradeoff) - 1
    else:
        value = round(point.walk_m - JUST_BELOW_M, 3)
    return problem.target(value) if value >= run.lowest_value else None


def _share_done(run: Run, target: Target) -> float:
    """Return how far the progress bar has come when the work on this target starts."""
    if run.asked:
        return run.asked.index(target) / len(run.asked)
    return 1 - run.problem.value_of(target) / (run.problem.value_of(run.top) or 1)
