"""Edits of the three lists of zones: the no-go zones, the allowed areas, and the zones with quotas."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum
from itertools import count
from typing import Any

from fpp_app.work.tab import Tab
from fpp_core.base import limits
from fpp_core.base.errors import StaleError
from fpp_core.base.geometry import Shape, as_geojson, make_area
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.quotas import Quota
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario

AnyZone = Zone | Quota


class ZoneKind(Enum):
    """One of a scenario's lists of zones. The value is the name of its field."""

    NO_GO = "no_go"
    AREA = "areas"
    QUOTA = "quotas"

    def zones_in(self, scenario: Scenario) -> Sequence[AnyZone]:
        """Return the scenario's zones of this kind."""
        return getattr(scenario, self.value)


def add_zones(tab: Tab, kind: ZoneKind, zones: Sequence[AnyZone]) -> None:
    """Add zones to a list. A zone that is there already is not added again."""

    def edit(project: Project) -> Project:
        known = kind.zones_in(project.scenario)
        new = [zone for zone in zones if zone not in known]
        if kind is ZoneKind.QUOTA:
            limits.QUOTAS.check(len(known) + len(new), "That")
        return _with_zones(project, kind, [*known, *new])

    tab.change(edit)


def draw_zone(tab: Tab, kind: ZoneKind, outline: Shape) -> None:
    """Add a zone that was drawn on the map, under the first free name such as "Zone 2" or "Area 2"."""
    with tab.live() as project:
        taken = {zone.name for zone in kind.zones_in(project.scenario)}
        noun = "Area" if kind is ZoneKind.AREA else "Zone"
        name = next(f"{noun} {number}" for number in count(1) if f"{noun} {number}" not in taken)
        area = as_geojson(make_area([outline]))
        zone = Quota(area, name=name) if kind is ZoneKind.QUOTA else Zone(name, area)
        add_zones(tab, kind, [zone])


def change_zone(tab: Tab, kind: ZoneKind, seen: AnyZone, **changes: Any) -> None:
    """Change some fields of a zone. `seen` is the zone as the page shows it."""

    def edit(project: Project) -> Project:
        zones = list(kind.zones_in(project.scenario))
        position = _position_of(seen, zones)
        zones[position] = replace(zones[position], **changes)
        return _with_zones(project, kind, zones)

    tab.change(edit)


def remove_zone(tab: Tab, kind: ZoneKind, seen: AnyZone) -> None:
    """Remove one zone. `seen` is the zone as the page shows it."""

    def edit(project: Project) -> Project:
        zones = list(kind.zones_in(project.scenario))
        del zones[_position_of(seen, zones)]
        return _with_zones(project, kind, zones)

    tab.change(edit)


def remove_zones(tab: Tab, kind: ZoneKind) -> None:
    """Empty a list of zones, unless it has changed since the page showed it."""
    tab.change_as_seen(
        lambda project: _with_zones(project, kind, []),
        part=kind.zones_in,
        if_changed="The list of zones has been changed",
    )


def set_all_quotas(tab: Tab, least: str, most: str) -> None:
    """Give every zone the same quota. Each side is as it was typed: a count, a share such as 20%, or nothing."""

    def edit(project: Project) -> Project:
        quotas = [replace(quota, min=least, max=most) for quota in project.scenario.quotas]
        return _with_zones(project, ZoneKind.QUOTA, quotas)

    tab.change(edit)


def _position_of(seen: AnyZone, zones: list[AnyZone]) -> int:
    """Return where a zone stands in the list. One that has been renamed or changed since is found by its area."""
    if seen in zones:
        return zones.index(seen)
    for position, zone in enumerate(zones):
        if zone.area == seen.area:
            return position
    raise StaleError("That zone has been removed")


def _with_zones(project: Project, kind: ZoneKind, zones: Sequence[AnyZone]) -> Project:
    return project.updated(**{kind.value: tuple(zones)})
