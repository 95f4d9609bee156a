"""What opens, closes and moves between today's stations and a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from fpp_core.base.earth import metres_between
from fpp_core.base.wording import count, quoted
from fpp_core.plans.plan import Plan, StationRow


@dataclass(frozen=True)
class Change:
    old: StationRow | None  # today's station that closes, or gets other cars
    new: StationRow | None
    cars_before: int | None = None
    cars: int | None = None

    @property
    def action(self) -> str:
        if self.old and self.new:
            return "cars" if self.old.node == self.new.node else "move"
        return "open" if self.new else "close"

    @property
    def metres(self) -> float:
        """Of a move, in a straight line."""
        old, new = self.old, self.new
        return float(metres_between(old.lon, old.lat, new.lon, new.lat)) if old and new else 0.0

    @property
    def sentence(self) -> str:
        old, new = self.old, self.new
        place = "" if new is None else f"{new.street} ({new.name})" if new.street else new.name
        place = new.street if old and new and old.name == new.name and new.street else place
        cars = "" if self.cars is None else f", with {count(self.cars, 'car')}"
        if old and self.action == "cars":
            return f"Give {quoted(old.name)} {count(self.cars or 0, 'car')} instead of {self.cars_before}."
        if old and new:
            distance = f"{self.metres:,.0f} m" if self.metres < 1000 else f"{self.metres / 1000:.1f} km"
            before = (
                ""
                if None in (self.cars, self.cars_before) or self.cars == self.cars_before
                else f" instead of {self.cars_before}"
            )
            return f"Move {quoted(old.name)} by {distance}, to {place}{cars}{before}."
        freed = f", which frees {count(self.cars_before, 'car')}" if self.cars_before else ""
        return f"Close {quoted(old.name)}{freed}." if old else f"Open a station at {place}{cars}."


def changes_between(today: Plan, plan: Plan) -> list[Change]:
    """Closed and opened stations pair into as many moves as there can be, with the least distance in all."""
    before, after = set(today.stations), set(plan.stations)
    closed, opened = [r for r in today.rows if r.node not in after], [r for r in plan.rows if r.node not in before]
    comes_from: dict[int, int] = {}
    if closed and opened:
        old, new = (np.array([(row.lon, row.lat) for row in rows]).T for rows in (closed, opened))
        metres = metres_between(old[0, :, None], old[1, :, None], new[0], new[1])
        millimetres = (1000 * metres).round() + 1  # whole numbers tie exactly, and a zero would be no link
        pairs = min_weight_full_bipartite_matching(csr_array(millimetres))
        comes_from = {int(j): int(i) for i, j in zip(*pairs, strict=True)}
    moves = [Change(closed[comes_from[j]], opened[j]) for j in sorted(comes_from)]
    opens = [Change(None, row) for j, row in enumerate(opened) if j not in comes_from]
    return moves + opens + [Change(row, None) for i, row in enumerate(closed) if i not in comes_from.values()]


def with_cars(changes: list[Change], today: Plan, before: Mapping[int, int], after: Mapping[int, int]) -> list[Change]:
    """Both are cars by node. Stations that stay and get other cars come last."""
    counted = [
        replace(c, cars_before=before.get(c.old.node) if c.old else None, cars=after[c.new.node] if c.new else None)
        for c in changes
    ]
    staying = (row for row in today.rows if row.node in before and row.node in after)
    return counted + [
        Change(row, row, before[row.node], after[row.node]) for row in staying if before[row.node] != after[row.node]
    ]


def change_line(changes: Sequence[Change]) -> str:
    """Such as "3 to move, 10 to open"."""
    numbers = {action: sum(change.action == action for change in changes) for action in ("move", "open", "close")}
    return ", ".join(f"{number:,} to {action}" for action, number in numbers.items() if number)
