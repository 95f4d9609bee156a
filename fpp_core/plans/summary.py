"""A plan in a planner's words."""

from dataclasses import dataclass

import numpy as np

from fpp_core.base.arrays import Ints
from fpp_core.base.wording import count, percent
from fpp_core.model.decay import Decay
from fpp_core.model.front import USERS_TOLERANCE, FrontSettings, Point, cost
from fpp_core.plans.plan import Plan

METRES_A_MINUTE = 80
GAIN_LABELS = "covered by neither", "covered as before", "gained", "lost"


def minutes(metres: float) -> str:
    return f"{max(1, round(metres / METRES_A_MINUTE))} min"


def small_percent(share: float) -> str:
    """Return a share above 0 to a tenth of a percent, and never as none."""
    return "under 0.1%" if share < 0.0005 else f"{share:.1%}"


def headline(plan: Plan, manual: Plan | None) -> str:
    """One sentence: the plan against the manual placement under the same rule, or else by itself."""
    ours, total = plan.point, plan.instance.users
    stations = count(len(ours.stations), "station")
    if manual is None or set(manual.stations) == set(plan.stations):
        subject = stations if manual is None else f"Your {count(len(ours.stations), 'current station')}"
        verb = "reaches" if len(ours.stations) == 1 else "reach"
        return f"{subject} {verb} {percent(plan.covered_share)} of all users: {ours.users:,.0f} of {total:,.0f}."
    theirs = manual.counted_like(plan).point
    extra = len(ours.stations) - len(theirs.stations)
    fleet = f"the same {stations}" if not extra else f"{stations} ({abs(extra):,} {'more' if extra > 0 else 'fewer'})"
    closed, stay = len(set(manual.stations) - set(plan.stations)), len(set(plan.stations) & set(plan.kept))
    shorter = plan.reach_m < manual.reach_m - 1
    if stay and (moved := min(closed, len(plan.stations) - stay)):
        fleet += f", {moved:,} of them moved" + ("" if shorter else ",")
    if shorter:
        fleet += f", counting walks up to {plan.reach_m:.0f} m,"
    gain = ours.users - theirs.users
    if abs(gain) <= USERS_TOLERANCE:
        return f"With {fleet} you would reach as many users as today: {ours.users:,.0f}."
    if not theirs.users:
        return f"With {fleet} you would reach {count(ours.users, 'user')}; today's reach nobody."
    share = abs(gain) / theirs.users
    change = f"{share:.0%}" if gain > 0 else percent(share)
    if share < 0.01:
        change = small_percent(share)
    return (
        f"With {fleet} you would reach {change} {'more' if gain > 0 else 'fewer'} users: "
        f"{ours.users:,.0f} instead of {theirs.users:,.0f}."
    )


def walk_line(plan: Plan) -> str:
    longest = plan.point.walk_m
    weighed = "; long walks count for less" if plan.decay else ""
    return f"Longest walk {longest:.0f} m ({minutes(longest)}), mean {plan.mean_walk_m:.0f} m{weighed}"


@dataclass(frozen=True)
class Axis:
    """What a front's users are drawn against."""

    tradeoff: str
    kept: int = 0

    @property
    def title(self) -> str:
        stations = "Stations added" if self.kept else "Stations"
        titles = {"longest-walk": "Longest walk (m)", "walk-limit": "Promised walk (m)", "stations": stations}
        return titles.get(self.tradeoff, "Current stations moved or closed")

    @property
    def counts(self) -> bool:
        return self.tradeoff in ("stations", "moves")

    def place(self, point: Point) -> float:
        return cost(point, self.tradeoff) - self.kept * (self.tradeoff == "stations")


def axis_of(under: FrontSettings) -> Axis:
    return Axis(under.tradeoff, 0 if under.by_hand else len(under.keep))


def decay_line(decay: Decay) -> str:
    ends = [*decay.edges, decay.reach_m]
    return ", ".join(f"{share * 100:g}% up to {end:.0f} m" for share, end in zip(decay.shares, ends, strict=True))


def walk_bands(plan: Plan, reach_m: float) -> tuple[Ints, list[str]]:
    """For each home 0 (not covered) or the quarter of the reach that its walk is in; and the five labels."""
    quarter = reach_m / 4
    bands = (plan.walks.metres.clip(max=reach_m) / quarter).clip(0, 3.5).astype(int) + 1
    labels = [f"{n * quarter:.0f}–{(n + 1) * quarter:.0f} m" for n in range(4)]
    return bands * plan.walks.covered, ["not covered", *labels]


def gain_bands(plan: Plan, other: Plan) -> Ints:
    """For each home, its position in GAIN_LABELS."""
    gain = plan.users - other.users
    return np.select([gain > 0, gain < 0, plan.walks.covered], [2, 3, 1])


def gains_line(plan: Plan, other: Plan) -> str:
    gain, noun = plan.users - other.users, "place" if plan.instance.about.layers else "home"
    return (
        f"Gained: {count(gain[gain > 0].sum(), 'user')} at {count((gain > 0).sum(), noun)}. "
        f"Lost: {count(abs(gain[gain < 0].sum()), 'user')} at {count((gain < 0).sum(), noun)}. "
        f"Mean walk: {plan.mean_walk_m:.0f} m against {other.mean_walk_m:.0f} m."
    )
