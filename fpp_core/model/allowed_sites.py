"""Where new stations may stand: outside no-go zones, and on the allowed sites if any are listed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fpp_core.base.earth import Nearest
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import inside
from fpp_core.base.notes import Note, doubt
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
    nodes: tuple[int, ...] | None  # for `Problem.sites`; None where nothing is ruled out
    notes: list[Note]
    spaces: Mapping[int, int] = {}  # by node, where the sites' list has them


def allowed_nodes(instance: Instance, zones: Any | None, sites: Sequence[Station], keep: Sequence[int] = ()) -> Allowed:
    if zones is None and not sites:
        return Allowed(None, [])
    nodes, notes = instance.nodes, []
    allowed, spaces = np.flatnonzero(nodes.candidate), {}
    if sites and len(allowed):
        lon, lat = np.array([(site.lon, site.lat) for site in sites]).T
        nearest, metres = Nearest(nodes.lon[allowed], nodes.lat[allowed]).to(lon, lat)
        close = metres <= FARTHEST_SITE_M
        if not close.any():
            raise FppError(
                f"None of the allowed sites lies within {FARTHEST_SITE_M} m of a public street of the area. "
                "Check that the list and the area are of the same city."
            )
        for chosen, fate in (
            (~close, f"Left out, as no public street of the area is within {FARTHEST_SITE_M} m"),
            (close & (metres > FAR_FROM_STREET_M), f"Moved more than {FAR_FROM_STREET_M} m to a public street"),
        ):
            if chosen.any():
                notes.append(
                    doubt(f"{fate}: {listed([quoted(sites[i].name) for i in np.flatnonzero(chosen).tolist()])}.")
                )
        spaces = known_totals(
            (int(nodes.id[allowed[nearest[i]]]), sites[i].spaces) for i in np.flatnonzero(close).tolist()
        )
        allowed = np.unique(allowed[nearest[close]])
    if zones is not None:
        banned = inside(zones, nodes.lon, nodes.lat)
        if not banned[allowed].any():
            notes.append(doubt("The no-go zones hold no place where a station could stand, so they change nothing."))
            if not sites:
                return Allowed(None, notes)
        elif sites:
            notes.append(doubt(f"In a no-go zone, and so not used: {count(banned[allowed].sum(), 'allowed site')}."))
        if kept := banned[instance.positions(keep)].sum():
            notes.append(doubt(f"In a no-go zone, but kept as asked: {count(kept, 'current station')}."))
        allowed = allowed[~banned[allowed]]
    return Allowed(instance.ids(allowed), notes, spaces)
