"""What quotas cost: the same target, solved without them."""

from fpp_core.base.errors import CancelledError
from fpp_core.base.progress import Watch
from fpp_core.base.promptly import promptly
from fpp_core.model.front import Point, best_for
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers.auto.probing import probers
from fpp_core.solvers.run import with_bound


def target_of(point: Point) -> Target | None:
    """What a point was solved for, if it says."""
    if point.allowed is None or point.limit_m is None:
        return None
    return Target(point.allowed, point.limit_m, point.allowed_moves)


def best_unbound(problem: Problem, point: Point, seed: int, watch: Watch) -> Point | None:
    """`problem` has no quotas, so `point`, which meets some, is an answer to it too. None on a stop."""
    target = target_of(point)
    if target is None or watch.stopped:
        return None

    def solve() -> Point:
        with probers(problem, [problem.tradeoff], seed, watch) as (prober,):
            prober.best(target)
            found = prober.points()
        bound = next((one.bound for one in found if one.bound), problem.instance.users)
        return with_bound(best_for([point, *found], target) or point, target, bound)

    try:
        best = promptly(solve, watch)
    except CancelledError:
        return None
    return None if watch.stopped else best
