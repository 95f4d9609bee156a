"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Index = Any  # a Python or NumPy integer
Objects = NDArray[Any]  # Shapely geometries or strings


def sums(groups: Ints, values: Floats, size: int) -> Floats:
    """Return the total of the values for each of `size` groups. `groups` holds the group of each value."""
    return np.bincount(groups, values, size).astype(float, copy=False)
