"""Small helpers for messages."""

import math
from collections.abc import Sequence

LOOSEST_GAP = 0.05


def count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def percent(share: float) -> str:
    """Never rounded to all or to none."""
    return "over 99%" if 0.995 <= share < 1 else "under 1%" if 0 < share <= 0.005 else f"{share:.0%}"


def listed(names: Sequence[str], most: int = 5) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def quoted(text: str, most: int = 60) -> str:
    return f"“{text if len(text) <= most else text[:most] + '…'}”"


def proof(gap: float | None) -> str:
    """What a bound says; nothing where it is too loose to help."""
    if gap is None or gap > LOOSEST_GAP:
        return ""
    return "proved best" if gap == 0 else f"at most {math.ceil(gap * 1000) / 10:g}% below the best possible"
