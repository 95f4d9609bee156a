"""From a problem to a front, with any solver."""

import importlib
import time
from dataclasses import asdict
from typing import Any

from fpp_core.base.compiled import announcing
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.progress import Monitor, Watch
from fpp_core.base.promptly import promptly
from fpp_core.base.wording import count, listed
from fpp_core.model.front import Front, FrontSettings, Point, best_for, non_dominated
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers import highs
from fpp_core.solvers.options import Options
from fpp_core.solvers.registry import SOLVERS, check_offer
from fpp_core.solvers.rough import rough_nodes
from fpp_core.solvers.run import Run


def check_run(problem: Problem, options: Options) -> None:
    check_offer(options.solver, problem.tradeoff)
    for value in options.at:
        problem.target(value)


def find_front(problem: Problem, options: Options, monitor: Monitor | None = None) -> Front:
    started = time.monotonic()
    check_run(problem, options)
    run = Run(problem, options, Watch(monitor, options.time_limit))
    asked = run.asked
    try:
        found = promptly(lambda: _solve(run), run.watch)
    except CancelledError:
        found = _left_by(run)
    points = non_dominated(found, problem.tradeoff)
    missed = [target for target in asked if best_for(points, target) is None]
    if asked:
        points = non_dominated(filter(None, (best_for(points, t) for t in asked)), problem.tradeoff)
    if not points:
        raise _nothing_found(run, missed)
    if missed:
        run.notes.append(f"No placement was found for {_named(problem, missed)}; left out.")
    run.notes += _remarks(run, points[0])
    Watch(monitor).report(1, "Done")
    return Front(points, _settings(run), tuple(run.notes), round(time.monotonic() - started, 3))


def _solve(run: Run) -> list[Point]:
    solver = SOLVERS[run.options.solver]
    module, function = solver.function.split(":")
    if solver.uses_highs:
        highs.get_ready()
    with announcing(run.watch):
        if not len(run.reach.demand):
            raise FppError(
                f"No home lies within {run.problem.reach_m:g} m of a place where a station may stand. "
                "Lengthen the walk, or allow more sites."
            )
        return getattr(importlib.import_module(f"fpp_core.solvers.{module}"), function)(run)


def _left_by(run: Run) -> list[Point]:
    """What there is of a run that was stopped in the middle of a step."""
    if run.shown or run.watch.monitor.cancelled:
        return list(run.shown)
    target = run.asked[0] if run.asked else run.top
    run.notes.append(
        "The solver had no plan yet, so stations simply stand where most users live. Allow more time for a good plan."
    )
    return [run.point(rough_nodes(run.problem, run.new_stations(target)), target.limit_m)]


def _named(problem: Problem, targets: list[Target]) -> str:
    if problem.tradeoff == "stations":
        return listed([count(target.allowed, "station") for target in targets])
    return "a walk of at most " + listed([f"{target.limit_m:g} m" for target in targets])


def _nothing_found(run: Run, missed: list[Target]) -> FppError:
    if run.watch.monitor.cancelled:
        return CancelledError()
    if run.watch.stopped:
        return FppError("The time limit passed before any placement was found. Allow more time.")
    if missed:
        return FppError(f"No placement was found for {_named(run.problem, missed)}. Name larger values.")
    return FppError("The kept stations cover nobody, and no new one is allowed. Ask for more stations.")


def _remarks(run: Run, top: Point) -> list[str]:
    problem, remarks = run.problem, []
    if run.watch.stopped:
        cause = "Cancelled" if run.watch.monitor.cancelled else "The time limit was reached"
        remarks.append(f"{cause}: this is the best found so far.")
    elif len(top.stations) < (run.asked[0] if run.asked else run.top).allowed:
        remarks.append(
            f"The plan with most users opens {len(top.stations):,} of the {count(problem.stations, 'station')}: "
            "the solver found no use for more."
        )
    margin = problem.instance.about.max_walk_m
    if margin is not None and problem.reach_m > margin:
        remarks.append(
            f"Streets were kept up to {margin:g} m around the area, so longer detours outside it are unknown."
        )
    return remarks


def _settings(run: Run) -> dict[str, Any]:
    problem = run.problem
    under = FrontSettings(
        stations=problem.stations,
        walk_m=problem.walk_m,
        radius_m=problem.radius_m,
        tradeoff=problem.tradeoff,
        keep=tuple(problem.keep),
        sites_limited=problem.sites is not None,
        stopped=run.watch.stopped,
    )
    return under.as_dict() | asdict(run.options)
