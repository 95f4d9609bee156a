"""HiGHS, in child processes.

It can go minutes without looking at its interrupt or its clock, and fails a run whose number of threads differs
from an earlier one's in the same process. A child can be ended, and shares no state with the program that calls us.
"""

import atexit
import os
import queue
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from fpp_core.base.arrays import Floats, Ints
from fpp_core.base.child import Child, offer
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.notes import Kind
from fpp_core.base.progress import Watch

MOST_IDLE = 2  # as many as one solve uses side by side
_idle: queue.SimpleQueue[Child] = queue.SimpleQueue()  # starting one takes longer than most of our programs
_Status = highspy.HighsModelStatus


@dataclass(frozen=True, eq=False)
class Program:
    """A mixed-integer program: maximise `worth` · x, for `least` ≤ x ≤ 1 and `row_least` ≤ A x ≤ `row_most`."""

    worth: Floats
    least: Floats
    binaries: int  # so many of the first variables are 0 or 1
    row_least: Floats
    row_most: Floats
    rows: tuple[Ints, Ints, Floats]  # A in compressed rows: starts, columns, values
    most_nodes: int | None = None  # of the search tree, after which HiGHS gives up on a proof


@dataclass(frozen=True, eq=False)
class Answer:
    """What HiGHS has found out about a program."""

    chosen: Ints | None = None  # the binaries at 1 in the best solution found
    bound: float = np.inf  # -inf where there is no solution
    proved: bool = False


def get_ready() -> None:
    """Start a child now, so that it has loaded when it is needed."""
    if _idle.empty():
        _idle.put(Child(__name__))


def solve_program(program: Program, watch: Watch) -> Answer:
    """Solve the program in a child process. If `watch` stops first, return the best solution and bound so far."""
    if watch.stopped:
        return Answer()
    child = _idle_child()
    try:
        return child.call(_solve, (program,), watch, grace=0)
    except CancelledError:
        return Answer()
    finally:
        if child.alive and _idle.qsize() < MOST_IDLE:
            _idle.put(child)
        else:
            child.close()


def _idle_child() -> Child:
    """Return a living child that has nothing to do, or else a new one."""
    with suppress(queue.Empty):
        while True:
            child = _idle.get_nowait()
            if child.alive:
                return child
    return Child(__name__)


@atexit.register
def _close_idle() -> None:
    while not _idle.empty():
        _idle.get().close()


def _forget_idle() -> None:
    while not _idle.empty():
        _idle.get()


if hasattr(os, "register_at_fork"):  # a forked program must not share its parent's pipes
    os.register_at_fork(after_in_child=_forget_idle)


def _solve(program: Program, _: Watch) -> Answer:
    """Run HiGHS. This is the child's side: it offers each improvement, as it may be ended at any moment."""
    highs = _loaded(program)
    so_far = Answer()

    def chosen(values: Any) -> Ints:
        return np.flatnonzero(np.array(values[: program.binaries]) > 0.5)

    def on_solution(event: Any) -> None:
        nonlocal so_far
        so_far = replace(so_far, chosen=chosen(event.data_out.mip_solution))
        offer(so_far)

    def on_bound(event: Any) -> None:
        nonlocal so_far
        bound = -event.data_out.mip_dual_bound
        if 0 < bound < so_far.bound:
            so_far = replace(so_far, bound=bound)
            offer(so_far)

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_bound)
    failed = highs.run() == highspy.HighsStatus.kError
    status, info = highs.getModelStatus(), highs.getInfo()
    if failed or status not in (_Status.kOptimal, _Status.kInfeasible, _Status.kSolutionLimit):
        cause = f"The solver HiGHS failed ({highs.modelStatusToString(status)})."
        raise FppError(cause, "Try a smaller problem.", Kind.SERVICE_FAILED)
    if status == _Status.kInfeasible:
        return Answer(None, -np.inf, proved=True)
    feasible = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    bound = -info.mip_dual_bound if info.valid and -info.mip_dual_bound > 0 else np.inf
    solution = chosen(highs.getSolution().col_value) if feasible else None
    return Answer(solution, bound, proved=status == _Status.kOptimal)


def _loaded(program: Program) -> highspy.Highs:
    """Return a HiGHS that holds the program. It minimises, so its costs and bounds have the opposite sign."""
    highs: Any = highspy.Highs()  # its stubs want exact widths of numbers
    columns = np.arange(len(program.worth), dtype=np.int32)
    highs.silent()
    highs.addVars(len(columns), program.least, np.ones(len(columns)))
    highs.changeColsCost(len(columns), columns, -program.worth)
    highs.changeColsIntegrality(program.binaries, columns[: program.binaries], np.ones(program.binaries, np.uint8))
    highs.addRows(len(program.row_most), program.row_least, program.row_most, len(program.rows[2]), *program.rows)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("threads", 1)
    if program.most_nodes is not None:
        highs.setOptionValue("mip_max_nodes", program.most_nodes)
    return highs
