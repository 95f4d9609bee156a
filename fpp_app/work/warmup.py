"""Compiles the solver in the background, so that the first click need not wait for it."""

import threading
from functools import cache

from fpp_core.maps.sample import sample_instance
from fpp_core.solvers.auto.compiling import compile_all

_ready = threading.Event()


@cache
def start() -> None:
    """Start compiling, on the first call only."""
    threading.Thread(target=_compile, daemon=True).start()


def wait(seconds: float) -> bool:
    """Wait up to so many seconds for the compiling to end, and tell whether it has."""
    return _ready.wait(seconds)


def _compile() -> None:
    try:
        compile_all(sample_instance)
    finally:
        _ready.set()
