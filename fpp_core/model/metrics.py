"""The quality of a front. Users are scaled by the instance's total, and walks by the reach.

The measures take a front as an array, with a row of scaled users and walk for each point, the most users first.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpp_core.base.arrays import Floats
from fpp_core.model.front import Front, Point, non_dominated
from fpp_core.model.problem import Problem
from fpp_core.model.scoring import score

WORST_WALK = 1.1  # the scaled walk of the hypervolume's reference point


@dataclass(frozen=True)
class Quality:
    """The three measures by which the paper compares fronts."""

    hypervolume: float
    igd: float
    spread: float | None  # undefined for a single point


def reference_front(fronts: Sequence[Front]) -> tuple[tuple[Point, ...], bool]:
    """Return the best points of all fronts together, and whether they are exact because `exact` ran to its end."""
    exact = any(front.under.solver == "exact" and not front.under.stopped for front in fronts)
    return non_dominated((point for front in fronts for point in front.points), "longest-walk"), exact


def quality(points: Sequence[Point], reference: Sequence[Point], total_users: float, reach_m: float) -> Quality:
    """Measure the points of a front against a reference front."""

    def scaled(front: Sequence[Point]) -> Floats:
        best = non_dominated(front, "longest-walk")
        return np.array([(point.users / total_users, point.walk_m / reach_m) for point in best])

    ours, best = scaled(points), scaled(reference)
    return Quality(hypervolume(ours), igd(ours, best), spread(ours, best))


def hypervolume(front: Floats) -> float:
    """Return the area that the front dominates, against no users and the worst walk. More is better."""
    users, walk = front.T
    return float((users * (np.r_[WORST_WALK, walk[:-1]] - walk)).sum())


def igd(front: Floats, reference: Floats) -> float:
    """Return the inverted generational distance in the paper's form, √(Σ d²) / n. pymoo's is the mean of d."""
    squares = ((reference[:, None] - front) ** 2).sum(axis=2).min(axis=1)
    return float(np.sqrt(squares.sum()) / len(reference))


def spread(front: Floats, reference: Floats) -> float | None:
    """Return Deb's spread, which is 0 for even steps between the reference's ends; None for a single point."""
    if len(front) < 2:
        return None
    steps = np.linalg.norm(np.diff(front, axis=0), axis=1)
    ends = np.linalg.norm(front[[0, -1]] - reference[[0, -1]], axis=1).sum()
    return float((ends + np.abs(steps - steps.mean()).sum()) / (ends + steps.sum()))


def objective_correlation(problem: Problem, samples: int = 300, seed: int = 0) -> float | None:
    """Return Pearson's r of users and longest walk over random placements, or None if either never varies."""
    random = np.random.default_rng(seed)
    free = problem.free_nodes()
    size = min(problem.stations - len(problem.fixed), len(free))
    placements = (problem.instance.ids(random.choice(free, size, replace=False)) for _ in range(samples))
    points = [score(problem.instance, (*problem.fixed, *nodes), problem.reach_m) for nodes in placements]
    values = np.array([(point.users, point.walk_m) for point in points if point.users > 0])
    if len(values) < 2 or not np.ptp(values, axis=0).all():
        return None
    return float(np.corrcoef(values.T)[0, 1])
