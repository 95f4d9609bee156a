"""Compiling ahead covers what a solve needs, and never nests its processes."""

import subprocess
import sys
import threading

from fpp_core import sample
from fpp_core.solvers.auto import compiling

# It runs in a process of its own, in which no other test has loaded a kernel.
AHEAD_AND_THEN_FOR_REAL = """
import gc
from unittest.mock import patch

from numba.core.registry import CPUDispatcher

from fpp_core import Problem, sample, solve
from fpp_core.base.progress import Watch
from fpp_core.solvers.auto import compiling

def loaded():
    kernels = [one for one in gc.get_objects() if type(one) is CPUDispatcher and one.targetoptions.get("nogil")]
    return {(kernel.__name__, str(types)) for kernel in kernels for types in kernel.signatures}

with patch("subprocess.Popen.__init__", side_effect=AssertionError("a child would start a child")):
    compiling.lead_up_to_annealing(sample, Watch())
    compiling.anneal_one_site(Watch())
ahead = loaded()
solve(Problem(sample(), 3), at=[380])
assert ahead and loaded() == ahead, loaded() - ahead
"""


def test_the_children_start_no_process_and_leave_a_solve_nothing_to_compile():
    ended = subprocess.run([sys.executable, "-c", AHEAD_AND_THEN_FOR_REAL], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr


def test_both_children_run_side_by_side_and_a_solve_meanwhile_starts_no_third(monkeypatch):
    both_running = threading.Barrier(2, timeout=10)
    ended = []

    def run_in_child(function, *_, **__):
        with compiling.compiling_ahead():
            both_running.wait()
        ended.append(function)

    monkeypatch.setattr(compiling, "run_in_child", run_in_child)
    monkeypatch.setattr(compiling, "is_compiled", lambda _: False)
    compiling.compile_all(sample)
    assert sorted(function.__name__ for function in ended) == ["anneal_one_site", "lead_up_to_annealing"]
