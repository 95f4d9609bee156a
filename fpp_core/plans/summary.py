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
    """Return the time that a walk takes, such as "5 min"."""
    return f"{max(1, round(metres / METRES_A_MINUTE))} min"


def small_percent(share: float) -> str:
    """Return a share above 0 to a tenth of a percent, and never as none."""
    return "under 0.1%" if share < 0.0005 else f"{share:.1%}"


def headline(plan: Plan, manual: Plan | None) -> str:
    """Return one sentence on the plan: against today's stations, `manual`, under the same rule, or else by itself."""
    if manual is None:
        return _reach_sentence(plan, "station", owner="")
    if set(manual.stations) == set(plan.stations):
        return _reach_sentence(plan, "current station", owner="Your ")
    users, users_today = plan.point.users, manual.counted_like(plan).point.users
    opening = f"With {_stations_against_today(plan, manual)} you would reach"
    gain = users - users_today
    if abs(gain) <= USERS_TOLERANCE:
        return f"{opening} as many users as today: {users:,.0f}."
    if not users_today:
        return f"{opening} {count(users, 'user')}; today's reach nobody."
    return f"{opening} {_more_or_fewer(gain / users_today)} users: {users:,.0f} instead of {users_today:,.0f}."


def _reach_sentence(plan: Plan, noun: str, owner: str) -> str:
    stations = len(plan.point.stations)
    verb = "reaches" if stations == 1 else "reach"
    return (
        f"{owner}{count(stations, noun)} {verb} {percent(plan.covered_share)} of all users: "
        f"{plan.point.users:,.0f} of {plan.instance.users:,.0f}."
    )


def _stations_against_today(plan: Plan, today: Plan) -> str:
    """Return words such as "12 stations (2 more), 3 of them moved,", with the comma that a clause needs."""
    stations, stations_today = set(plan.stations), set(today.stations)
    words = count(len(stations), "station")
    extra = len(stations) - len(stations_today)
    if extra > 0:
        words += f" ({extra:,} more)"
    elif extra < 0:
        words += f" ({-extra:,} fewer)"
    else:
        words = f"the same {words}"
    clauses = []
    staying = len(stations & set(plan.kept))
    moved = min(len(stations_today - stations), len(stations) - staying)
    if staying and moved:
        clauses.append(f"{moved:,} of them moved")
    if plan.reach_m < today.reach_m - 1:
        clauses.append(f"counting walks up to {plan.reach_m:.0f} m")
    return f"{words}, {', '.join(clauses)}," if clauses else words


def _more_or_fewer(change: float) -> str:
    """Return a relative change in words, such as "12% more"."""
    direction = "more" if change > 0 else "fewer"
    if abs(change) < 0.01:
        return f"{small_percent(abs(change))} {direction}"
    if change > 0:  # a gain has no "all" to be mistaken for
        return f"{change:.0%} {direction}"
    return f"{percent(-change)} {direction}"


def walk_line(plan: Plan) -> str:
    """Return a line with the plan's longest and mean walk."""
    longest = plan.point.walk_m
    weighed = "; long walks count for less" if plan.decay else ""
    return f"Longest walk {longest:.0f} m ({minutes(longest)}), mean {plan.mean_walk_m:.0f} m{weighed}"


@dataclass(frozen=True)
class Axis:
    """The figure that a chart draws a front's users against."""

    tradeoff: str
    kept: int = 0  # stations, which a count of those added leaves out

    @property
    def title(self) -> str:
        stations = "Stations added" if self.kept else "Stations"
        titles = {"longest-walk": "Longest walk (m)", "walk-limit": "Promised walk (m)", "stations": stations}
        return titles.get(self.tradeoff, "Current stations moved or closed")

    @property
    def counts(self) -> bool:
        """Whether its values are whole numbers, and not metres."""
        return self.tradeoff in ("stations", "moves")

    def place(self, point: Point) -> float:
        """Return where a point lies on this axis."""
        if self.tradeoff == "stations":
            return cost(point, self.tradeoff) - self.kept
        return cost(point, self.tradeoff)


def axis_of(under: FrontSettings) -> Axis:
    """Return the axis for a front with these settings."""
    return Axis(under.tradeoff, 0 if under.by_hand else len(under.keep))


def decay_line(decay: Decay) -> str:
    """Return the bands in words, such as "100% up to 200 m, 50% up to 400 m"."""
    ends = [*decay.edges, decay.reach_m]
    return ", ".join(f"{share * 100:g}% up to {end:.0f} m" for share, end in zip(decay.shares, ends, strict=True))


def walk_bands(plan: Plan, reach_m: float) -> tuple[Ints, list[str]]:
    """Return each home's band and the five bands' labels. Band 0 is not covered; 1 to 4 are quarters of the reach."""
    quarter = reach_m / 4
    bands = (plan.walks.metres.clip(max=reach_m) / quarter).clip(0, 3.5).astype(int) + 1
    labels = [f"{band * quarter:.0f}–{(band + 1) * quarter:.0f} m" for band in range(4)]
    return np.where(plan.walks.covered, bands, 0), ["not covered", *labels]


def gain_bands(plan: Plan, other: Plan) -> Ints:
    """Return for each home its position in GAIN_LABELS, by how the plan serves it against the other."""
    gain = plan.users - other.users
    return np.select([gain > 0, gain < 0, plan.walks.covered], [2, 3, 1])


def gains_line(plan: Plan, other: Plan) -> str:
    """Return the sentences that say what the plan gains and loses against the other."""
    gain = plan.users - other.users
    noun = "place" if plan.instance.about.layers else "home"
    return (
        f"Gained: {count(gain[gain > 0].sum(), 'user')} at {count((gain > 0).sum(), noun)}. "
        f"Lost: {count(abs(gain[gain < 0].sum()), 'user')} at {count((gain < 0).sum(), noun)}. "
        f"Mean walk: {plan.mean_walk_m:.0f} m against {other.mean_walk_m:.0f} m."
    )
