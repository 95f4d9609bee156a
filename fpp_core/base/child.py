"""Runs a function in a process of its own, which can be ended at any moment.

`multiprocessing` would import the caller's main script again, which Streamlit and unguarded scripts break on.
Pickle crosses only the pipes between our own two processes.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeVar

from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.progress import Monitor, Watch

Answer = TypeVar("Answer")


def child_environment() -> dict[str, str]:
    """A child finds the modules that we find, those of a checkout that is not installed too."""
    paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def run_in_child(function: Callable[..., Answer], args: tuple[Any, ...], watch: Watch, grace: float) -> Answer:
    """Call `function(*args, watch)`. Once `watch` stops, the child has `grace` seconds to answer."""
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=child_environment(),
        start_new_session=True,  # Ctrl-C goes to the parent alone, which then stops the child
    ) as child:
        assert child.stdin and child.stdout
        messages: queue.Queue[tuple[str, Any]] = queue.Queue()
        reader = threading.Thread(target=_collect, args=(child.stdout, messages), daemon=True)
        reader.start()
        try:
            pickle.dump((function, args), child.stdin)
            child.stdin.flush()
            give_up = float("inf")
            while time.monotonic() < give_up:
                if watch.stopped and not child.stdin.closed:
                    child.stdin.close()
                    give_up = time.monotonic() + grace
                with contextlib.suppress(queue.Empty):
                    kind, content = messages.get(timeout=0.1)
                    if kind == "answer":
                        return content
                    if kind == "error":
                        raise FppError(content)
                    watch.report(*content)
            raise CancelledError
        finally:
            child.kill()
            reader.join()


def _collect(pipe: IO[bytes], messages: "queue.Queue[tuple[str, Any]]") -> None:
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))
    messages.put(("error", "A background process ended early, perhaps for lack of memory. Try a smaller area."))


def _serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr

    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), answers)
        answers.flush()

    def cancel_when_parent_leaves() -> None:
        os.read(sys.stdin.fileno(), 1)
        monitor.cancel()

    function, args = pickle.load(sys.stdin.buffer)
    monitor = Monitor(lambda *progress: send("progress", progress))
    threading.Thread(target=cancel_when_parent_leaves, daemon=True).start()
    try:
        send("answer", function(*args, Watch(monitor)))
    except FppError as error:
        send("error", str(error))


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        _serve()
