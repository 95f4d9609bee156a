"""Compiles inner loops with Numba, cached on disk."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from fpp_core.base.progress import Watch

Function = TypeVar("Function", bound=Callable[..., Any])
ANNOUNCEMENT = "Compiling the solver for this computer (first use only)"


def kernel(function: Function) -> Function:
    """A compiled function that lets other threads run.

    Numba notices changes to a kernel's own file alone, so kernels call no kernel of another file.
    """
    options = {"nogil": True, "error_model": "numpy"}
    try:
        # Beside a read-only install, Numba caches in the user's cache folder.
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder at all is writable
        return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """A small part of kernels. It allocates nothing, so Numba need not count references to its arrays."""
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, _nrt=False)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, watch: Watch) -> None:
        self.watch = watch

    def on_start(self, _: object) -> None:
        self.watch.report(0, ANNOUNCEMENT)

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announcing(watch: Watch) -> Iterator[None]:
    """Report it whenever a kernel is compiled and not loaded from the cache."""
    with event.install_listener("numba:compile", _Announcer(watch)):
        yield
