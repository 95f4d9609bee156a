"""INSTANCE STATIONS REACH: the most users, by spopt's maximal covering model on HiGHS, as its users would run it."""

import sys

import numpy as np
import pulp
from scipy.sparse.csgraph import dijkstra
from spopt.locate import MCLP

from fpp_core import load_instance


def most_users(folder: str, stations: int, reach_m: float) -> float:
    instance = load_instance(folder)
    users = np.bincount(instance.homes.node, instance.homes.users)
    demands = np.flatnonzero(users)  # homes on one node are merged, as in our own solvers
    walks = dijkstra(instance.graph, indices=demands, limit=reach_m + 1)[:, instance.nodes.candidate]
    model = MCLP.from_cost_matrix(walks.clip(max=1e9), users[demands], reach_m + 0.001, stations)
    return float(model.solve(pulp.HiGHS(msg=False), results=False).problem.objective.value())


if __name__ == "__main__":
    print(most_users(sys.argv[1], int(sys.argv[2]), float(sys.argv[3])))
