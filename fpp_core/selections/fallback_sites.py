"""The fallback sites of a selected plan."""

from collections.abc import Sequence

from fpp_core.plans.fallbacks import Fallback, find_fallbacks
from fpp_core.selections.selection import Selection


def fallbacks_of(selection: Selection, sites: Sequence[int]) -> dict[int, list[Fallback]]:
    """Return the fallbacks of some of the plan's stations, by node.

    They keep to the plan's own rules. They also keep out of what has been barred since, as they could not be taken.
    """
    if not sites:
        return {}
    open_now = selection.project.scenario.ground.open_to_new
    return find_fallbacks(selection.plan, sites, selection.rules, open_now, selection.given_up)
