"""Why a station may not stand at a place. `Rules.broken_by` decides that it may not; this module names the cause."""

from dataclasses import dataclass
from enum import Enum, auto

from shapely.geometry import shape

from fpp_core.base.geometry import inside, make_area
from fpp_core.base.wording import count, quoted
from fpp_core.model.allowed_sites import Zone, binding_kinds
from fpp_core.model.permits import REFUSED_WITHIN_M, near_refused
from fpp_core.model.site_kinds import SiteKind, kind_bits, kinds_listed
from fpp_core.projects.scenario import Scenario


class Cause(Enum):
    """The kinds of obstacle."""

    NO_STREET = auto()
    KIND = auto()
    OUTSIDE_AREAS = auto()
    NOT_LISTED = auto()
    NO_GO = auto()
    REFUSED = auto()
    QUOTA_FULL = auto()
    QUOTA_SHORT = auto()
    LONGEST_WALK = auto()


# A place of several kinds goes by the first.
_PLACES = {
    SiteKind.JUNCTION: "in a junction",
    SiteKind.MAIN_ROAD: "on a main road",
    SiteKind.CAR_PARK: "at a public car park",
    SiteKind.SIDE_STREET: "on a side street",
    SiteKind.SERVICE: "on a service road",
    SiteKind.CHARGER: "near a charger",
}


@dataclass(frozen=True)
class Obstacle:
    """One reason against a place, with the facts that its cause has."""

    cause: Cause
    name: str = ""  # of the zone, or of the refused site
    limit: float = 0  # a quota's stations, or the longest walk in metres
    walk_m: float = 0  # the longest that there would be
    kinds: int = 0  # the sum of the place's SiteKind flags
    allowed_kinds: tuple[str, ...] = ()

    @property
    def sentence(self) -> str:
        """The reason in a planner's words."""
        name = quoted(self.name)
        match self.cause:
            case Cause.NO_STREET:
                return "It is on a path, a square or private ground, or outside the planning area."
            case Cause.KIND:
                place = next((words for kind, words in _PLACES.items() if kind & self.kinds), "of no known kind")
                return f"It is {place}, and you allow only {kinds_listed(self.allowed_kinds)}."
            case Cause.OUTSIDE_AREAS:
                return "It lies outside your allowed areas."
            case Cause.NOT_LISTED:
                return "It is not one of the offered bays, and you allow only those."
            case Cause.NO_GO:
                return f"It lies in the no-go zone {name}."
            case Cause.REFUSED:
                return f"The city refused {name}, and no new station may stand within {REFUSED_WITHIN_M} m of it."
            case Cause.QUOTA_FULL:
                return f"The quota of {name} allows at most {count(self.limit, 'station')}."
            case Cause.QUOTA_SHORT:
                return f"The quota of {name} would not be met: it needs at least {count(self.limit, 'station')}."
            case Cause.LONGEST_WALK:
                digits = 1 if round(self.walk_m) == round(self.limit) else 0
                return (
                    f"Some would walk {self.walk_m:,.{digits}f} m, and this plan's longest walk may be "
                    f"{self.limit:,.{digits}f} m at most."
                )


def why_no_site(scenario: Scenario, position: int) -> list[Obstacle]:
    """Return all that speaks against a new station on a node, which the scenario's rules do not allow."""
    instance, nodes = scenario.instance, scenario.instance.nodes
    if not nodes.candidate[position]:
        return [Obstacle(Cause.NO_STREET)]
    lon, lat = [nodes.lon[position]], [nodes.lat[position]]
    found = [Obstacle(Cause.NO_GO, zone.name) for zone in scenario.no_go if _holds(zone, lon[0], lat[0])]
    if bay := scenario.bays.get(int(nodes.id[position])):
        lon.append(bay.lon)
        lat.append(bay.lat)
    for permit in scenario.refused:
        if near_refused(instance, [permit], lon, lat).any():
            found.append(Obstacle(Cause.REFUSED, permit.title))
    if not bay:
        found += _against_a_street(scenario, position)
    return found


def _against_a_street(scenario: Scenario, position: int) -> list[Obstacle]:
    """Return the obstacles from which a listed bay is exempt."""
    nodes, settings = scenario.instance.nodes, scenario.settings
    if scenario.only_bays_count:
        return [Obstacle(Cause.NOT_LISTED)]
    found = []
    allowed_kinds = binding_kinds(scenario.instance, settings.site_kinds)
    if allowed_kinds and not nodes.kinds[position] & kind_bits(allowed_kinds):
        found.append(Obstacle(Cause.KIND, kinds=int(nodes.kinds[position]), allowed_kinds=allowed_kinds))
    if scenario.areas and not any(_holds(area, nodes.lon[position], nodes.lat[position]) for area in scenario.areas):
        found.append(Obstacle(Cause.OUTSIDE_AREAS))
    return found


def _holds(zone: Zone, lon: float, lat: float) -> bool:
    return bool(inside(make_area([shape(zone.area)]), lon, lat))
