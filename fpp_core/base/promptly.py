"""Makes a stop take effect soon, whatever step the work is in."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from fpp_core.base.errors import CancelledError
from fpp_core.base.progress import Watch

Answer = TypeVar("Answer")
GRACE_S = 1.2  # for stopped work to hand over its best; leaves time to write it within 3 s
THREAD_NAME = "fpp-work"


def promptly(work: Callable[[], Answer], watch: Watch) -> Answer:
    """Run `work` in a thread and return its answer, or raise CancelledError if it outlasts a stop.

    Compiling, or one array operation on a whole city, can take many seconds and cannot be interrupted. Such work is
    left behind, and ends when it next looks at its watch.
    """
    answer: Future[Answer] = Future()

    def run() -> None:
        try:
            answer.set_result(work())
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=run, name=THREAD_NAME, daemon=True).start()
    try:
        give_up_at = float("inf")
        while time.monotonic() < give_up_at:
            if wait([answer], timeout=0.05).done:
                return answer.result()
            if watch.stopped:
                give_up_at = min(give_up_at, time.monotonic() + GRACE_S)
        raise CancelledError
    finally:
        if not answer.done():
            watch.abandon()


def work_left_behind() -> bool:
    """Tell whether any work that `promptly` started is still running."""
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())
