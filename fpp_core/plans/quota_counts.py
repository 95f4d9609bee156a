"""How a plan stands against the quotas."""

from collections.abc import Sequence
from dataclasses import dataclass

from fpp_core.base.geometry import inside
from fpp_core.base.wording import count, quoted
from fpp_core.model.front import USERS_TOLERANCE, Point
from fpp_core.model.instance import Instance
from fpp_core.model.quotas import Quota


@dataclass(frozen=True)
class QuotaCount:
    quota: Quota
    held: int
    allowed: int  # the stations that a share is of

    @property
    def met(self) -> bool:
        return self.quota.met_by(self.held, self.allowed)

    @property
    def breach(self) -> str:
        return (
            f"{quoted(self.quota.name)} has {count(self.held, 'station')}, but needs {self.quota.rule(self.allowed)}."
        )


def held_in(quota: Quota, instance: Instance, stations: Sequence[int]) -> int:
    at = instance.positions(stations)
    return int(inside(quota.shape, instance.nodes.lon[at], instance.nodes.lat[at]).sum())


def quota_counts(
    quotas: Sequence[Quota], instance: Instance, stations: Sequence[int], allowed: int
) -> list[QuotaCount]:
    return [QuotaCount(quota, held_in(quota, instance, stations), allowed) for quota in quotas if quota.binds]


def cost_sentence(point: Point, unbound: Point) -> str:
    """Where either is only the best found, so is the difference."""
    lost, proved = unbound.users - point.users, point.gap == unbound.gap == 0
    if lost <= USERS_TOLERANCE:
        return "The quotas cost no users." if unbound.gap == 0 else "No better plan was found without the quotas."
    lost = round(unbound.users) - round(point.users) or lost  # so that the figures on the page add up
    return (
        f"The quotas cost {'' if proved else 'about '}{count(lost, 'user')} ({lost / unbound.users:.1%}): "
        f"without them, {unbound.users:,.0f} could be reached."
    )
