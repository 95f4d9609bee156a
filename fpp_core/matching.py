"""What the best placement does better than a manual one: more users, fewer stations, or a shorter walk."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from fpp_core.front import USERS_TOLERANCE, Point
from fpp_core.monitor import Watch
from fpp_core.problem import Problem, Target
from fpp_core.scoring import score
from fpp_core.solvers.auto.search import LANES
from fpp_core.solvers.auto.sweep import CLOSE_LOOK, FIRST_LOOK, Sweep
from fpp_core.solvers.options import Options
from fpp_core.solvers.run import Run
from fpp_core.wording import count

WALK_STEP_M = 2


@dataclass(frozen=True)
class Matches:
    """Each is the best found, placed afresh; None where nothing found matches the manual placement."""

    manual: Point
    same_stations: Point | None
    fewest_stations: Point | None
    shortest_walk: Point | None

    def sentences(self) -> list[str]:
        manual, said = self.manual, []
        stations = count(len(manual.stations), "station")
        if (best := self.same_stations) and best.users > manual.users + USERS_TOLERANCE:
            said.append(
                f"The same {stations} can reach {best.users:,.0f} users instead of {manual.users:,.0f}."
            )
        if (fewest := self.fewest_stations) and len(fewest.stations) < len(manual.stations):
            said.append(
                f"{count(len(fewest.stations), 'station')} can reach as many users as the {stations}."
            )
        if (shortest := self.shortest_walk) and shortest.walk_m < manual.walk_m - 0.5:
            said.append(
                f"The same {stations} can reach as many users with a longest walk of {shortest.walk_m:.0f} m "
                f"instead of {manual.walk_m:.0f} m."
            )
        return said or ["No placement was found that beats the current stations."]


def match(problem: Problem, nodes: Sequence[int], seed: int, watch: Watch) -> Matches | None:
    """None where the manual placement covers nobody, or the search was stopped."""
    manual = score(problem.instance, nodes, problem.reach_m)
    if not manual.users or not len(problem.free_nodes()):
        return None
    size, reach = len(manual.stations), problem.reach_m
    by_walk = "longest-walk" if problem.tradeoff == "stations" else problem.tradeoff
    with ThreadPoolExecutor(LANES + 1) as pool:
        counts, walks = (
            Sweep(
                Run(replace(problem, stations=size, keep=(), tradeoff=tradeoff), Options(seed=seed), part),
                pool,
            )
            for tradeoff, part in (("stations", watch.part(0, 0.5)), (by_walk, watch.part(0.5, 1)))
        )
        counts.quiet = walks.quiet = True
        walks.run.reach = counts.run.reach
        same = counts.look(Target(size, reach), CLOSE_LOOK, 0).point
        fewest = shortest = None
        if same and same.users >= manual.users - USERS_TOLERANCE:
            fewest = _least(counts, lambda k: Target(k, reach), len(same.stations), manual) or same
            steps = int(reach // WALK_STEP_M)
            shortest = (
                _least(walks, lambda n: Target(size, float(n * WALK_STEP_M)), steps + 1, manual) or same
            )
    return None if watch.stopped else Matches(manual, same, fewest, shortest)


def _least(sweep: Sweep, target_at: Callable[[int], Target], enough: int, manual: Point) -> Point | None:
    """Bisect for the least step whose target matches the manual placement's users."""
    too_few, best, tries = 0, None, enough.bit_length()
    while enough - too_few > 1 and not sweep.run.watch.stopped:
        middle = (too_few + enough) // 2
        search = sweep.look(target_at(middle), FIRST_LOOK, len(sweep.searches) / tries)
        if 0.98 * manual.users < search.users < manual.users <= search.bound:  # a near miss
            sweep.look(search.target, CLOSE_LOOK, len(sweep.searches) / tries)
        if search.users >= manual.users - USERS_TOLERANCE:
            enough, best = middle, search.point
        else:
            too_few = middle
    return best
