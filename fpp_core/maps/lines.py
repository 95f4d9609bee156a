"""The streets of a map before they are joined, whether they come from an OpenStreetMap file or from a graph."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fpp_core.base.arrays import Floats, Ints, Objects
from fpp_core.maps.columns import Runs
from fpp_core.maps.site_tags import Barrier
from fpp_core.model.surroundings import WayKind


@dataclass(frozen=True, eq=False)
class Lines:
    """The ways that people may walk, and what the other ways and the nodes add to them."""

    runs: Runs
    kind: Ints  # for each run, its flags of tags.Street
    name: Objects
    way: Ints  # for each run, its position in `ways`, or NO_WAY
    ways: Sequence[WayKind]
    barred: Ints  # nodes that no station may stand on
    barriers: dict[int, Barrier]  # by node, those that stop somebody
    main_road_nodes: Ints  # also of the main roads that nobody may walk
    junctions: Floats  # rows of longitude and latitude
    incomplete: int  # ways with missing nodes
    stated_m: Floats | None = None  # a graph's own length for each run, which then has two nodes
    stated_kinds: dict[int, int] = field(default_factory=dict)  # by node, a graph's own kinds of site


def junctions_of(streets: Runs) -> Floats:
    """Return the places at which three or more arms meet. Runs that lie on top of each other count once."""
    node, owner = streets.node, streets.owner
    step = np.flatnonzero((owner[1:] == owner[:-1]) & (node[1:] != node[:-1]))
    corner, neighbour = np.r_[step, step + 1], node[np.r_[step + 1, step]]
    order = np.lexsort((neighbour, node[corner]))
    corner, neighbour = corner[order], neighbour[order]
    is_new_arm = np.ones(len(corner), bool)
    is_new_arm[1:] = (node[corner[1:]] != node[corner[:-1]]) | (neighbour[1:] != neighbour[:-1])
    corner = corner[is_new_arm]
    _, first, arms = np.unique(node[corner], return_index=True, return_counts=True)
    return streets.lonlat[corner[first[arms >= 3]]]
