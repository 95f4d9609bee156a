"""What quotas cost: the same target, solved without them."""

from fpp_core.base.errors import CancelledError
from fpp_core.base.progress import Watch
from fpp_core.base.promptly import promptly
from fpp_core.model.front import Point, best_under, target_of
from fpp_core.model.problem import Problem
from fpp_core.solvers.auto.probing import probers
from fpp_core.solvers.run import with_bound


def best_unbound(problem: Problem, point: Point, seed: int, watch: Watch) -> Point | None:
    """Return the best plan found for the point's own target in `problem`, which is the point's without its quotas.

    The point itself is an answer to that problem too, so the plan is never worse. Return None on a stop, or if the
    point names no target.
    """
    target = target_of(point)
    if target is None or watch.stopped:
        return None

    def solve() -> Point:
        with probers(problem, [problem.tradeoff], seed, watch) as (prober,):
            prober.best(target)
            found = prober.points()
        bound = next((plan.bound for plan in found if plan.bound), problem.instance.users)
        best = best_under(problem.rules(target), [point, *found]) or point
        return with_bound(best, target, bound)

    try:
        best = promptly(solve, watch)
    except CancelledError:
        return None
    return None if watch.stopped else best
