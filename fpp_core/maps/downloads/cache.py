"""Downloads in the user's cache folder."""

import hashlib
import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import platformdirs

from fpp_core.base import limits
from fpp_core.base.errors import FppError
from fpp_core.base.json_text import to_json

CACHE_DAYS, ABANDONED_S = 30, 600


def cache_folder() -> Path:
    return Path(os.environ.get("FPP_CACHE_DIR") or platformdirs.user_cache_dir("fleet-placement-planner"))


def cache_file(server: str, query: str, ending: str) -> Path:
    return cache_folder() / f"{hashlib.sha256(to_json([server, query])).hexdigest()[:32]}.{ending}"


def is_fresh(path: Path, kept_s: int = CACHE_DAYS * 86_400) -> bool:
    return path.is_file() and time.time() - path.stat().st_mtime < kept_s


def make_room(size: int) -> None:
    """Remove what has expired and what a killed download left; then check that so many bytes can be stored."""
    folder, remedy = cache_folder(), "Free some space, or name another folder in FPP_CACHE_DIR."
    for path in folder.glob("*.*"):
        with suppress(OSError):
            kept_s = ABANDONED_S if path.suffix == ".part" else CACHE_DAYS * 86_400
            if re.match(r"\.?[0-9a-f]{32}\.", path.name) and time.time() - path.stat().st_mtime > kept_s:
                path.unlink()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise FppError(f"Downloads cannot be stored in {folder}: {error.strerror}. {remedy}") from error
    if shutil.disk_usage(folder).free < size:
        raise FppError(f"The download of {size / limits.MB:,.0f} MB does not fit into {folder}. {remedy}")
