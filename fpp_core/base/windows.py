"""The few things that Windows does differently."""

import ctypes
import re
import sys
from pathlib import Path

WINDOWS = sys.platform == "win32"
NEW_PROCESS_GROUP = 0x200  # of subprocess, which has the name only there
_FORBIDDEN = re.compile(
    r'[<>:"|?*\0-\x1f]'  # a forbidden character,
    r"|[^.][. ]$"  # a dot or a space at the end,
    r"|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)",  # or the name of a device
    re.IGNORECASE,
)


def is_forbidden(name: str) -> bool:
    """Tell whether this is Windows, and no file may have this name there.

    A colon would hide the content in a stream of another file, and the old device names would swallow it.
    """
    return WINDOWS and bool(_FORBIDDEN.search(name))


def short_path(path: Path) -> Path:
    """Return the path in ASCII letters, where Windows keeps such a short name. C libraries may not open others."""
    if sys.platform == "win32" and not str(path).isascii():
        short = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short)):
            return Path(short.value)
    return path
