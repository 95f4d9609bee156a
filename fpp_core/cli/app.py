"""`fpp app`."""

import os
import sys
from argparse import Namespace

from fpp_core.base.errors import FppError


def run(given: Namespace) -> None:
    if given.port is not None and not 0 < given.port < 65536:
        raise FppError(f"There is no port {given.port}. Choose one from 1 to 65535.")
    if given.allow_host:
        os.environ["FPP_ALLOWED_HOSTS"] = " ".join(given.allow_host)
    # The interface is started by name: the core never imports it.
    command = [sys.executable, "-P", "-m", "fpp_app", given.address, str(given.port or 0), given.base_path]
    os.execv(sys.executable, [*command, "no-browser" if given.no_browser else "browser"])
