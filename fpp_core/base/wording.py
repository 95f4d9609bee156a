"""Small helpers for messages."""

import math
from collections.abc import Sequence

LOOSEST_GAP = 0.05


def count(number: float, noun: str) -> str:
    """Return a rounded number with its noun, such as "1 home" or "1,200 homes"."""
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def length(metres: float) -> str:
    """Return a distance such as "850 m" or "1.2 km"."""
    return f"{metres:,.0f} m" if metres < 1000 else f"{metres / 1000:.1f} km"


def percent(share: float) -> str:
    """Return a share as a whole percentage, but never rounded to all or to none."""
    if 0.995 <= share < 1:
        return "over 99%"
    if 0 < share <= 0.005:
        return "under 1%"
    return f"{share:.0%}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """Return the first few names with commas between them, and how many more there are."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def quoted(text: str, most: int = 60) -> str:
    """Return the text in quotation marks, cut off after `most` characters."""
    if len(text) > most:
        text = text[:most] + "…"
    return f"“{text}”"


def proof(gap: float | None) -> str:
    """Return in words how far a result can be from the best, or nothing where its bound is too loose to help."""
    if gap is None or gap > LOOSEST_GAP:
        return ""
    return "proved best" if gap == 0 else f"at most {math.ceil(gap * 1000) / 10:g}% below the best possible"
