"""A placement for when the time limit leaves no time even to measure the walks."""

import numpy as np

from fpp_core.base.arrays import Ints
from fpp_core.base.earth import Nearest, Plane
from fpp_core.model.problem import Problem
from fpp_core.model.scoring import walks

CELL_IN_REACHES = 1.2  # about the square that a station reaches along streets


def rough_nodes(problem: Problem, stations: int) -> Ints:
    """A site amid each of the squares that hold most users whom no kept station reaches."""
    instance, free = problem.instance, problem.free_nodes()
    nodes, homes = instance.nodes, instance.homes
    waiting = (homes.users > 0) & ~walks(instance, problem.keep, problem.reach_m).covered
    if not (stations and len(free) and waiting.any()):
        return np.array([], int)
    lon, lat, users = nodes.lon[homes.node[waiting]], nodes.lat[homes.node[waiting]], homes.users[waiting]
    metres = Plane(*instance.centre[::-1]).to_metres(np.column_stack([lon, lat]))
    east, north = (metres // (CELL_IN_REACHES * problem.reach_m)).astype(np.int64).T
    cell = np.unique(east * 2**31 + north, return_inverse=True)[1]
    totals = np.bincount(cell, users)
    fullest = np.argsort(-totals, kind="stable")[:stations]
    middle = (np.bincount(cell, users * axis)[fullest] / totals[fullest] for axis in (lon, lat))
    return np.unique(free[Nearest(nodes.lon[free], nodes.lat[free]).to(*middle)[0]])
