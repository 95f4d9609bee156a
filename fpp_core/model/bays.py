"""Listed bays, such as those that a city offers, on the candidates that stand for them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fpp_core.base.arrays import Flags
from fpp_core.base.earth import Nearest
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, assumption, doubt, left_out
from fpp_core.base.wording import listed, quoted
from fpp_core.model.instance import Instance
from fpp_core.model.snapping import FAR_FROM_STREET_M, FARTHEST_SITE_M
from fpp_core.model.stations import Station


def snap_bays(instance: Instance, bays: Sequence[Station]) -> tuple[dict[int, Station], list[Note]]:
    """Put each bay on its nearest candidate. Return the bays by node id, with notes on those that fit badly.

    A bay keeps its own name, coordinates and spaces. Bays that share a node become one, at the place of the first.
    """

    def names(chosen: Flags) -> str:
        return listed([quoted(bays[index].name) for index in np.flatnonzero(chosen).tolist()])

    nodes, candidates = instance.nodes, np.flatnonzero(instance.nodes.candidate)
    if not bays or not len(candidates):
        return {}, []
    lon, lat = np.array([(bay.lon, bay.lat) for bay in bays]).T
    nearest, metres = Nearest(nodes.lon[candidates], nodes.lat[candidates]).to(lon, lat)
    close = metres <= FARTHEST_SITE_M
    if not close.any():
        raise FppError(
            f"None of the allowed sites lies within {FARTHEST_SITE_M} m of a public street of the area.",
            "Check that the list and the area are of the same city.",
        )
    notes = []
    if not close.all():
        far = f"Left out, as no public street of the area is within {FARTHEST_SITE_M} m: {names(~close)}."
        notes.append(left_out(far))
    if (moved_far := close & (metres > FAR_FROM_STREET_M)).any():
        notes.append(doubt(f"Scored on a public street more than {FAR_FROM_STREET_M} m away: {names(moved_far)}."))
    on_node = defaultdict(list)
    for index in np.flatnonzero(close).tolist():
        on_node[int(nodes.id[candidates[nearest[index]]])].append(bays[index])
    by_node = {node: _as_one(on_node[node], node) for node in sorted(on_node)}
    if shared := [quoted(by_node[node].name) for node, some in on_node.items() if len(some) > 1]:
        notes.append(assumption(f"At the same street point, and so one site: {listed(shared)}."))
    return by_node, notes


def _as_one(bays: list[Station], node: int) -> Station:
    name = " + ".join(dict.fromkeys(bay.name for bay in bays))
    spaces = [bay.spaces for bay in bays if bay.spaces is not None]
    total = sum(spaces) if len(spaces) == len(bays) else None
    return Station(name, bays[0].lat, bays[0].lon, node, spaces=total)
