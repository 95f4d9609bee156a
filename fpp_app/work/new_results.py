"""The jobs that solve, match and compare solvers."""

from dataclasses import replace

from fpp_app.work import warmup
from fpp_app.work.job import Job
from fpp_app.work.workspace import Workspace
from fpp_core.base.compiled import ANNOUNCEMENT
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count
from fpp_core.model.problem import Problem
from fpp_core.plans.project import Project, Result, Work
from fpp_core.solvers.dispatch import find_front
from fpp_core.solvers.matching import match
from fpp_core.solvers.registry import check_offer


def solve(space: Workspace) -> None:
    project = space.project
    problem, options = project.problem(), project.work.settings.options
    check_offer(options.solver, problem.tradeoff)
    for value in options.at:
        problem.target(value)

    def work(job: Job) -> None:
        _await_compiler(job)
        front = find_front(problem, options, job.monitor)
        front = replace(front, notes=(*project.allowed()[1], *front.notes))
        name = space.project.work.unused_name(_name(problem, options.solver))
        result = Result(name, front, project.stations_at(project.kept.names))
        space.change(lambda work: replace(work, results=(*work.results, result)))
        job.dispensable, job.solving = True, None
        if not job.monitor.cancelled and options.solver == "auto":
            _match(space, project, problem, result, job)

    job = Job("Solving", work)
    job.solving = problem.reach_m, problem.tradeoff
    space.start(job)


def match_current(space: Workspace, result: Result) -> None:
    project, under = space.project, result.front.under
    problem = Problem(
        project.instance,
        1,
        sites=project.allowed()[0],
        walk_m=under.walk_m,
        radius_m=under.radius_m,
        tradeoff=under.tradeoff,
    )
    job = Job("Comparing", lambda job: _match(space, project, problem, result, job))
    job.dispensable = True
    space.start(job)


def _match(space: Workspace, project: Project, problem: Problem, result: Result, job: Job) -> None:
    job.title, job.done = "Matching your current stations with fewer stations and shorter walks", 0
    matches = match(problem, project.current(problem.reach_m).nodes, result.front.points, 0, Watch(job.monitor))

    def attach(work: Work) -> Work:
        results = (replace(r, matches=matches) if r.front is result.front else r for r in work.results)
        return replace(work, results=tuple(results))

    if matches:
        space.change(attach)


def try_solvers(space: Workspace, solvers: list[str]) -> None:
    project = space.project
    problem, named = (replace(project.problem(), tradeoff="longest-walk"), project.stations_at(project.kept.names))

    def work(job: Job) -> None:
        _await_compiler(job)
        trials: list[Result] = []
        refusals = []
        for number, solver in enumerate(solvers):
            job.title, job.done = f"Running {solver} ({number + 1} of {len(solvers)})", 0
            try:
                front = find_front(problem, replace(project.work.settings.options, solver=solver, at=()), job.monitor)
            except CancelledError:
                break
            except FppError as error:
                refusals.append(str(error))
                continue
            trials.append(Result(solver, front, named))
            space.update(trials=tuple(trials))
        if refusals:
            raise FppError(" ".join(dict.fromkeys(refusals)))

    space.start(Job("Comparing solvers", work))


def _await_compiler(job: Job) -> None:
    while not warmup.wait(0.2):
        Watch(job.monitor).step(0, ANNOUNCEMENT)


def _name(problem: Problem, solver: str) -> str:
    parts = [
        count(problem.stations, "station"),
        f"{len(problem.keep)} kept" if problem.keep else "",
        f"{problem.walk_m:g} m",
        {"walk-limit": "by promised walk", "stations": "by count"}.get(problem.tradeoff, ""),
        solver if solver != "auto" else "",
    ]
    return ", ".join(filter(None, parts))
