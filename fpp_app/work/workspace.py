"""One browser's work on the server: its project, saved after every change, and its running job."""

import hashlib
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fpp_app.folders import data_folder
from fpp_app.work.job import Job
from fpp_core import sample
from fpp_core.base import limits
from fpp_core.base.disk import read_file, write_file, writing
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.model.instance import Instance
from fpp_core.plans.project import Project
from fpp_core.plans.work import Work
from fpp_core.storage.projects import parse_project, project_file

IDLE_SECONDS = 3600  # then a workspace leaves the memory; it stays on disk
SHELF_SIZE = 20


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.job: Job | None = None
        self.trouble: str | None = None  # with loading or saving
        self.last_used = time.monotonic()
        self._lock = threading.RLock()
        self._file = folder / "project.fpp"
        self.project = self._load()

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.running and not self.job.dispensable

    def start(self, job: Job) -> None:
        with self._lock:
            self._require_idle()
            self.job = job
            job.start()

    def change(self, edit: Callable[[Work], Work]) -> None:
        with self._lock:
            self._set(Project(self.project.instance, edit(self.project.work)))

    def update(self, **fields: Any) -> None:
        self.change(lambda work: replace(work, **fields))

    def configure(self, **settings: Any) -> None:
        with self._lock:
            self._set(self.project.configured(**settings))

    def move_to(self, instance: Instance, *, from_job: bool = False) -> None:
        """Results belong to the instance that they were solved on, so they go on the shelf with it."""
        with self._lock:
            work = replace(self.project.work, results=(), trials=())
            self.open(Project(instance, work), from_job=from_job)

    def open(self, project: Project, *, from_job: bool = False) -> None:
        with self._lock:
            if not from_job:
                self._require_idle()
            old = self.project
            # New residents on the same streets put nothing at stake but results.
            same_streets = old.instance.nodes is project.instance.nodes and old.work.current is project.work.current
            untouched = old.instance is sample() and old.work == Work()
            if old.work.results or old.work.trials or not (same_streets or untouched):
                label = f"{old.instance.about.name[:60]}, {count(len(old.work.results), 'result')}"
                path = self.private_folder() / "shelf" / f"{time.time_ns()}.fpp"
                write_file(path.with_suffix(".txt"), label.encode(errors="replace"))
                write_file(path, project_file(old))
                for stale, _ in self.shelf()[SHELF_SIZE:]:
                    stale.unlink()
                    stale.with_suffix(".txt").unlink()
            self._set(project)

    def shelf(self) -> list[tuple[Path, str]]:
        """Earlier projects with their labels, the newest first."""
        paths = sorted((self.folder / "shelf").glob("*.fpp"), reverse=True)
        return [(path, path.with_suffix(".txt").read_text(encoding="utf-8")) for path in paths]

    def private_folder(self) -> Path:
        with writing(self.folder):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self.folder

    def _require_idle(self) -> None:
        if self.busy:
            raise FppError("Other work is still running. Wait for it, or cancel it.")
        if self.job:
            self.job.monitor.cancel()

    def _set(self, project: Project) -> None:
        self.project = project
        try:
            self.private_folder()
            write_file(self._file, project_file(project))
            self.trouble = None
        except FppError as error:
            self.trouble = f"Your work is not being saved on the server; download it under Project. {error}"

    def _load(self) -> Project:
        for draft in self.folder.glob(".*.part"):  # left by a kill in mid-save
            draft.unlink()
        if self._file.exists():
            try:
                return parse_project(read_file(self._file, limits.MAP_FILE), "Your saved work")
            except FppError as error:
                aside = self._file.rename(self.folder / f"unreadable-{time.time_ns()}.fpp")
                self.trouble = f"{error} The file is kept on the server as {aside.name}."
        return Project(sample())


_open: dict[str, Workspace] = {}
_opening = threading.Lock()


def workspace_of(token: str) -> Workspace:
    """The folder is named by a hash, so that a listing of the server's disk gives no token away."""
    with _opening:
        now = time.monotonic()
        for other, idle in list(_open.items()):
            if now - idle.last_used > IDLE_SECONDS and not idle.busy and not idle.trouble:
                del _open[other]
        if token not in _open:
            _open[token] = Workspace(data_folder() / hashlib.sha256(token.encode()).hexdigest()[:32])
        _open[token].last_used = now
        return _open[token]
