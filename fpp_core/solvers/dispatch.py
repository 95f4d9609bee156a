"""From a problem to a front, with any solver."""

import importlib
import time

from fpp_core.base.compiled import announcing
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.progress import Monitor, Watch
from fpp_core.base.promptly import promptly
from fpp_core.base.wording import count, listed
from fpp_core.model.front import Front, Point, non_dominated
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers import highs
from fpp_core.solvers.contradictions import check_quotas
from fpp_core.solvers.options import Options
from fpp_core.solvers.registry import SOLVERS, check_offer
from fpp_core.solvers.rough import rough_nodes
from fpp_core.solvers.run import Run


def check_run(problem: Problem, options: Options) -> None:
    check_offer(options.solver, problem)
    check_quotas(problem, [problem.target(value) for value in sorted(options.at, reverse=True)])


def find_front(problem: Problem, options: Options, monitor: Monitor | None = None) -> Front:
    started = time.monotonic()
    check_run(problem, options)
    run = Run(problem, options, Watch(monitor, options.time_limit))
    asked = run.asked
    try:
        found = promptly(lambda: _solve(run), run.watch)
    except CancelledError:
        found = _left_by(run)
    if broken := [point for point in found if not run.is_allowed(point)]:
        found = [point for point in found if point not in broken]
        run.notes.append(f"Left out: {count(len(broken), 'plan')} that broke a rule. That is a fault of the solver.")
    missed = [target for target in asked if run.best_for(found, target) is None]
    if asked and not SOLVERS[options.solver].ours:  # the paper's solvers find their whole front anyway
        found = [point for target in asked if (point := run.best_for(found, target))]
    points = non_dominated(found, problem.tradeoff)
    if not points:
        raise _nothing_found(run, missed)
    if missed:
        run.notes.append(f"No placement was found for {_named(problem, missed)}; left out.")
    run.notes += _remarks(run, points)
    Watch(monitor).report(1, "Done")
    return Front(points, run.settings, tuple(run.notes), round(time.monotonic() - started, 3))


def _solve(run: Run) -> list[Point]:
    solver = SOLVERS[run.options.solver]
    module, function = solver.function.split(":")
    if solver.ours:
        highs.get_ready()
    with announcing(run.watch):
        return getattr(importlib.import_module(f"fpp_core.solvers.{module}"), function)(run)


def _left_by(run: Run) -> list[Point]:
    """What there is of a run that was stopped in the middle of a step."""
    if run.shown or run.watch.monitor.cancelled:
        return list(run.shown)
    target = run.asked[0] if run.asked else run.top
    run.notes.append(
        "The solver had no plan yet, so stations simply stand where most users live. Allow more time for a good plan."
    )
    run.rough = True
    rough = run.best_for([run.point(rough_nodes(run, target), target.limit_m)], target)
    return [rough] if rough else []


def _named(problem: Problem, targets: list[Target]) -> str:
    values = listed([problem.describe(target) for target in targets])
    return values if problem.tradeoff in ("stations", "moves") else f"a walk of at most {values}"


def _nothing_found(run: Run, missed: list[Target]) -> FppError:
    if run.watch.monitor.cancelled:
        return CancelledError()
    if run.watch.stopped:
        return FppError("The time limit passed before any placement was found. Allow more time.")
    if missed:
        return FppError(f"No placement was found for {_named(run.problem, missed)}. Name larger values.")
    if run.problem.quotas:
        return FppError("No plan that meets the quotas reaches any user. Loosen a quota.")
    return FppError("The kept stations cover nobody, and no new one is allowed. Ask for more stations.")


def _remarks(run: Run, points: tuple[Point, ...]) -> list[str]:
    problem, top, remarks = run.problem, points[0], []
    if run.watch.stopped:
        cause = "Cancelled" if run.watch.monitor.cancelled else "The time limit was reached"
        remarks.append(f"{cause}: this is the best found so far.")
    elif len(top.stations) < (allowed := (run.asked[0] if run.asked else run.top).allowed):
        cause = (
            "no better one with more was found that meets the quotas"
            if problem.quotas
            else "the solver found no use for more"
        )
        remarks.append(
            f"The plan with most users opens {len(top.stations):,} of the {count(allowed, 'station')}: {cause}."
        )
    if problem.tradeoff == "moves" and not (run.asked or run.watch.stopped) and problem.quotas:
        fewest = min(point.moves or 0 for point in points)
        if fewest > problem.fewest_moves:
            remarks.append(f"The quotas need at least {count(fewest, 'move')}.")
    margin = problem.instance.about.max_walk_m
    if margin is not None and problem.reach_m > margin:
        remarks.append(
            f"Streets were kept up to {margin:g} m around the area, so longer detours outside it are unknown."
        )
    return remarks
