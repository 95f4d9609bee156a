"""What the best placement does better than a manual one: more users, fewer stations, or a shorter walk."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from fpp_core.base.errors import CancelledError
from fpp_core.base.progress import Watch
from fpp_core.base.promptly import promptly
from fpp_core.base.wording import count
from fpp_core.model.front import USERS_TOLERANCE, Point, best_under
from fpp_core.model.problem import Problem, Target
from fpp_core.model.scoring import score
from fpp_core.solvers.auto.probing import Prober, probers

WALK_STEP_M = 2


@dataclass(frozen=True)
class Matches:
    """Each is the best found, placed afresh; None where nothing found matches the manual placement."""

    manual: Point
    same_stations: Point | None
    fewest_stations: Point | None
    shortest_walk: Point | None

    def better(self) -> list[tuple[str, Point]]:
        """Each plan that beats the manual placement, with a sentence on how."""
        manual, said = self.manual, []
        today = len(manual.stations)
        if (best := self.same_stations) and best.users > manual.users + USERS_TOLERANCE:
            said.append(
                (f"More users: {best.users:,.0f} instead of {manual.users:,.0f}, with {count(today, 'station')}.", best)
            )
        if (fewest := self.fewest_stations) and len(fewest.stations) < today:
            said.append((f"Fewer stations: {len(fewest.stations):,} instead of {today:,}, for as many users.", fewest))
        if (shortest := self.shortest_walk) and shortest.walk_m < manual.walk_m - 1:
            walks = f"{shortest.walk_m:.0f} m instead of {manual.walk_m:.0f} m"
            said.append((f"A shorter longest walk: {walks}, for as many users.", shortest))
        return said

    def sentences(self) -> list[str]:
        if better := [sentence for sentence, _ in self.better()]:
            return ["Against today, with every station placed afresh:", *better]
        return ["No placement was found that beats the current stations."]


def match(problem: Problem, nodes: Sequence[int], known: Sequence[Point], seed: int, watch: Watch) -> Matches | None:
    """`known` is the problem's front. None where the manual placement covers nobody, or on a stop."""
    try:
        return promptly(lambda: _match(problem, nodes, known, seed, watch), watch)
    except CancelledError:
        return None


def _match(problem: Problem, nodes: Sequence[int], known: Sequence[Point], seed: int, watch: Watch) -> Matches | None:
    manual = score(problem.instance, nodes, problem.reach_m, problem.bands)
    if not manual.users or problem.sites == () or not problem.instance.nodes.candidate.any():
        return None
    size, reach = len(manual.stations), problem.reach_m
    by_walk = "walk-limit" if problem.tradeoff == "walk-limit" else "longest-walk"
    afresh = replace(problem, stations=size, keep=(), tradeoff="stations")
    rules = replace(afresh.rules(Target(size, reach)), today=(*problem.keep, *problem.today))
    known = [point for point in known if rules.allow(point.stations, point.walk_m)]
    with probers(afresh, ("stations", by_walk), seed, watch) as (counts, walks):
        counts.best(Target(size, reach))
        found = [*known, *counts.points()]
        if (same := best_under(rules, found)) and _matches(same, manual):
            _bisect(counts, lambda k: Target(k, reach), len(same.stations), manual, watch)
            shortest = min(p.walk_m for p in found if _matches(p, manual))
            steps = math.ceil(shortest / WALK_STEP_M)
            _bisect(walks, lambda n: Target(size, float(n * WALK_STEP_M)), steps, manual, watch)
    if watch.stopped:
        return None
    found += counts.points() + walks.points()
    enough = [point for point in found if _matches(point, manual)]
    fewest = min(enough, key=lambda point: len(point.stations), default=None)
    return Matches(manual, best_under(rules, found), fewest, min(enough, key=lambda p: p.walk_m, default=None))


def _matches(point: Point, manual: Point) -> bool:
    return point.users >= manual.users - USERS_TOLERANCE and len(point.stations) <= len(manual.stations)


def _bisect(prober: Prober, target_at: Callable[[int], Target], enough: int, manual: Point, watch: Watch) -> None:
    """Look for the least step whose target matches the manual placement's users."""
    too_few, tries = 0, enough.bit_length()
    for tried in range(tries):
        if enough - too_few <= 1 or watch.stopped:
            return
        middle = (too_few + enough) // 2
        point = prober.reaching(manual.users, target_at(middle), tried / tries)
        if point and _matches(point, manual):
            enough = middle
        else:
            too_few = middle
