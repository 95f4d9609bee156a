"""Compiles the solver's kernels before they are needed. Child processes do it, and fill Numba's cache on disk.

The annealer takes about as long to compile as all that leads up to it, so the two are compiled side by side. A solve
compiles the lead-up itself as it goes. A server leaves that to a second child, so that its pages are not held up.
Neither child solves anything, and so neither starts a process of its own.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from fpp_core.base.child import run_in_child
from fpp_core.base.compiled import is_compiled
from fpp_core.base.errors import FppError
from fpp_core.base.progress import Monitor, Watch
from fpp_core.model.instance import Instance
from fpp_core.model.problem import Problem
from fpp_core.solvers.auto.anneal import anneal
from fpp_core.solvers.auto.bound import STEPS_A_PRICING, relax
from fpp_core.solvers.auto.local_search import Worker, empty_state
from fpp_core.solvers.covering.cover import Cover
from fpp_core.solvers.covering.greedy import greedy_cover
from fpp_core.solvers.covering.groups import Groups
from fpp_core.solvers.covering.links import Links
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run

_annealer_compiling = threading.Lock()  # held while a child compiles it


def compile_all(load_area: Callable[[], Instance]) -> None:
    """Compile the whole solver in two child processes, and return when both have ended.

    `load_area` is a function that a child can import. It returns a small area, on which the lead-up is run.
    """
    watch = Watch()
    with compiling_ahead():
        _compile_in_child(lead_up_to_annealing, (load_area,), watch)
        await_annealer(watch)


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Have a child process compile the annealer while the block runs, unless it is compiled or being compiled."""
    monitor = Monitor()

    def compile_annealer() -> None:
        try:
            _compile_in_child(anneal_one_site, (), Watch(monitor))
        finally:
            _annealer_compiling.release()

    if not is_compiled(anneal) and _annealer_compiling.acquire(blocking=False):
        threading.Thread(target=compile_annealer, daemon=True).start()
    try:
        yield
    finally:
        monitor.cancel()


def await_annealer(watch: Watch) -> None:
    """Wait for the child that compiles the annealer, if there is one."""
    while not _annealer_compiling.acquire(timeout=0.1):
        watch.require_wanted()
    _annealer_compiling.release()


def _compile_in_child(function: Callable[..., None], arguments: tuple[object, ...], watch: Watch) -> None:
    with suppress(FppError, OSError):  # then the solve that needs these kernels compiles them
        run_in_child(function, arguments, watch, grace=0)


def lead_up_to_annealing(load_area: Callable[[], Instance], watch: Watch) -> None:
    """Run each kernel that a search needs apart from the annealer, so that it is compiled."""
    problem = Problem(load_area(), stations=3)
    run = Run(problem, Options(), watch)
    target = problem.target(0.95 * problem.reach_m)  # below the reach, so that homes can be stranded
    cover, groups = run.cover(target.limit_m), run.grouping.at(target)
    greedy_cover(cover, problem.stations, groups)
    relax(cover, problem.stations, groups, known=1.0, steps=STEPS_A_PRICING, watch=watch)


def anneal_one_site(watch: Watch) -> None:
    """Anneal a problem of one site, which compiles the annealer for the types of a real run."""
    both, first, nothing = np.array([0, 1]), np.zeros(1, np.uint32), np.zeros(0, np.int64)
    links = Links(both, both[1:], first, both, first)
    cover = Cover(links, both[:1], np.ones(1), np.zeros(1, bool), 0, both[:1], both[:1])
    empty = empty_state(cover, Groups(np.zeros((1, 0), bool), nothing, nothing), 1, 1)
    worker = Worker(cover, empty, np.zeros((1, 3)), [0], watch)
    worker.place(both[:1])
    worker.anneal(1)
