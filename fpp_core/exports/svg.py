"""What the report's drawings share. SVG needs no script or network, and prints sharply."""

import math
from collections.abc import Iterable

import numpy as np
from markupsafe import Markup, escape

from fpp_core.base.arrays import Floats


def svg(width: int, height: int, label: str, parts: Iterable[str]) -> Markup:
    """Users' text in `parts` must have gone through `escape`."""
    return Markup(f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(label)}">{"".join(parts)}</svg>')


def ticks(low: float, high: float) -> Floats:
    """Round values that span low to high."""
    span = max(high - low, 4)
    power = 10 ** math.floor(math.log10(span / 4))
    step = next(power * digit for digit in (1, 2, 5, 10) if span / (power * digit) <= 7)
    first = math.floor(low / step)
    return np.arange(first, max(math.ceil(high / step), first + 1) + 1) * float(step)
