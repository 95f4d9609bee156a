"""The jobs that solve, match and compare solvers."""

from contextlib import suppress
from dataclasses import replace

from fpp_app.work import warmup
from fpp_app.work.job import Job
from fpp_app.work.tab import Tab
from fpp_core.base.compiled import ANNOUNCEMENT
from fpp_core.base.errors import CancelledError, FppError, StaleError
from fpp_core.base.progress import Watch
from fpp_core.plans.result import Result
from fpp_core.solvers.options import Options


def solve(tab: Tab, again: str | None = None) -> str:
    """Solve as the settings say, or ask a result's question again. Returns the id that the result will have."""

    def work(job: Job) -> None:
        _await_compiler(job)
        result = replace(project.solve(job.monitor), id=job.result_id)
        tab.change_work(lambda work: replace(work.added(result), shown=result.id))
        job.dispensable, job.solving = True, None
        if not job.monitor.cancelled and result.front.under.solver == "auto":
            _match(tab, result.id, job)

    with tab.live() as project:
        if again:
            project = project.asked_again(project.work.result(again))
        project.check()
        job = Job("Solving", work)
        job.solving = project
        tab.space.start(job)
    return job.result_id


def match_current(tab: Tab, result_id: str) -> None:
    job = Job("Comparing", lambda job: _match(tab, result_id, job))
    job.dispensable = True
    with tab.live() as project:
        project.work.result(result_id)
        tab.space.start(job)


def _match(tab: Tab, result_id: str, job: Job) -> None:
    job.title, job.done = "Matching your current stations with fewer stations and shorter walks", 0
    with suppress(StaleError):  # nobody waits for it once its result has gone
        with tab.live() as project:
            result = project.work.result(result_id)
        matches = project.match(result, Watch(job.monitor))
        with tab.live() as project:
            if matches and project.work.result(result_id).basis == result.basis:
                tab.change_work(lambda work: work.changed(result_id, matches=matches))


def try_solvers(tab: Tab, solvers: list[str]) -> None:
    def work(job: Job) -> None:
        _await_compiler(job)
        trials: list[Result] = []
        refusals = []
        for number, solver in enumerate(solvers):
            job.title, job.done = f"Running {solver} ({number + 1} of {len(solvers)})", 0
            options = replace(project.work.settings.options, solver=solver, at=())
            try:
                trials.append(replace(project.configured(options=options).solve(job.monitor), name=solver))
            except CancelledError:
                break
            except FppError as error:
                refusals.append(str(error))
            else:
                again = {trial.name for trial in trials}
                still = [t for t in project.work.trials if t.name not in again and _same_problem(t, trials[0])]
                tab.update(trials=(*trials, *still))
        if refusals:
            raise FppError(" ".join(dict.fromkeys(refusals)))

    with tab.live() as project:
        project = project.configured(tradeoff="longest-walk")
        project.problem()
        tab.space.start(Job("Comparing solvers", work))


def _same_problem(one: Result, other: Result) -> bool:
    first, second = (replace(r.basis, settings=replace(r.basis.settings, options=Options())) for r in (one, other))
    return first == second


def _await_compiler(job: Job) -> None:
    while not warmup.wait(0.2):
        Watch(job.monitor).step(0, ANNOUNCEMENT)
