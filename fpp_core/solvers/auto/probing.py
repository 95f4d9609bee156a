"""`auto` for callers that choose each target from the answers before it, as a bisection does."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from fpp_core.base.progress import Watch
from fpp_core.model.front import Point
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers.auto.search import LANES
from fpp_core.solvers.auto.sweep import CLOSE_LOOK, FIRST_LOOK, Sweep
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run

NEAR_MISS = 0.97  # of the users wanted; a first look that comes this close earns a second


class Prober:
    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep

    def best(self, target: Target) -> Point | None:
        return self._sweep.look(target, CLOSE_LOOK, 0).point

    def reaching(self, users: float, target: Target, done: float) -> Point | None:
        """The best found with no more work than it takes to tell whether the target can reach these users."""
        search = self._sweep.look(target, FIRST_LOOK, done)
        if NEAR_MISS * users < search.users < users <= search.bound:
            self._sweep.look(target, CLOSE_LOOK, done)
        return search.point

    def points(self) -> list[Point]:
        """Of all targets so far, with their bounds."""
        return self._sweep.points()


@contextmanager
def probers(problem: Problem, tradeoffs: Sequence[str], seed: int, watch: Watch) -> Iterator[list[Prober]]:
    """One for each trade-off, with an equal part of the progress bar."""
    run, parts = Run(problem, Options(seed=seed), watch), len(tradeoffs)
    with ThreadPoolExecutor(LANES + 1) as pool:
        runs = (run.under(tradeoff, watch.part(n / parts, (n + 1) / parts)) for n, tradeoff in enumerate(tradeoffs))
        yield [Prober(Sweep(one, pool)) for one in runs]
