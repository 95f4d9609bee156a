"""A page's hold on the workspace: the project as the page shows it, and the only way in which a page changes it.

A callback keeps the objects of the run that drew it, which another tab or a job may have outdated since.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from typing import Any

from fpp_app.work.workspace import Workspace
from fpp_core.base import limits
from fpp_core.base.errors import FppError, StaleError
from fpp_core.base.geometry import Shape, as_geojson, make_area
from fpp_core.demand.layers import with_some_users
from fpp_core.demand.residents import Population, populate
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.front import Point
from fpp_core.model.instance import Instance
from fpp_core.model.quotas import Quota
from fpp_core.model.stations import Station, StationList
from fpp_core.projects import new_list, new_users, questions, solving
from fpp_core.projects.project import Project
from fpp_core.projects.result import Pick, check_texts
from fpp_core.projects.scenario import Scenario


class Tab:
    def __init__(self, space: Workspace) -> None:
        with space.lock:
            self.space, self.project, self.opening = space, space.project, space.opening
            self.versions = space.job.versions if space.job else 0  # of the running solve, as shown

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

    def change_scenario(self, edit: Callable[[Scenario], Scenario]) -> Project:
        return self.change(lambda project: replace(project, scenario=edit(project.scenario)))

    def update(self, **parts: Any) -> None:
        self.change(lambda project: project.updated(**parts))

    def configure(self, **settings: Any) -> None:
        self.change(lambda project: project.configured(**settings))

    def set_options(self, **options: Any) -> None:
        self.change(lambda project: project.configured(options=replace(project.scenario.settings.options, **options)))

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
            changed = new_users.with_users(
                project, with_some_users(populate(project.instance, population, share, spread))
            )
            if not project.instance.about.estimated:  # residents that were given cannot be worked out again
                self.space.shelf.put(project)
            return changed

        self._change_users(edit)

    def set_share(self, share: float) -> None:
        self._change_users(lambda project: new_users.with_share(project, share))

    def change_layers(self, edit: Callable[[Instance], Instance]) -> None:
        self._change_users(lambda project: new_users.with_users(project, edit(project.instance)))

    def set_current(self, listed: StationList | None) -> None:
        with self._same("current", "The list of stations"):
            self.project = self.change(lambda project: new_list.with_current(project, listed))

    def pin(self, row: int, lat: float, lon: float) -> None:
        """Give a skipped row its position."""
        listed = self.project.scenario.current
        assert listed
        stations = (*listed.stations, Station(listed.skipped[row].name, lat, lon))
        self.set_current(replace(listed, stations=stations, skipped=listed.skipped[:row] + listed.skipped[row + 1 :]))

    def ask(self, tradeoff: str) -> None:
        self.change_scenario(lambda scenario: questions.asking(scenario, tradeoff))

    def set_reach(self, reach_m: float | None = None, radius_m: float | None = None) -> None:
        """A planner sets the reach and the radius; the model's walk is their sum."""

        def edit(project: Project) -> Project:
            reach = project.scenario.reach_m if reach_m is None else reach_m
            radius = min(project.scenario.settings.radius_m, reach) if radius_m is None else radius_m
            if not 0 <= radius <= reach:
                raise FppError(
                    f"The parking radius must lie between 0 and the longest walk of {reach:g} m. Change one."
                )
            return project.configured(walk_m=reach + radius, radius_m=radius)

        self.change(edit)

    def keep(self, nodes: Collection[int]) -> None:
        with self._same("current", "The list of stations"):
            self.change_scenario(lambda scenario: questions.keeping(scenario, nodes))

    def set_fleet(self, **parts: Any) -> None:
        self.change(lambda project: project.configured(fleet=replace(project.scenario.settings.fleet, **parts)))

    def add_zones(self, part: str, zones: Sequence[Zone | Quota]) -> None:
        """`part` is `no_go` or `quotas`. A zone that is there already is not added again."""

        def edit(project: Project) -> Project:
            known = getattr(project.scenario, part)
            new = [zone for zone in zones if zone not in known]
            limits.QUOTAS.check(len(known) + len(new) if part == "quotas" else 0, "That")
            return project.updated(**{part: (*known, *new)})

        self.change(edit)

    def draw_zone(self, part: str, outline: Shape) -> None:
        with self.live() as project:
            taken, area = {zone.name for zone in getattr(project.scenario, part)}, as_geojson(make_area([outline]))
            name = next(f"Zone {number}" for number in count(1) if f"Zone {number}" not in taken)
            self.add_zones(part, [Quota(area, name=name) if part == "quotas" else Zone(name, area)])

    def change_zone(self, part: str, seen: Zone | Quota, **changes: Any) -> None:
        """Without changes, the zone is removed."""

        def edit(project: Project) -> Project:
            zones = list(getattr(project.scenario, part))
            same = [index for index, zone in enumerate(zones) if zone.area == seen.area]
            if not same:
                raise StaleError("That zone has been removed")
            at = zones.index(seen) if seen in zones else same[0]
            zones[at : at + 1] = [replace(zones[at], **changes)] if changes else []
            return project.updated(**{part: tuple(zones)})

        self.change(edit)

    def remove_zones(self, part: str) -> None:
        with self._same(part, "The list of zones"):
            self.update(**{part: ()})

    def set_sites(self, listed: StationList | None) -> None:
        with self._same("sites", "The list of sites"):
            self.project = self.change(lambda project: project.updated(sites=listed))

    def choose(self, result_id: str, pick: Pick | None = None) -> None:
        """Remember what is looked at, for a reload."""
        self.change(
            lambda live: replace(
                live.with_changed_result(result_id, chosen=pick or live.result(result_id).chosen), shown=result_id
            )
        )

    def compare_with_today(self, result_id: str) -> None:
        def edit(project: Project) -> Project:
            new = new_list.against_today(project.result(result_id), project.scenario)
            return project.with_changed_result(result_id, **vars(new))

        self.change(edit)

    def set_texts(self, result_id: str, **texts: str) -> None:
        """The report's `title` and `remarks`."""
        check_texts(texts.get("title", ""), texts.get("remarks", ""))
        self.change(lambda live: live.with_changed_result(result_id, **texts))

    def open_match(self, result_id: str, point: Point, name: str) -> str:
        """Returns the id of the result that holds it."""
        with self.live() as project:
            new = solving.result_of_match(project.result(result_id), point, name)
            known = (r for r in project.results if (r.front.points, r.scenario) == (new.front.points, new.scenario))
            result = next(known, new)
            self.change(lambda live: replace(live.with_result(new) if result is new else live, shown=result.id))
            return result.id

    def rename(self, result_id: str, name: str) -> None:
        self.change(lambda live: live.with_renamed_result(result_id, name))

    def delete(self, result_id: str) -> None:
        with self.live() as project:
            if project.result(result_id).edits != self.project.result(result_id).edits:
                raise StaleError("That result has been adjusted by hand")
            self.change(lambda live: live.without_result(result_id))

    def _change_users(self, edit: Callable[[Project], Project]) -> None:
        with self.live() as project:
            if project.instance is not self.project.instance:
                raise StaleError("The users have been changed")
            self.space.require_idle()  # a running solve would bring a result for users that are gone
            self.project = self.change(edit)

    @contextmanager
    def _same(self, part: str, name: str) -> Iterator[None]:
        """For an edit that would undo what this page has not seen."""
        with self.live() as project:
            if getattr(project.scenario, part) != getattr(self.project.scenario, part):
                raise StaleError(f"{name} has been changed")
            yield
