"""The jobs that solve, match and compare solvers."""

from dataclasses import replace

from fpp_app.work import warmup
from fpp_app.work.job import Job
from fpp_app.work.workspace import Workspace
from fpp_core.base.compiled import ANNOUNCEMENT
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.progress import Watch
from fpp_core.plans.project import Project
from fpp_core.plans.result import Result
from fpp_core.plans.work import Work


def solve(space: Workspace) -> None:
    project = space.project
    project.check()

    def work(job: Job) -> None:
        _await_compiler(job)
        result = project.solve(job.monitor)
        result = replace(result, name=space.project.work.unused_name(result.name))
        space.change(lambda work: replace(work, results=(*work.results, result)))
        job.dispensable, job.solving = True, None
        if not job.monitor.cancelled and result.front.under.solver == "auto":
            _match(space, project, result, job)

    job = Job("Solving", work)
    job.solving = project.reach_m, project.work.settings.tradeoff
    space.start(job)


def match_current(space: Workspace, result: Result) -> None:
    project = space.project
    job = Job("Comparing", lambda job: _match(space, project, result, job))
    job.dispensable = True
    space.start(job)


def _match(space: Workspace, project: Project, result: Result, job: Job) -> None:
    job.title, job.done = "Matching your current stations with fewer stations and shorter walks", 0
    matches = project.match(result, Watch(job.monitor))

    def attach(work: Work) -> Work:
        results = (replace(r, matches=matches) if r.front is result.front else r for r in work.results)
        return replace(work, results=tuple(results))

    if matches:
        space.change(attach)


def try_solvers(space: Workspace, solvers: list[str]) -> None:
    project = space.project.configured(tradeoff="longest-walk")
    project.problem()

    def work(job: Job) -> None:
        _await_compiler(job)
        trials: list[Result] = []
        refusals = []
        for number, solver in enumerate(solvers):
            job.title, job.done = f"Running {solver} ({number + 1} of {len(solvers)})", 0
            try:
                options = replace(project.work.settings.options, solver=solver, at=())
                trial = project.configured(options=options).solve(job.monitor)
            except CancelledError:
                break
            except FppError as error:
                refusals.append(str(error))
                continue
            trials.append(replace(trial, name=solver))
            space.update(trials=tuple(trials))
        if refusals:
            raise FppError(" ".join(dict.fromkeys(refusals)))

    space.start(Job("Comparing solvers", work))


def _await_compiler(job: Job) -> None:
    while not warmup.wait(0.2):
        Watch(job.monitor).step(0, ANNOUNCEMENT)
