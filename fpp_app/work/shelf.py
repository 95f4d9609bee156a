"""A browser's earlier projects. One with results stays until the planner deletes it."""

import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from fpp_core.base import limits
from fpp_core.base.disk import read_file, write_files, writing
from fpp_core.base.errors import StaleError
from fpp_core.base.wording import count, listed
from fpp_core.projects.project import Project
from fpp_core.storage.projects import fingerprint, parse_project, project_file

MOST_DRAFTS = 20  # projects without a result
DRAFT = "draft"


@dataclass(frozen=True)
class Shelved:
    """One earlier project on the shelf."""

    key: str  # the time in nanoseconds; then, since format 2, the fingerprint and whether it is a draft
    label: str

    @property
    def when(self) -> datetime:
        """The local time at which it was put on the shelf."""
        return datetime.fromtimestamp(int(self.key.partition("-")[0]) / 1e9)


class Shelf:
    """A folder of earlier projects, each with a label in a text file beside it.

    Changes count at once, but reach the disk in two steps: `write_arrivals` before the open project is saved, and
    `delete_leavers` after. So at any moment, each project is on the disk in at least one of the two places.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._arriving: dict[str, tuple[str, bytes]] = {}  # by key, the label and the file that are not yet written
        self._leaving: set[str] = set()  # the keys whose files are not yet deleted

    def entries(self) -> list[Shelved]:
        """Return what is on the shelf, the newest first."""
        labels = {
            path.stem: _label_beside(path)
            for path in self._folder.glob("[0-9]*.fpp")
            if path.stem.partition("-")[0].isdecimal()
        }
        labels |= {key: label for key, (label, _) in self._arriving.items()}
        return [Shelved(key, labels[key]) for key in sorted(labels.keys() - self._leaving, reverse=True)]

    def read(self, key: str) -> Project:
        """Return an earlier project, or raise an error if it is no longer on the shelf."""
        if key not in {entry.key for entry in self.entries()}:
            raise StaleError("That earlier work has been opened or deleted")
        if key in self._arriving:
            _, content = self._arriving[key]
        else:
            content = read_file(self._path(key), limits.MAP_FILE)
        return parse_project(content, "That earlier work")

    def put(self, project: Project) -> None:
        """Add a project. It replaces any copies of itself, and the oldest drafts make room for it."""
        mark = fingerprint(project)
        key = f"{time.time_ns()}-{mark}"
        if not (project.results or project.trials):
            key += f"-{DRAFT}"
        earlier = [entry.key for entry in self.entries() if entry.key != key]
        self._arriving[key] = _label(project), project_file(project)
        self._leaving.discard(key)  # Windows's clock ticks slowly, so a key can come again
        copies = [other for other in earlier if mark in other]
        drafts = [other for other in (key, *earlier) if other.endswith(DRAFT) and other not in copies]
        self.remove(*copies, *drafts[MOST_DRAFTS:])

    def remove(self, *keys: str) -> None:
        """Take projects off the shelf. Their files stay until `delete_leavers`."""
        self._leaving.update(keys)

    def write_arrivals(self) -> None:
        """Write the files of the projects that have been put on the shelf."""
        for key, (label, content) in list(self._arriving.items()):
            path = self._path(key)
            write_files({path.with_suffix(".txt"): label.encode(errors="replace"), path: content})
            del self._arriving[key]

    def delete_leavers(self) -> None:
        """Delete the files of the projects that have been taken off the shelf."""
        for key in list(self._leaving):
            self.delete(key)

    def delete(self, key: str) -> None:
        """Take a project off the shelf, and delete its files at once."""
        self._arriving.pop(key, None)
        with writing(self._folder):
            self._path(key).unlink(missing_ok=True)
            self._path(key).with_suffix(".txt").unlink(missing_ok=True)
        self._leaving.discard(key)

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.fpp"


def _label_beside(path: Path) -> str:
    with suppress(OSError):
        return path.with_suffix(".txt").read_text(encoding="utf-8", errors="replace")
    return "Earlier work"


def _label(project: Project) -> str:
    """Return the lines by which a planner knows a project again: its area, what it holds, and its latest results."""
    instance, scenario = project.instance, project.scenario
    details = [
        count(instance.home_count, "home"),
        count(instance.users, "estimated user" if instance.about.estimated else "user"),
    ]
    if scenario.current:
        details.append(count(len(scenario.current.stations), "current station"))
    if scenario.no_go:
        details.append("no-go zones")
    if scenario.quotas:
        details.append("quotas")
    if scenario.sites:
        details.append("allowed sites")
    if scenario.areas:
        details.append("allowed areas")
    if scenario.approved:
        details.append(count(len(scenario.approved), "approved site"))
    if scenario.refused:
        details.append(count(len(scenario.refused), "refused site"))
    lines = [f"{instance.about.name[:60]}, {count(len(project.results), 'result')}", ", ".join(details)]
    if project.results:
        lines.append(listed([f"“{result.name[:40]}”" for result in reversed(project.results)], 3))
    return "\n".join(lines)
