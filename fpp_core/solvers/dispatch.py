"""From a problem to a front, with any solver."""

import time

from fpp_core.base.compiled import announcing
from fpp_core.base.errors import CancelledError
from fpp_core.base.notes import doubt, in_words, left_out
from fpp_core.base.progress import Monitor, Watch
from fpp_core.base.promptly import promptly
from fpp_core.base.wording import count
from fpp_core.model.front import Front, Point, non_dominated
from fpp_core.model.problem import Problem
from fpp_core.solvers import highs
from fpp_core.solvers.contradictions import check_quotas
from fpp_core.solvers.options import Options
from fpp_core.solvers.registry import SOLVERS, check_offer
from fpp_core.solvers.remarks import error_for_no_points, remarks_on
from fpp_core.solvers.rough import rough_nodes
from fpp_core.solvers.run import Run
from fpp_core.solvers.workload import check_workload


def check_run(problem: Problem, options: Options) -> None:
    """Raise an error if the solver does not offer what is asked, or if the named values or the quotas cannot be met."""
    check_offer(options.solver, problem)
    check_quotas(problem, [problem.target(value) for value in sorted(options.at, reverse=True)])


def find_front(problem: Problem, options: Options, monitor: Monitor | None = None) -> Front:
    """Solve the problem, and return its front with all that the user should know about it.

    After a cancel or a time limit, the front holds the best points so far. A front without points is an error.
    """
    started = time.monotonic()
    check_run(problem, options)
    run = Run(problem, options, Watch(monitor, options.time_limit))
    try:
        found = promptly(lambda: _solve(run), run.watch)
    except CancelledError:
        found = _points_so_far(run)
    found = _without_broken(run, found)
    missed = [target for target in run.asked if run.best_for(found, target) is None]
    if run.asked and SOLVERS[options.solver].from_paper:  # they find their whole front, whatever is asked
        picks = [run.best_for(found, target) for target in run.asked]
        found = [point for point in picks if point]
    points = non_dominated(found, problem.tradeoff)
    if not points:
        raise error_for_no_points(run, missed)
    run.notes += remarks_on(run, points, missed)
    Watch(monitor).report(1, "Done")
    return Front(points, run.settings, in_words(run.notes), seconds=round(time.monotonic() - started, 3))


def _solve(run: Run) -> list[Point]:
    solver = SOLVERS[run.options.solver]
    if not solver.from_paper:
        highs.get_ready()
    with announcing(run.watch):
        check_workload(run)
        return solver.load()(run)


def _points_so_far(run: Run) -> list[Point]:
    """Return what a run has that was stopped in the middle of a step. After a time limit, a rough plan beats none."""
    if run.shown or run.watch.monitor.cancelled:
        return list(run.shown)
    cause = "The solver had no plan yet, so stations simply stand where most users live."
    run.notes.append(doubt(cause, "Allow more time for a good plan."))
    run.rough = True
    target = run.asked[0] if run.asked else run.top
    rough = run.best_for([run.point(rough_nodes(run, target), target.limit_m)], target)
    return [rough] if rough else []


def _without_broken(run: Run, found: list[Point]) -> list[Point]:
    """Return the points that keep to their rules, and note it if a solver has returned any other."""
    allowed = [point for point in found if run.is_allowed(point)]
    if broken := len(found) - len(allowed):
        run.notes.append(
            left_out(f"Left out: {count(broken, 'plan')} that broke a rule. That is a fault of the solver.")
        )
    return allowed
