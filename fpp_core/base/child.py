"""Runs functions in a process of their own, which can be ended at any moment.

`multiprocessing` would import the caller's main script again, which Streamlit and unguarded scripts break on.
Pickle crosses only the pipes between our own two processes.
"""

import contextlib
import importlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeVar

from fpp_core.base import windows
from fpp_core.base.disk import scratch_folder
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.notes import Kind, Note
from fpp_core.base.progress import Monitor, Watch

Answer = TypeVar("Answer")
Message = tuple[str, Any]
_ENDED_EARLY = Note(
    Kind.SERVICE_FAILED, "A background process ended early, perhaps for lack of memory.", "Try a smaller area."
)
_sending = threading.Lock()
_to_parent: list[IO[bytes]] = []  # in a child, the pipe for its messages


def _environment() -> dict[str, str]:
    """A child finds the modules that we find, those of a checkout that is not installed too."""
    paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


class Child:
    """Takes one call after another. It ends with `close`, with a call that is given up, or with our process."""

    def __init__(self, *modules: str, scratch: Path | None = None) -> None:
        """It imports `modules` at once, while we go on. Its temporary files go into `scratch`."""
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()", *modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_environment() | ({"TMPDIR": str(scratch)} if scratch else {}),
            # Ctrl-C goes to the parent alone, which then stops the child. Each system ignores the other's way.
            start_new_session=True,
            creationflags=windows.NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
        )
        self._answers: queue.Queue[Message] = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[..., Answer], args: tuple[Any, ...], watch: Watch, grace: float) -> Answer:
        """`function(*args, watch)`. Once `watch` stops, it has `grace` seconds; then its last `offer` counts."""
        offered, give_up = [], float("inf")
        try:
            self._send("call", (function, args))
            while time.monotonic() < give_up:
                try:
                    kind, content = self._answers.get(timeout=0.05)
                except queue.Empty:
                    kind = "nothing"
                if kind == "answer":
                    return content
                if kind == "error":
                    raise FppError(content.cause, content.remedy, content.kind)
                if kind == "offer":
                    offered = [content]
                elif kind == "progress":
                    done, message, announce = content
                    watch.report(done, message, announce=announce)
                if watch.stopped and give_up == float("inf"):
                    self._send("cancel", None)
                    give_up = time.monotonic() + grace
            raise CancelledError
        except BaseException as error:
            self.close()
            if offered and isinstance(error, CancelledError):
                return offered[0]
            raise

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.close()

    def _send(self, kind: str, content: object) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError):  # the listener reports a child that has ended
            _write(self._process.stdin, (kind, content))

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(pipe))
        self._answers.put(("error", _ENDED_EARLY))


def run_in_child(function: Callable[..., Answer], args: tuple[Any, ...], watch: Watch, grace: float) -> Answer:
    """We remove its temporary files, as a child that is ended cannot."""
    with scratch_folder() as scratch, contextlib.closing(Child(scratch=scratch)) as child:
        return child.call(function, args, watch, grace)


def offer(answer: object) -> None:
    """In a child: what the call is to return if it is given up."""
    _tell("offer", answer)


class _MonitorInChild(Monitor):
    """A monitor that passes each report on to the parent."""

    def take_progress(self, done: float, message: str, announce: bool) -> None:
        _tell("progress", (done, message, announce))


def serve() -> None:
    """A child's whole life."""
    orders = _take_over_pipes()
    for module in sys.argv[1:]:
        importlib.import_module(module)
    calls: queue.Queue[tuple[Callable[..., object], tuple[Any, ...], Monitor]] = queue.Queue()

    def listen() -> None:
        monitor = Monitor()
        try:
            while True:
                kind, content = pickle.load(orders)
                if kind == "call":
                    monitor = _MonitorInChild()
                    calls.put((content[0], content[1], monitor))
                else:
                    monitor.cancel()
        finally:  # the parent has gone
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            function, args, monitor = calls.get()
            try:
                _tell("answer", function(*args, Watch(monitor)))
            except CancelledError:
                pass  # the parent gives up by itself
            except FppError as error:
                _tell("error", error.note)
    except (BrokenPipeError, MemoryError):
        pass
    except BaseException:
        traceback.print_exc()
    os._exit(1)  # a normal exit would wait for the listener's hold on its pipe


def _take_over_pipes() -> IO[bytes]:
    """Moves our messages off the standard streams, and returns the incoming ones.

    A library may print. And on Windows, loading NumPy hangs while a thread waits on standard input (numpy#24290).
    """
    orders = os.fdopen(os.dup(0), "rb")
    _to_parent.append(os.fdopen(os.dup(1), "wb"))
    with Path(os.devnull).open("r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(2 if sys.stderr else nothing.fileno(), 1)
    return orders


def _tell(kind: str, content: object) -> None:
    with _sending:
        _write(_to_parent[0], (kind, content))


def _write(pipe: IO[bytes], message: Message) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
