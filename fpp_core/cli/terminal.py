"""Notes and a progress bar on a terminal, and Ctrl-C as a request to stop."""

import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from fpp_core.base.notes import Note, in_words
from fpp_core.base.progress import Monitor

BAR = "{percentage:3.0f}% |{bar:24}| {elapsed} {desc}"
tqdm.set_lock(threading.RLock())  # its default starts multiprocessing


@contextmanager
def progress_bar(announcement: str = "Compiling") -> Iterator[Monitor]:
    """A message that starts with `announcement` is worth a line in a log too."""
    announced: set[str] = set()

    def show(done: float, message: str) -> None:
        if message.startswith(announcement) and message not in announced:
            announced.add(message)
            bar.write(message, file=sys.stderr)
        bar.set_description_str(message, refresh=False)
        bar.update(max(0.0, done - bar.n))

    def stop(*_: object) -> None:
        monitor.cancel()
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a second Ctrl-C ends the process at once

    monitor = Monitor(show)
    listens = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, stop) if listens else None
    try:
        with tqdm(total=1.0, bar_format=BAR, disable=None, leave=False, miniters=0) as bar:
            yield monitor
    finally:
        if listens:
            signal.signal(signal.SIGINT, before)


def tell(notes: Iterable[Note | str]) -> None:
    for note in in_words(notes):
        # A name must not start a line of its own, or steer the terminal.
        tqdm.write("".join(c if c.isprintable() else " " for c in note), file=sys.stderr)
