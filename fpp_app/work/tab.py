"""A page's hold on the workspace: the project as the page shows it, and the only way in which a page changes it.

A callback keeps the objects of the run that drew it, which another tab or a job may have outdated since.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from shapely.geometry import mapping, shape

from fpp_app.work.workspace import Workspace
from fpp_core.base.errors import StaleError
from fpp_core.base.geometry import Shape, make_area
from fpp_core.demand.residents import Population, populate
from fpp_core.model.stations import Station, StationList
from fpp_core.plans import new_inputs
from fpp_core.plans.project import Project
from fpp_core.plans.result import Pick
from fpp_core.plans.work import Work


class Tab:
    def __init__(self, space: Workspace) -> None:
        with space.lock:
            self.space, self.project, self.opening = space, space.project, space.opening

    @contextmanager
    def live(self) -> Iterator[Project]:
        """The work as it is now, under the lock, if it is still the project that this page shows."""
        with self.space.lock:
            if self.space.opening != self.opening:
                raise StaleError("Another area or project has been opened")
            yield self.space.project

    def change(self, edit: Callable[[Project], Project]) -> Project:
        with self.live():
            return self.space.change(edit)

    def change_work(self, edit: Callable[[Work], Work]) -> Project:
        return self.change(lambda project: replace(project, work=edit(project.work)))

    def update(self, **parts: Any) -> None:
        self.change(lambda project: project.updated(**parts))

    def configure(self, **settings: Any) -> None:
        self.change(lambda project: project.configured(**settings))

    def set_options(self, **options: Any) -> None:
        self.change(lambda project: project.configured(options=replace(project.work.settings.options, **options)))

    def open(self, project: Project) -> None:
        with self.space.lock:
            self.space.require_idle()
            self.space.open(project)

    def reopen(self, shelved: str) -> None:
        with self.space.lock:
            self.space.require_idle()
            self.space.open(self.space.shelf.read(shelved), shelved)

    def set_residents(self, population: Population, share: float, spread: str) -> None:
        def edit(project: Project) -> Project:
            changed = new_inputs.with_users(project, populate(project.instance, population, share, spread))
            if not project.instance.about.estimated:  # residents that were given cannot be worked out again
                self.space.shelf.put(project)
            return changed

        self._change_users(edit)

    def set_share(self, share: float) -> None:
        self._change_users(lambda project: new_inputs.with_share(project, share))

    def set_current(self, listed: StationList | None) -> None:
        with self._same("current", "The list of stations"):
            self.project = self.change(lambda project: new_inputs.with_current(project, listed))

    def pin(self, row: int, lat: float, lon: float) -> None:
        """Give a skipped row its position."""
        listed = self.project.work.current
        assert listed
        stations = (*listed.stations, Station(listed.skipped[row].name, lat, lon))
        self.set_current(replace(listed, stations=stations, skipped=listed.skipped[:row] + listed.skipped[row + 1 :]))

    def keep(self, positions: tuple[int, ...]) -> None:
        with self._same("current", "The list of stations"):
            self.configure(kept=positions)

    def add_zone(self, zone: Shape) -> None:
        self.change_work(lambda work: replace(work, zones=mapping(make_area([work.zones and shape(work.zones), zone]))))

    def remove_zones(self) -> None:
        with self._same("zones", "The set of zones"):
            self.update(zones=None)

    def set_sites(self, listed: StationList | None) -> None:
        with self._same("sites", "The list of sites"):
            self.project = self.change(lambda project: project.updated(sites=listed))

    def choose(self, result_id: str, pick: Pick | None = None) -> None:
        """Remember what is looked at, for a reload."""
        self.change_work(
            lambda work: replace(work.changed(result_id, chosen=pick or work.result(result_id).chosen), shown=result_id)
        )

    def compare_with_today(self, result_id: str) -> None:
        def edit(project: Project) -> Project:
            new = new_inputs.against_today(project, project.work.result(result_id))
            return replace(project, work=project.work.changed(result_id, **vars(new)))

        self.change(edit)

    def rename(self, result_id: str, name: str) -> None:
        self.change_work(lambda work: work.renamed(result_id, name))

    def delete(self, result_id: str) -> None:
        with self.live() as project:
            if project.work.result(result_id).edits != self.project.work.result(result_id).edits:
                raise StaleError("That result has been adjusted by hand")
            self.change_work(lambda work: work.without(result_id))

    def _change_users(self, edit: Callable[[Project], Project]) -> None:
        with self.live() as project:
            if project.instance is not self.project.instance:
                raise StaleError("The users have been changed")
            self.space.require_idle()  # a running solve would bring a result for users that are gone
            self.change(edit)

    @contextmanager
    def _same(self, part: str, name: str) -> Iterator[None]:
        """For an edit that would undo what this page has not seen."""
        with self.live() as project:
            if getattr(project.work, part) != getattr(self.project.work, part):
                raise StaleError(f"{name} has been changed")
            yield
