"""A placement made by hand, scored by the same rule as the front beside it."""

from collections.abc import Sequence

import numpy as np

from fpp_core.model.front import Point, non_dominated
from fpp_core.model.instance import Instance
from fpp_core.model.scoring import score

CURVE_STEPS = 20


def manual_points(instance: Instance, nodes: Sequence[int], reach_m: float, tradeoff: str) -> tuple[Point, ...]:
    """One point; under `walk-limit` a curve, most users first."""
    whole = score(instance, nodes, reach_m)
    if tradeoff != "walk-limit":
        return (whole,)
    limits = np.linspace(reach_m, 0, CURVE_STEPS + 1)[1:-1]
    return non_dominated([whole, *(score(instance, nodes, limit) for limit in limits)], tradeoff) or (whole,)
