"""Reads a list of approved or refused sites into permits."""

from fpp_core.base.notes import Note
from fpp_core.inputs.station_status import as_sites
from fpp_core.model.instance import Instance
from fpp_core.model.permits import Permit
from fpp_core.model.snapping import snapped_list
from fpp_core.model.stations import StationList
from fpp_core.plans.plan import is_numbered


def permits_of(instance: Instance, listed: StationList, reach_m: float) -> tuple[tuple[Permit, ...], list[Note]]:
    """Return the sites of a list on their nodes, with notes. They snap as today's stations do.

    A site keeps its own name, place and spaces, unless it is one of our own exports and has only its number.
    """
    if not listed.stations:
        return (), []
    snapped = snapped_list(instance, listed, reach_m)
    snapped.required_nodes()
    spaces = snapped.figures("spaces")
    bays = {entry.node: entry.station.site for entry in snapped.entries}
    permits = []
    for node, name in snapped.names.items():
        site = bays[node] or ("" if is_numbered(name) else name)
        permits.append(Permit(name, *snapped.places[node], node, site, spaces.get(node)))
    return tuple(permits), [*as_sites(listed).remarks, *snapped.notes]
