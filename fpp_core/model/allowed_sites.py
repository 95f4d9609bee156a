"""Where new stations may stand: outside no-go zones, and on the allowed sites if any are listed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.earth import Nearest
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import inside
from fpp_core.base.notes import Note, doubt, fact, left_out
from fpp_core.base.wording import count, listed, quoted
from fpp_core.model.instance import Instance
from fpp_core.model.snapping import FAR_FROM_STREET_M, known_totals
from fpp_core.model.stations import Station

FARTHEST_SITE_M = 200


@dataclass(frozen=True)
class Zone:
    """A no-go zone."""

    name: str
    area: dict[str, Any]  # a GeoJSON geometry


class Allowed(NamedTuple):
    """The nodes on which a new station may stand, and what the planner should know about them."""

    nodes: tuple[int, ...] | None  # for `Problem.sites`; None where nothing is ruled out
    notes: list[Note]
    spaces: Mapping[int, int] = {}  # by node, where the sites' list has them


def allowed_nodes(instance: Instance, zones: Any | None, sites: Sequence[Station], keep: Sequence[int] = ()) -> Allowed:
    """Return the candidates on which a new station may stand.

    `zones` is all no-go zones as one shape. `sites` are the allowed sites; without any, every candidate is allowed.
    `keep` are the node ids of stations that stay, even in a no-go zone.
    """
    if zones is None and not sites:
        return Allowed(None, [])
    nodes = instance.nodes
    allowed: Ints = np.flatnonzero(nodes.candidate)
    notes: list[Note] = []
    spaces: dict[int, int] = {}
    if sites and len(allowed):
        allowed, notes, spaces = _snap_sites(instance, sites, allowed)
    if zones is not None:
        banned = inside(zones, nodes.lon, nodes.lat)
        if not banned[allowed].any():
            notes.append(doubt("The no-go zones hold no place where a station could stand, so they change nothing."))
            if not sites:
                return Allowed(None, notes)
        elif sites:
            notes.append(left_out(f"In a no-go zone, and so not used: {count(banned[allowed].sum(), 'allowed site')}."))
        if kept := banned[instance.positions(keep)].sum():
            notes.append(fact(f"In a no-go zone, but kept as asked: {count(kept, 'current station')}."))
        allowed = allowed[~banned[allowed]]
    return Allowed(instance.ids(allowed), notes, spaces)


def _snap_sites(
    instance: Instance, sites: Sequence[Station], candidates: Ints
) -> tuple[Ints, list[Note], dict[int, int]]:
    """Put each site on its nearest candidate. Return their positions, the notes, and the known spaces by node id."""

    def names(chosen: Flags) -> str:
        return listed([quoted(sites[index].name) for index in np.flatnonzero(chosen).tolist()])

    nodes = instance.nodes
    lon, lat = np.array([(site.lon, site.lat) for site in sites]).T
    nearest, metres = Nearest(nodes.lon[candidates], nodes.lat[candidates]).to(lon, lat)
    close = metres <= FARTHEST_SITE_M
    if not close.any():
        raise FppError(
            f"None of the allowed sites lies within {FARTHEST_SITE_M} m of a public street of the area.",
            "Check that the list and the area are of the same city.",
        )
    notes = []
    if not close.all():
        notes.append(
            left_out(f"Left out, as no public street of the area is within {FARTHEST_SITE_M} m: {names(~close)}.")
        )
    moved_far = close & (metres > FAR_FROM_STREET_M)
    if moved_far.any():
        notes.append(doubt(f"Moved more than {FAR_FROM_STREET_M} m to a public street: {names(moved_far)}."))
    positions = candidates[nearest[close]]
    spaces = [sites[index].spaces for index in np.flatnonzero(close).tolist()]
    return np.unique(positions), notes, known_totals(zip(instance.ids(positions), spaces, strict=True))
