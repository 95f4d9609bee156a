"""What the report's drawings share. SVG needs no script or network, and prints sharply."""

import math
from collections.abc import Iterable

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from fpp_core.base.arrays import Floats
from fpp_core.model.instance import Instance


def svg(width: int, height: int, label: str, parts: Iterable[str]) -> Markup:
    """Return a drawing of the parts, with a `label` for screen readers. Users' text in a part must be escaped."""
    return Markup(f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(label)}">{"".join(parts)}</svg>')


def drawing_metres(instance: Instance, lon: ArrayLike, lat: ArrayLike) -> Floats:
    """Return a row for each place, with its metres east and south of the area's centre: a drawing's y runs down."""
    return instance.to_metres(lon, lat) * [1, -1]


def ticks(low: float, high: float) -> Floats:
    """Return a few evenly spaced round values that span `low` to `high`."""
    span = max(high - low, 4)
    power = 10 ** math.floor(math.log10(span / 4))
    step = next(power * digit for digit in (1, 2, 5, 10) if span / (power * digit) <= 7)
    first = math.floor(low / step)
    return np.arange(first, max(math.ceil(high / step), first + 1) + 1) * float(step)
