"""Keeps a second server off a data folder.

A server holds each browser's project in memory and saves it whole. Two would overwrite each other's results.
"""

import logging
import time
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from fpp_core.base.disk import write_file
from fpp_core.base.errors import FppError

LOCK_FILE = "server.lock"
ADDRESS_FILE = "server-address.txt"  # a file of its own, as Windows lets nobody else read a locked one
STARTING_SECONDS = 10  # how long to wait for the address of a server that is still starting


class FolderLock:
    """One server's hold on a data folder. The operating system releases it when the process ends, even by a kill."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._address_file = folder / ADDRESS_FILE
        # A soft lock is a mere file, which a kill would leave behind.
        self._lock = FileLock(folder / LOCK_FILE, blocking=False, thread_local=False, fallback_to_soft=False)

    def acquire(self) -> None:
        """Take the lock, or raise an error that says where the server that has it is running.

        A folder that cannot be locked, such as a read-only one, is used without a lock, and the log says so.
        """
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._take_or_refuse()
        except OSError as error:
            logging.getLogger(__name__).warning(
                "Cannot lock the data folder %s: %s. Start no second app on it.", self._folder, error.strerror or error
            )

    def publish_address(self, url: str) -> None:
        """Leave this server's address where a second start finds it."""
        if self._lock.is_locked:
            with suppress(FppError):  # a second start is refused without the address too
                write_file(self._address_file, url.encode())

    def _take_or_refuse(self) -> None:
        deadline = time.monotonic() + STARTING_SECONDS
        while not self._take():
            if url := self._published_address():
                raise FppError(
                    f"The app is already running at {url} with the data folder {self._folder}.",
                    "Open that address, stop that app first, or name another folder in FPP_DATA_DIR.",
                )
            if time.monotonic() > deadline:
                raise FppError(
                    f"The app is already running with the data folder {self._folder}, but has given no address.",
                    "Use that app, stop it first, or name another folder in FPP_DATA_DIR.",
                )
            time.sleep(0.1)

    def _take(self) -> bool:
        """Try once to take the lock, and tell whether that succeeded."""
        try:
            self._lock.acquire()
        except Timeout:
            return False
        with suppress(OSError):
            self._address_file.unlink()  # it is that of a server which has ended
        return True

    def _published_address(self) -> str:
        """Return the address of the server that has the lock, or an empty text while it has given none."""
        try:
            return self._address_file.read_text(encoding="utf-8", errors="replace")
        except OSError:
            return ""
