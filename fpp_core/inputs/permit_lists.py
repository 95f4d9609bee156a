"""Reads a list of approved or refused sites into permits."""

from collections.abc import Sequence

from fpp_core.base.notes import Note, doubt
from fpp_core.base.wording import listed, quoted
from fpp_core.inputs.station_status import as_sites
from fpp_core.model.instance import Instance
from fpp_core.model.permits import Permit, permit_nodes
from fpp_core.model.snapping import snapped_list
from fpp_core.model.stations import StationList
from fpp_core.plans.plan import is_numbered


def permits_of(instance: Instance, sites: StationList, reach_m: float) -> tuple[tuple[Permit, ...], list[Note]]:
    """Return the sites of a list on their nodes, with notes. They snap as today's stations do.

    A site keeps its own name, place and spaces, unless it is one of our own exports and has only its number.
    """
    if not sites.stations:
        return (), []
    snapped = snapped_list(instance, sites, reach_m)
    snapped.required_nodes()
    spaces = snapped.figures("spaces")
    bays = {entry.node: entry.station.site for entry in snapped.entries}
    permits = []
    for node, name in snapped.names.items():
        site = bays[node] or ("" if is_numbered(name) else name)
        permits.append(Permit(name, *snapped.places[node], node, site, spaces.get(node)))
    return tuple(permits), [*as_sites(sites).remarks, *snapped.notes]


def in_both_lists(approved: Sequence[Permit], refused: Sequence[Permit]) -> list[Note]:
    """Return a note on the sites that are both approved and refused, if there are any. The approval holds."""
    refused_nodes = set(permit_nodes(refused))
    names = [quoted(permit.title) for permit in approved if permit.node in refused_nodes]
    if not names:
        return []
    cause = f"Both approved and refused, and so kept as approved: {listed(names)}."
    return [doubt(cause, "Take each out of one of the lists.")]
