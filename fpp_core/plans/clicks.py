"""Which place a click on the map means."""

from collections.abc import Mapping

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.earth import Plane
from fpp_core.base.errors import FppError
from fpp_core.model.instance import Instance
from fpp_core.model.stations import Station

SEARCHED_M = 200
BESIDE_A_STREET_M = 25  # a click on a pavement or a house front means its street


def clicked_place(
    instance: Instance, lon: float, lat: float, *, slack_m: float, preferred: Flags, bays: Mapping[int, Station]
) -> int:
    """Return the position of the node that a click means: on the nearest street, or else on the nearest path.

    `slack_m` is by how much a hand misses at the map's zoom. Within that, the `preferred` nodes win over nearer ones.
    The `bays`, by node id, count at their own places too.
    """
    plane, within_m = Plane(lon, lat), max(SEARCHED_M, 2 * slack_m)
    near, near_m = instance.nearest_node.around(lon, lat, within_m)
    places, metres = _metres_to_streets(instance, near[instance.nodes.candidate[near]], plane)
    if bays:
        own_places = plane.to_metres(np.array([(bay.lon, bay.lat) for bay in bays.values()]))
        places = np.r_[instance.positions(list(bays)), places]
        metres = np.r_[np.linalg.norm(own_places, axis=1), metres]
    nearest_m = metres.min(initial=np.inf)
    if len(near) and nearest_m > near_m[0] + max(BESIDE_A_STREET_M, slack_m):
        return int(near[0])
    if nearest_m > within_m:
        raise FppError(f"The area has no street within {within_m:,.0f} m of that spot.", "Click on a street.")
    return int(places[np.argmin(metres - np.where(preferred[places], slack_m, 0))])


def _metres_to_streets(instance: Instance, sites: Ints, plane: Plane) -> tuple[Ints, Floats]:
    """Return the sites, some of them repeatedly, with the metres from the plane's centre to a piece of their street.

    A site's pieces reach halfway to the candidates beside it, as the map colours them.
    """
    nodes = instance.nodes
    rows, neighbours = instance.graph[sites].nonzero()
    on_street = nodes.candidate[neighbours]
    places, towards = np.r_[sites, sites[rows[on_street]]], np.r_[sites, neighbours[on_street]]
    start = plane.to_metres(np.column_stack([nodes.lon[places], nodes.lat[places]]))
    step = plane.to_metres(np.column_stack([nodes.lon[towards], nodes.lat[towards]])) - start
    along = -(start * step).sum(axis=1) / (step**2).sum(axis=1).clip(min=1e-9)
    return places, np.linalg.norm(start + along.clip(0, 0.5)[:, None] * step, axis=1)
