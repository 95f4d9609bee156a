"""A solve's result, stored while it is still being improved, so that it can be looked at and exported."""

import threading
import time
from contextlib import suppress
from dataclasses import replace

from fpp_app.work.job import Job
from fpp_app.work.tab import Tab
from fpp_core.base.errors import FppError
from fpp_core.model.front import Front
from fpp_core.projects import solving
from fpp_core.projects.project import Project
from fpp_core.projects.result import Result, same_place

SECONDS_BETWEEN = 2.5  # each version redraws the page; a quicker solve has only its last
UNFINISHED = "The search has not finished: this is the best found so far."


class GrowingResult:
    def __init__(self, tab: Tab, project: Project, job: Job) -> None:
        self._tab, self._project, self._job, self._last = tab, project, job, time.monotonic()
        self._waiting: Front | None = None

    def offer(self, front: Front) -> None:
        """One that comes too soon waits, as there may never be another."""
        with self._tab.space.lock:
            planned, self._waiting = self._waiting is not None, front
            if (wait := self._last + SECONDS_BETWEEN - time.monotonic()) <= 0:
                self._store_waiting()
            elif not planned:
                timer = threading.Timer(wait, self._store_waiting)
                timer.daemon = True
                timer.start()

    def _store_waiting(self) -> None:
        """Marked as stopped, which is what it will be if the server is."""
        with self._tab.space.lock, suppress(FppError):  # the last version will tell of a fault
            if front := self._waiting:
                self._waiting, self._last = None, time.monotonic()
                front = replace(front, settings=front.settings | {"stopped": True}, notes=(UNFINISHED,))
                self.store(solving.result_of(self._project.scenario, front))

    def store(self, result: Result) -> None:
        job = self._job

        def edit(project: Project) -> Project:
            if not job.versions:
                return replace(project.with_result(replace(result, id=job.result_id)), shown=job.result_id)
            old = next((one for one in project.results if one.id == job.result_id), None)
            if old is None:  # deleted meanwhile
                return project
            return project.with_changed_result(
                old.id, front=result.front, chosen=same_place(old.chosen, old.front.points, result.front)
            )

        with self._tab.live():
            self._waiting = None
            self._tab.change(edit)
            job.versions += 1
