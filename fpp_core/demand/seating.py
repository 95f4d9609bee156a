"""Finds the node on which the users of a point sit."""

import numpy as np

from fpp_core.base.arrays import Floats, Ints
from fpp_core.base.earth import Nearest
from fpp_core.model.instance import Nodes

SNAP_LIMIT_M = 200
NOWHERE = -1


def seats(nodes: Nodes, lon: Floats, lat: Floats) -> Ints:
    """Return for each point the position of the nearest node at ground level.

    It is NOWHERE for a point that has no such node within the limit, or whose coordinates are not valid.
    """
    found = np.full(len(lon), NOWHERE)
    doors = np.flatnonzero(nodes.ground)
    valid = np.flatnonzero((np.abs(lon) <= 180) & (np.abs(lat) <= 90))
    if len(doors) and len(valid):
        door, metres = Nearest(nodes.lon[doors], nodes.lat[doors]).to(lon[valid], lat[valid])
        found[valid] = np.where(metres <= SNAP_LIMIT_M, doors[door], NOWHERE)
    return found
