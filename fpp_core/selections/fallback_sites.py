"""The fallback sites of a selected plan."""

from collections.abc import Sequence

from fpp_core.model.permits import permit_nodes
from fpp_core.plans.fallbacks import Fallback, find_fallbacks
from fpp_core.selections.selection import Selection


def fallbacks_of(selection: Selection, sites: Sequence[int]) -> dict[int, list[Fallback]]:
    """Return the fallbacks of some of the plan's stations, by node.

    They keep to the plan's own rules. They also keep out of what has been barred since, as they could not be taken.
    A site that is marked as approved needs none.
    """
    now = selection.project.scenario
    found: dict[int, list[Fallback]] = {site: [] for site in sites}
    approved = permit_nodes(now.approved)
    if undecided := [site for site in sites if site not in approved]:
        found |= find_fallbacks(
            selection.plan,
            undecided,
            selection.rules,
            open_now=now.ground.open_to_new,
            given_up=selection.given_up,
            radius_m=selection.result.front.under.radius_m,
        )
    return found
