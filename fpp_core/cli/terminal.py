"""Notes and a progress bar on a terminal, and Ctrl-C as a request to stop."""

import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from fpp_core.base.notes import Note, in_words
from fpp_core.base.progress import Monitor

BAR = "{percentage:3.0f}% |{bar:24}| {elapsed} {desc}"
tqdm.set_lock(threading.RLock())  # its default starts multiprocessing


class _BarMonitor(Monitor):
    """A monitor that moves a progress bar. It prints each announcement once as a line, since a log shows no bar."""

    def __init__(self, bar: Any) -> None:
        super().__init__()
        self._bar = bar
        self._announced: set[str] = set()

    def take_progress(self, done: float, message: str, announce: bool) -> None:
        if announce and message not in self._announced:
            self._announced.add(message)
            tell([message])
        self._bar.set_description_str(message, refresh=False)
        self._bar.update(max(0.0, done - self._bar.n))


@contextmanager
def progress_bar() -> Iterator[Monitor]:
    """Yield a monitor that shows its progress on the terminal, and that Ctrl-C cancels."""
    with tqdm(total=1.0, bar_format=BAR, disable=None, leave=False, miniters=0) as bar:
        monitor = _BarMonitor(bar)
        with _cancelled_by_ctrl_c(monitor):
            yield monitor


@contextmanager
def _cancelled_by_ctrl_c(monitor: Monitor) -> Iterator[None]:
    """Let a first Ctrl-C cancel the monitor, and a second one end the process at once."""

    def cancel(*_: object) -> None:
        monitor.cancel()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    if threading.current_thread() is not threading.main_thread():  # no other thread may handle signals
        yield
        return
    earlier_handler = signal.signal(signal.SIGINT, cancel)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, earlier_handler)


def tell(notes: Iterable[Note | str]) -> None:
    """Print each note as a line on standard error, above any progress bar."""
    for note in in_words(notes):
        # A name must not start a line of its own, or steer the terminal.
        line = "".join(letter if letter.isprintable() else " " for letter in note)
        tqdm.write(line, file=sys.stderr)
