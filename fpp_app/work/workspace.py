"""One browser's work on the server: its project, saved after every change, and its running job."""

import hashlib
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from weakref import WeakValueDictionary

from fpp_app.folders import data_folder
from fpp_app.work.job import Job
from fpp_app.work.shelf import Shelf
from fpp_core.base import limits
from fpp_core.base.disk import move_into_place, read_file, reading, write_file, writing
from fpp_core.base.errors import FppError
from fpp_core.projects.example import example_project
from fpp_core.projects.project import Project
from fpp_core.projects.result import new_id
from fpp_core.storage.projects import parse_project, project_file

IDLE_SECONDS = 3600  # then a workspace that no tab or job holds leaves the memory; it stays on disk


class Workspace:
    """One browser's open project, shelf and job. All of that browser's tabs share it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.shelf = Shelf(folder / "shelf")
        self.lock = threading.RLock()
        self.job: Job | None = None
        self.trouble: str | None = None  # why the saved work did not open; the planner reads and closes it
        self.unsaved: str | None = None  # why the disk is behind, for as long as it is
        self.last_used = time.monotonic()
        self.opening = new_id()  # changes when another project takes this one's place
        self._file = folder / "project.fpp"
        self._unreadable: Path | None = None  # where to move the file before it is written again
        self.project = self._load()

    @property
    def busy(self) -> bool:
        """Whether a job is running that other work must wait for."""
        return self.job is not None and self.job.running and not self.job.dispensable

    def require_idle(self) -> None:
        """Raise an error while the workspace is busy. A dispensable job is cancelled, to make way."""
        if self.busy:
            raise FppError("Other work is still running.", "Wait for it, or cancel it.")
        if self.job:
            self.job.monitor.cancel()

    def start(self, job: Job) -> None:
        """Start a job, or raise an error while the workspace is busy."""
        with self.lock:
            self.require_idle()
            self.job = job
            job.start()

    def change(self, edit: Callable[[Project], Project]) -> Project:
        """Apply an edit to the work as it is now. One that fails, or would not open again, changes nothing."""
        with self.lock:
            project = edit(self.project)
            content = project_file(project)
            self.project = project
            self._write(content)
            return project

    def open(self, project: Project, from_shelf: str | None = None) -> None:
        """Make this the open project, and put the present one on the shelf.

        `from_shelf` is the key of a project that comes from the shelf, and so leaves it.
        """
        with self.lock:
            content = project_file(project)
            if self.project != example_project():
                self.shelf.put(self.project)
            if from_shelf:
                self.shelf.remove(from_shelf)
            self.project = project
            self.opening = new_id()
            self._write(content)

    def discard(self, shelved: str) -> None:
        """Delete the earlier project with this key, if it is still on the shelf."""
        with self.lock:
            if shelved in {entry.key for entry in self.shelf.entries()}:
                self.shelf.delete(shelved)

    def save(self) -> None:
        """Save the project as it is, such as after a save has failed."""
        self.change(lambda project: project)

    def private_folder(self) -> Path:
        """Return the workspace's folder, made if need be, and readable by the server's user alone."""
        with writing(self.folder):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self.folder

    def _write(self, content: bytes) -> None:
        """Save the project's file and the shelf. A failure is not raised, but kept in `unsaved`."""
        try:
            self.private_folder()
            self._set_aside_unreadable()
            self.shelf.write_arrivals()
            write_file(self._file, content)
            self.shelf.delete_leavers()
            self.unsaved = None
        except FppError as error:
            self.unsaved = str(error)
            _kept_in_memory.add(self)  # the memory has the only copy

    def _set_aside_unreadable(self) -> None:
        """Rename a saved file that did not open, so that the next save does not overwrite it."""
        if self._unreadable:
            with writing(self._unreadable):
                move_into_place(self._file, self._unreadable)
            self._unreadable = None

    def _load(self) -> Project:
        """Return the saved project, or the example if there is none or it does not open."""
        with suppress(OSError):
            for draft in self.folder.rglob(".*.part"):  # left by a kill in mid-save
                draft.unlink()
        try:
            with reading(self._file):
                if self._file.exists():
                    return parse_project(read_file(self._file, limits.MAP_FILE), "Your saved work")
        except FppError as error:
            self._unreadable = self.folder / f"unreadable-{time.time_ns()}.fpp"
            self.trouble = f"{error} The file is kept on the server as {self._unreadable.name}."
            with suppress(FppError):
                self._set_aside_unreadable()
        return example_project()


# There is never a second workspace for a folder while a tab or a job holds the first.
_by_folder: WeakValueDictionary[Path, Workspace] = WeakValueDictionary()
_kept_in_memory: set[Workspace] = set()
_lookup_lock = threading.Lock()


def workspace_of(token: str) -> Workspace:
    """Return the workspace of a browser's token, and let go of those that have been idle for long.

    Its folder is named by a hash, so that a listing of the server's disk gives no token away.
    """
    folder = data_folder() / hashlib.sha256(token.encode()).hexdigest()[:32]
    with _lookup_lock:
        space = _by_folder.get(folder) or Workspace(folder)
        _by_folder[folder] = space
        space.last_used = time.monotonic()
        _kept_in_memory.add(space)
        for other in list(_kept_in_memory):
            if space.last_used - other.last_used > IDLE_SECONDS and not other.unsaved:
                _kept_in_memory.discard(other)
        return space
