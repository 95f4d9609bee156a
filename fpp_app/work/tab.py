"""A page's hold on the workspace: the project as the page shows it, and the only way in which a page changes it.

A callback keeps the objects of the run that drew it, which another tab or a job may have outdated since. So every edit
is applied to the project as it is now, and is refused where it was meant for something that has changed.
The edits themselves are in `edits/`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from fpp_app.work.workspace import Workspace
from fpp_core.base.errors import StaleError
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario


class Tab:
    """The workspace as one run of a page has seen it."""

    def __init__(self, space: Workspace) -> None:
        self.space = space
        with space.lock:
            self.project = space.project  # as the page shows it
            self.opening = space.opening
            self.versions = space.job.versions if space.job else 0  # of the running solve's result

    @contextmanager
    def live(self) -> Iterator[Project]:
        """Hold the lock and yield the project as it is now. Raises a StaleError if another one has been opened."""
        with self.space.lock:
            if self.space.opening != self.opening:
                raise StaleError("Another area or project has been opened")
            yield self.space.project

    def change(self, edit: Callable[[Project], Project]) -> Project:
        """Apply an edit to the project as it is now, save it, and return the changed project."""
        with self.live():
            return self.space.change(edit)

    def change_scenario(self, edit: Callable[[Scenario], Scenario]) -> Project:
        """Do the same as `change`, for an edit of the scenario alone."""
        return self.change(lambda project: replace(project, scenario=edit(project.scenario)))

    def change_as_seen(
        self, edit: Callable[[Project], Project], *, part: Callable[[Scenario], object], if_changed: str
    ) -> None:
        """Apply an edit that overwrites or rests on a part of the scenario, if that is still as the page shows it.

        `part` picks it from a scenario. `if_changed` tells the planner what has happened otherwise.
        """
        with self.live() as project:
            if part(project.scenario) != part(self.project.scenario):
                raise StaleError(if_changed)
            # Several callbacks can run before the page is redrawn. The next must not take this edit for another tab's.
            self.project = self.change(edit)
