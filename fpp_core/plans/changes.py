"""What opens, closes and moves between today's stations and a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from fpp_core.base.earth import metres_between
from fpp_core.base.wording import quoted
from fpp_core.plans.plan import Plan, StationRow


@dataclass(frozen=True)
class Change:
    old: StationRow | None  # today's station that closes
    new: StationRow | None

    @property
    def action(self) -> str:
        return "move" if self.old and self.new else "open" if self.new else "close"

    @property
    def metres(self) -> float:
        """Of a move, in a straight line."""
        old, new = self.old, self.new
        return float(metres_between(old.lon, old.lat, new.lon, new.lat)) if old and new else 0.0

    @property
    def sentence(self) -> str:
        old, new = self.old, self.new
        place = "" if new is None else f"{new.street} ({new.name})" if new.street else new.name
        if old and new:
            distance = f"{self.metres:,.0f} m" if self.metres < 1000 else f"{self.metres / 1000:.1f} km"
            return f"Move {quoted(old.name)} by {distance}, to {place}."
        return f"Close {quoted(old.name)}." if old else f"Open a station at {place}."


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


def change_line(changes: Sequence[Change]) -> str:
    """Such as "3 move, 10 open"."""
    numbers = {action: sum(change.action == action for change in changes) for action in ("move", "open", "close")}
    return ", ".join(f"{number:,} {action}{'s' * (number == 1)}" for action, number in numbers.items() if number)
