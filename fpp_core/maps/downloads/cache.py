"""Keeps downloads in the user's cache folder."""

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
from fpp_core.base.notes import Kind

CACHE_DAYS = 30
ABANDONED_S = 600  # a draft that has not grown for so long is left over from a killed download


def cache_folder() -> Path:
    return Path(os.environ.get("FPP_CACHE_DIR") or platformdirs.user_cache_dir("fleet-placement-planner"))


def cache_file(server: str, query: str, ending: str) -> Path:
    """Return the path at which this server's answer to this query is kept."""
    return cache_folder() / f"{hashlib.sha256(to_json([server, query])).hexdigest()[:32]}.{ending}"


def is_fresh(path: Path, kept_s: int = CACHE_DAYS * 86_400) -> bool:
    """Tell whether the file exists and is younger than `kept_s` seconds."""
    return path.is_file() and time.time() - path.stat().st_mtime < kept_s


def make_room(size: int) -> None:
    """Remove what has expired and what a killed download left; then check that so many bytes can be stored."""
    folder = cache_folder()
    _remove_expired(folder)
    remedy = "Free some space, or name another folder in FPP_CACHE_DIR."
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = f"Downloads cannot be stored in {folder}: {error.strerror}."
        raise FppError(cause, remedy, Kind.SERVICE_FAILED) from error
    if shutil.disk_usage(folder).free < size:
        cause = f"The download of {size / limits.MB:,.0f} MB does not fit into {folder}."
        raise FppError(cause, remedy, Kind.SERVICE_FAILED)


def _remove_expired(folder: Path) -> None:
    """Remove old files, but only those with names like ours: the folder may hold the user's own too."""
    for path in folder.glob("*.*"):
        with suppress(OSError):
            kept_s = ABANDONED_S if path.suffix == ".part" else CACHE_DAYS * 86_400
            if re.match(r"\.?[0-9a-f]{32}\.", path.name) and time.time() - path.stat().st_mtime > kept_s:
                path.unlink()
