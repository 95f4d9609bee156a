"""Finds the languages in which a planner wants to read the names of places."""

import ctypes
import locale
import os
import plistlib
import re
import sys
from contextlib import suppress
from pathlib import Path
from xml.parsers.expat import ExpatError

FALLBACK_LANGUAGE = "en"  # that of our own texts
MOST_LANGUAGES = 10


def accept_language(preferred: str = "") -> str:
    """Return the value of Nominatim's `accept-language`, such as `pt-BR,pt`.

    `preferred` lists languages as a browser does, the best first. If it names none, the system's are taken.
    """
    tags = _tags(preferred) or _tags(_from_environment()) or _tags(_from_desktop()) or [FALLBACK_LANGUAGE]
    return ",".join(tags[:MOST_LANGUAGES])


def _tags(languages: str) -> list[str]:
    """Return the tags in a list such as `de_AT.UTF-8:en` or `de-AT,en;q=0.5`. C and POSIX are no languages."""
    tags = []
    for entry in re.split("[,:]", languages):
        name = re.split("[.@;]", entry)[0].strip().replace("_", "-")
        if re.fullmatch("[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8}){0,3}", name):
            # The map has few names for a region's variant, and Nominatim ignores a tag such as es-419 altogether.
            while name:
                tags.append(name)
                name = name.rpartition("-")[0]
    return list(dict.fromkeys(tags))


def _from_environment() -> str:
    """Return the first of the locale's variables that is set, in the order of Python's gettext."""
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return value
    return ""


def _from_desktop() -> str:
    """Return the display languages of Windows or macOS, where the locale's variables are often not set."""
    if sys.platform == "win32":
        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    if sys.platform == "darwin":
        with suppress(OSError, RuntimeError, ValueError, LookupError, TypeError, ExpatError):
            preferences = Path.home() / "Library/Preferences/.GlobalPreferences.plist"
            return ",".join(plistlib.loads(preferences.read_bytes())["AppleLanguages"])
    return ""
