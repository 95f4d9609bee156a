"""Compiles the solver in the background, so that the first click need not wait for it."""

import subprocess
import sys
import threading
from functools import cache

from fpp_core.base.child import child_environment

_PROGRAM = "import fpp_core as f; f.solve(f.Problem(f.sample(), 3), at=[380])"
_ready = threading.Event()


@cache
def start() -> None:
    threading.Thread(target=_compile, daemon=True).start()


def _compile() -> None:
    # A process of its own fills the disk cache without holding up the pages.
    try:
        subprocess.run(
            [sys.executable, "-P", "-c", _PROGRAM], env=child_environment(), check=False, capture_output=True
        )
    finally:
        _ready.set()


def wait(seconds: float) -> bool:
    return _ready.wait(seconds)
