"""Large solves take turns. Side by side on too few cores, all of them would crawl."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from fpp_app.work.job import Job
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count

AT_ONCE = max(1, (os.cpu_count() or 2) // 2)  # a solve uses two cores
SMALL_AREA_HOMES = 5000  # solved in a few seconds, and so not worth a wait
_line: list[Job] = []
_line_moved = threading.Condition()


@contextmanager
def turn(homes: int, job: Job) -> Iterator[None]:
    """Wait for the job's turn, and hold it while the block runs. An area with few `homes` need not wait.

    Jobs are served in the order in which they came. One that is cancelled leaves the line.
    """
    if homes <= SMALL_AREA_HOMES:
        yield
        return
    watch = Watch(job.monitor)
    try:
        with _line_moved:
            _line.append(job)
            while (ahead := _line.index(job)) >= AT_ONCE:
                watch.step(0, f"Waiting for its turn, behind {count(ahead, 'other solve')} on this server")
                job.queued = True
                _line_moved.wait(0.2)
        job.queued = False
        watch.report(0, "")
        yield
    finally:
        with _line_moved:
            _line.remove(job)
            _line_moved.notify_all()
