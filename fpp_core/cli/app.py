"""The command `fpp app`."""

import gc
import importlib
import os
from argparse import Namespace

from fpp_core.base.errors import FppError


def run(given: Namespace) -> None:
    """Serve the app until it is stopped."""
    if given.port is not None and not 0 < given.port < 65536:
        raise FppError(f"There is no port {given.port}.", "Choose one from 1 to 65535.")
    if given.allow_host:
        os.environ["FPP_ALLOWED_HOSTS"] = " ".join(given.allow_host)
    gc.set_threshold(700)  # Python's own; the commands' higher one would let a server's garbage pile up
    # By name, as the core does not depend on the interface.
    importlib.import_module("fpp_app.server").serve(given.address, given.port, given.base_path, not given.no_browser)
