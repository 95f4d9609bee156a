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
    key: str  # the time in nanoseconds; then, since format 2, the fingerprint and whether it is a draft
    label: str

    @property
    def when(self) -> datetime:
        return datetime.fromtimestamp(int(self.key.partition("-")[0]) / 1e9)


class Shelf:
    """Changes count at once. They reach the disk in two steps, so that no work is ever in neither place."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._arriving: dict[str, tuple[str, bytes]] = {}
        self._leaving: set[str] = set()

    def entries(self) -> list[Shelved]:
        """The newest first."""
        labels = {
            path.stem: _label_beside(path)
            for path in self._folder.glob("[0-9]*.fpp")
            if path.stem.partition("-")[0].isdecimal()
        }
        labels |= {key: label for key, (label, _) in self._arriving.items()}
        return [Shelved(key, labels[key]) for key in sorted(labels.keys() - self._leaving, reverse=True)]

    def read(self, key: str) -> Project:
        if key not in {entry.key for entry in self.entries()}:
            raise StaleError("That earlier work has been opened or deleted")
        content = self._arriving[key][1] if key in self._arriving else read_file(self._path(key), limits.MAP_FILE)
        return parse_project(content, "That earlier work")

    def put(self, project: Project) -> None:
        mark = fingerprint(project)
        keys = [entry.key for entry in self.entries()]
        draft = not (project.results or project.trials)
        key = "-".join([str(time.time_ns()), mark, *[DRAFT] * draft])
        self._arriving[key] = _label(project), project_file(project)
        self._leaving.discard(key)  # Windows's clock ticks slowly, so a key can come again
        drafts = [other for other in (key, *keys) if other.endswith(DRAFT) and (other == key or mark not in other)]
        self.remove(*(other for other in keys if mark in other and other != key), *drafts[MOST_DRAFTS:])

    def remove(self, *keys: str) -> None:
        self._leaving.update(keys)

    def write_arrivals(self) -> None:
        for key, (label, content) in list(self._arriving.items()):
            path = self._path(key)
            write_files({path.with_suffix(".txt"): label.encode(errors="replace"), path: content})
            del self._arriving[key]

    def delete_leavers(self) -> None:
        for key in list(self._leaving):
            self.delete(key)

    def delete(self, key: str) -> None:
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
    instance, scenario = project.instance, project.scenario
    names = [result.name[:40] for result in reversed(project.results)]
    details = [
        count(instance.home_count, "home"),
        count(instance.users, "estimated user" if instance.about.estimated else "user"),
        count(len(scenario.current.stations), "current station") if scenario.current else "",
        "no-go zones" if scenario.no_go else "",
        "quotas" if scenario.quotas else "",
        "allowed sites" if scenario.sites else "",
    ]
    lines = [f"{instance.about.name[:60]}, {count(len(names), 'result')}", ", ".join(filter(None, details))]
    return "\n".join([*lines, *([listed([f"“{name}”" for name in names], 3)] if names else [])])
