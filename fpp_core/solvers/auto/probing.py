"""`auto` for callers that choose each target from the answers before it, as a bisection does."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from fpp_core.base.progress import Watch
from fpp_core.model.front import Point
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers.auto.front import LONG, SHORT, Searches
from fpp_core.solvers.auto.search import THREADS
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run

NEAR_MISS = 0.97  # of the users wanted; a short round that comes this close earns a long one


class Prober(Searches):
    """Searches whose targets are named one at a time."""

    def best(self, target: Target) -> None:
        """Search a target as a front searches its top."""
        self.improve([target], SHORT, 0)
        self.improve([target], LONG, 0)

    def reaching(self, users: float, target: Target, done: float) -> Point | None:
        """Return the best found with no more work than it takes to tell whether the target can reach these users."""
        self.improve([target], SHORT, done)
        search = self[target]
        if NEAR_MISS * users < search.users < users <= search.bound:
            self.improve([target], LONG, done)
        return search.point


@contextmanager
def probers(problem: Problem, tradeoffs: Sequence[str], seed: int, watch: Watch) -> Iterator[list[Prober]]:
    """Provide a prober for each trade-off, each with an equal part of the progress bar."""
    run, parts = Run(problem, Options(seed=seed), watch), len(tradeoffs)
    with ThreadPoolExecutor(THREADS) as pool:
        runs = (run.under(tradeoff, watch.part(n / parts, (n + 1) / parts)) for n, tradeoff in enumerate(tradeoffs))
        yield [Prober(one, pool) for one in runs]
