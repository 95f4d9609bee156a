"""What quotas cost: the same target, solved without them."""

from fpp_core.base.errors import CancelledError
from fpp_core.base.progress import Watch
from fpp_core.base.promptly import promptly
from fpp_core.model.front import Point, best_under, target_of
from fpp_core.model.problem import Problem
from fpp_core.solvers.auto.probing import probers
from fpp_core.solvers.run import with_bound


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
        return with_bound(best_under(problem.rules(target), [point, *found]) or point, target, bound)

    try:
        best = promptly(solve, watch)
    except CancelledError:
        return None
    return None if watch.stopped else best
