"""Compiles inner loops with Numba, cached on disk."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache

from fpp_core.base.progress import Watch

Function = TypeVar("Function", bound=Callable[..., Any])
ANNOUNCEMENT = "Compiling the solver for this computer (first use only)"


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache on disk, with its faults ignored: a cache only saves time, so it must not stop a solve."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # cut off, or written by a release whose types lived in other modules
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):  # a full disk, or an index that could be neither read nor emptied
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile a function on its first call, so that it lets other threads run, and cache it on disk.

    Numba notices changes to a kernel's own file alone, so kernels call no kernel of another file.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    # Beside a read-only install, Numba caches in the user's cache folder. Where no folder is writable, it raises.
    with suppress(RuntimeError):
        compiled._cache = _ForgivingCache(function)
    return cast(Function, compiled)


def is_compiled(function: Any) -> bool:
    """Tell whether a kernel is loaded or cached.

    The answer is also yes where nothing can be cached, as compiling it in another process is then of no use.
    """
    with suppress(Exception):
        return bool(function.signatures or function._cache._cache_file._load_index())
    return True


def inlined(function: Function) -> Function:
    """Compile a small function into the kernels that call it.

    It must allocate nothing, since Numba is told not to count the references to its arrays.
    """
    only_for_kernels = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # wrappers are much of the compiling
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, _nrt=False, **only_for_kernels)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """A listener that tells a watch when Numba starts to compile."""

    def __init__(self, watch: Watch) -> None:
        self.watch = watch

    def on_start(self, _: object) -> None:
        self.watch.report(0, ANNOUNCEMENT, announce=True)

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announcing(watch: Watch) -> Iterator[None]:
    """Announce it whenever a kernel has to be compiled, and cannot be loaded from the cache."""
    with event.install_listener("numba:compile", _Announcer(watch)):
        yield
