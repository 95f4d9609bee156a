"""Finds the files that another package ships, without the cost of importing it."""

import importlib.util
from pathlib import Path

from fpp_core.base.errors import FppError


def package_folder(name: str) -> Path:
    """Return the folder in which a package is installed."""
    spec = importlib.util.find_spec(name)
    if spec is None or spec.origin is None:
        raise FppError(f"The package {name} is missing.", "Install Fleet Placement Planner again.")
    return Path(spec.origin).parent
