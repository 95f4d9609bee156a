"""The jobs that solve, match and compare solvers."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fpp_app.work import warmup
from fpp_app.work.growing_result import GrowingResult
from fpp_app.work.job import Job
from fpp_app.work.tab import Tab
from fpp_app.work.turns import turn
from fpp_core.base.compiled import ANNOUNCEMENT
from fpp_core.base.errors import CancelledError, FppError, StaleError
from fpp_core.base.progress import Watch
from fpp_core.model.decay import NO_DECAY
from fpp_core.model.front import Point
from fpp_core.plans.cars import Fleet
from fpp_core.projects import questions, solving
from fpp_core.projects.project import Project
from fpp_core.projects.result import Result
from fpp_core.solvers.options import Options


def solve(tab: Tab, again: str | None = None, keep_busy: bool = False) -> str:
    """Solve as the settings say, or ask a result's question again. Returns the id that the result will have."""

    def work(job: Job) -> None:
        _await_compiler(job)
        with turn(project.instance.home_count, job):
            growing = GrowingResult(tab, project, job)
            job.monitor.on_front = growing.offer
            growing.store(result := solving.solve(project.scenario, job.monitor))
        job.dispensable, job.solving, job.monitor.on_front = True, False, None
        if any(quota.binds for quota in project.scenario.quotas):
            _price_quotas(tab, job.result_id, result.front.points[0], job)

    with tab.live() as project:
        if again:
            project = replace(project, scenario=questions.asked_again(project.result(again).scenario, project.scenario))
        if keep_busy:
            project = replace(project, scenario=questions.keeping_the_busy(project.scenario))
        solving.check_solvable(project.scenario)
        job = Job("Solving", work)
        job.solving = True
        tab.space.start(job)
        if keep_busy:  # so that Solve shows them locked too
            tab.change(lambda now: now.updated(settings=project.scenario.settings))
    return job.result_id


def match_current(tab: Tab, result_id: str) -> None:
    _follow_up(tab, result_id, lambda job: _match(tab, result_id, job))


def price_quotas(tab: Tab, result_id: str, point: Point) -> None:
    _follow_up(tab, result_id, lambda job: _price_quotas(tab, result_id, point, job))


def _follow_up(tab: Tab, result_id: str, work: Callable[[Job], None]) -> None:
    job = Job("Comparing", work)
    job.dispensable = True
    with tab.live() as project:
        project.result(result_id)
        tab.space.start(job)


def _match(tab: Tab, result_id: str, job: Job) -> None:
    def find(result: Result) -> dict[str, Any]:
        matches = solving.match_today(result, Watch(job.monitor))
        return {"matches": matches} if matches else {}

    job.title, job.done = "Matching your current stations with fewer stations and shorter walks", 0
    _add_to_result(tab, result_id, job, find)


def _price_quotas(tab: Tab, result_id: str, point: Point, job: Job) -> None:
    def find(result: Result) -> dict[str, Any]:
        unbound = solving.without_quotas(result, point, Watch(job.monitor))
        return {"without_quotas": (*result.without_quotas, unbound)} if unbound else {}

    job.title, job.done = "Working out what the quotas cost", 0
    _add_to_result(tab, result_id, job, find)


def _add_to_result(tab: Tab, result_id: str, job: Job, find: Callable[[Result], dict[str, Any]]) -> None:
    with suppress(StaleError):  # nobody waits for it once its result has gone
        with tab.live() as project:
            result = project.result(result_id)
        with turn(project.instance.home_count, job):
            found = find(result)
        with tab.live() as project:
            if found and project.result(result_id).scenario == result.scenario:
                tab.change(lambda live: live.with_changed_result(result_id, **found))


def as_in_the_paper(project: Project) -> Project:
    """What every solver can take."""
    return project.configured(tradeoff="longest-walk", decay=NO_DECAY).updated(quotas=())


def try_solvers(tab: Tab, solvers: list[str]) -> None:
    def work(job: Job) -> None:
        _await_compiler(job)
        trials: list[Result] = []
        refusals = []
        for number, solver in enumerate(solvers):
            job.title, job.done = f"Running {solver} ({number + 1} of {len(solvers)})", 0
            options = replace(project.scenario.settings.options, solver=solver, at=())
            try:
                with turn(project.instance.home_count, job):
                    trials.append(
                        replace(solving.solve(project.scenario.configured(options=options), job.monitor), name=solver)
                    )
            except CancelledError:
                break
            except FppError as error:
                refusals.append(str(error))
            else:
                again = {trial.name for trial in trials}
                still = [t for t in project.trials if t.name not in again and _same_problem(t, trials[0])]
                _store_trials(tab, (*trials, *still))
        if refusals:
            raise FppError(" ".join(dict.fromkeys(refusals)))

    with tab.live() as project:
        project = as_in_the_paper(project)
        project.scenario.problem()
        tab.space.start(Job("Comparing solvers", work))


def _store_trials(tab: Tab, trials: tuple[Result, ...]) -> None:
    tab.change(lambda project: replace(project, trials=trials))


def _same_problem(one: Result, other: Result) -> bool:
    beside_the_point: dict[str, Any] = {"options": Options(), "fleet": Fleet(), "users_a_car": 1}
    first, second = (
        replace(r.scenario, settings=replace(r.scenario.settings, **beside_the_point)) for r in (one, other)
    )
    return first == second


def _await_compiler(job: Job) -> None:
    while not warmup.wait(0.2):
        Watch(job.monitor).step(0, ANNOUNCEMENT)
