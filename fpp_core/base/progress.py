"""Progress reports out of long work, and a stop signal into it."""

import copy
import math
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from fpp_core.base.errors import CancelledError

if TYPE_CHECKING:
    from fpp_core.model.front import Front


class Monitor:
    """Watches a build or a solve. `cancel` may be called from any thread.

    `on_progress(share done, message)` and `on_front(front so far)` may be called from worker threads.
    """

    def __init__(
        self, on_progress: Callable[[float, str], None] | None = None, on_front: "Callable[[Front], None] | None" = None
    ) -> None:
        self.on_progress = on_progress
        self.on_front = on_front
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        """Ask the work to stop as soon as it can."""
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def take_progress(self, done: float, message: str, announce: bool) -> None:
        """Receive a report from the work. It is not public: our own monitors override it to learn of `announce`."""
        if self.on_progress:
            self.on_progress(done, message)


class Watch:
    """What running work sees of a monitor: its own slice of the progress bar, and its deadline."""

    def __init__(self, monitor: Monitor | None = None, time_limit: float | None = None) -> None:
        self.monitor = monitor or Monitor()
        self.deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self._start, self._width = 0.0, 1.0
        self._abandoned = threading.Event()  # shared with its parts

    def part(self, start: float, end: float) -> "Watch":
        """Return a watch for one step, whose own progress from 0 to 1 fills this one's from `start` to `end`."""
        part = copy.copy(self)
        part._start, part._width = self._start + start * self._width, (end - start) * self._width
        return part

    def report(self, done: float, message: str, *, announce: bool = False) -> None:
        """Tell the monitor what share of this slice is done, and what the work is doing.

        `announce` marks a message that explains a long wait, and so is worth a lasting line in a log.
        """
        if not self._abandoned.is_set():
            self.monitor.take_progress(self._start + self._width * min(done, 1.0), message, announce)

    def show(self, front: "Front") -> None:
        """Hand the front so far to the monitor."""
        if self.monitor.on_front and not self._abandoned.is_set():
            self.monitor.on_front(front)

    def step(self, done: float, message: str, *, announce: bool = False) -> None:
        """Report progress, or raise CancelledError after a cancel. It is for work that has no partial result."""
        if self.monitor.cancelled:
            raise CancelledError
        self.require_wanted()
        self.report(done, message, announce=announce)

    def abandon(self) -> None:
        """Note that nobody waits for the work any more, which also silences its reports."""
        self._abandoned.set()

    def require_wanted(self) -> None:
        """Raise CancelledError if the work has been abandoned.

        It belongs between the long steps that even stopped work takes in order to have something to return.
        """
        if self._abandoned.is_set():
            raise CancelledError

    @property
    def seconds_left(self) -> float:
        """The seconds until the deadline, which are infinite without a time limit."""
        return self.deadline - time.monotonic()

    @property
    def stopped(self) -> bool:
        """Whether the work should end: it is cancelled, out of time, or abandoned."""
        return self.monitor.cancelled or self.seconds_left <= 0 or self._abandoned.is_set()
