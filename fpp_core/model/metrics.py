"""The quality of a front. Users are scaled by the instance's total, and walks by the reach."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpp_core.base.arrays import Floats
from fpp_core.model.front import Front, Point, non_dominated
from fpp_core.model.problem import Problem
from fpp_core.model.scoring import score

WORST_WALK = 1.1


@dataclass(frozen=True)
class Quality:
    hypervolume: float
    igd: float
    spread: float | None  # undefined for a single point


def reference_front(fronts: Sequence[Front]) -> tuple[tuple[Point, ...], bool]:
    """The best of all fronts together, and whether that is the exact one, as `exact` ran to its end."""
    exact = any(front.under.solver == "exact" and not front.under.stopped for front in fronts)
    return non_dominated((point for front in fronts for point in front.points), "longest-walk"), exact


def quality(points: Sequence[Point], reference: Sequence[Point], total_users: float, reach_m: float) -> Quality:
    ours, best = (
        np.array([(p.users / total_users, p.walk_m / reach_m) for p in non_dominated(front, "longest-walk")])
        for front in (points, reference)
    )
    return Quality(hypervolume(ours), igd(ours, best), spread(ours, best))


def hypervolume(front: Floats) -> float:
    """Rows are scaled users and walk, most users first, here and below."""
    users, walk = front.T
    return float((users * (np.r_[WORST_WALK, walk[:-1]] - walk)).sum())


def igd(front: Floats, reference: Floats) -> float:
    """The paper's form, √(Σ d²) / n; pymoo's is the mean of d."""
    squares = ((reference[:, None] - front) ** 2).sum(axis=2).min(axis=1)
    return float(np.sqrt(squares.sum()) / len(reference))


def spread(front: Floats, reference: Floats) -> float | None:
    if len(front) < 2:
        return None
    steps = np.linalg.norm(np.diff(front, axis=0), axis=1)
    ends = np.linalg.norm(front[[0, -1]] - reference[[0, -1]], axis=1).sum()
    return float((ends + np.abs(steps - steps.mean()).sum()) / (ends + steps.sum()))


def objective_correlation(problem: Problem, samples: int = 300, seed: int = 0) -> float | None:
    """Pearson's r of users and longest walk over random placements; None where either never varies."""
    random, free = np.random.default_rng(seed), problem.free_nodes()
    size = min(problem.stations - len(problem.keep), len(free))
    placements = (problem.instance.ids(random.choice(free, size, replace=False)) for _ in range(samples))
    points = [score(problem.instance, (*problem.keep, *nodes), problem.reach_m) for nodes in placements]
    values = np.array([(point.users, point.walk_m) for point in points if point.users > 0])
    if len(values) < 2 or not np.ptp(values, axis=0).all():
        return None
    return float(np.corrcoef(values.T)[0, 1])
