"""The second round: marking a plan's new sites as the city has decided, and asking for a plan that fits its answers."""

from collections.abc import Collection
from dataclasses import replace
from enum import StrEnum
from itertools import count

from fpp_core.base.errors import FppError
from fpp_core.model.permits import Permit, permit_nodes
from fpp_core.plans.plan import numbered_name
from fpp_core.projects.project import Project
from fpp_core.projects.questions import asked_again
from fpp_core.projects.scenario import Scenario
from fpp_core.selections.selection import Selection


class Verdict(StrEnum):
    """Where a new site stands with the parking office."""

    PENDING = "pending"
    APPROVED = "approved"
    REFUSED = "refused"


def verdict_on(scenario: Scenario, node: int) -> Verdict:
    """Return how the site on a node is marked."""
    if node in permit_nodes(scenario.approved):
        return Verdict.APPROVED
    return Verdict.REFUSED if node in permit_nodes(scenario.refused) else Verdict.PENDING


def marked_places(scenario: Scenario) -> dict[int, str]:
    """Return the words for each marked site by node, the refused ones first."""
    permits = (*scenario.refused, *scenario.approved)
    instance = scenario.instance
    streets = instance.streets_at(instance.positions([permit.node for permit in permits])) if permits else []
    return {
        permit.node: place_in_words(permit.name, permit.site or street)
        for permit, street in zip(permits, streets, strict=True)
    }


def place_in_words(name: str, place: str) -> str:
    """Return the words for a new site, such as "Mauerstraße (New 3)". `place` is a bay's name, a street or nothing."""
    return f"{place} ({name})" if place and place != name else name


def marked(project: Project, seen: Selection, nodes: Collection[int], verdict: Verdict) -> Project:
    """Return the project with some new sites of the selected plan marked. PENDING takes their marks off."""
    rows = [row for row in seen.new_sites if row.node in nodes]
    if len(rows) < len(set(nodes)):
        raise FppError("A station that stands already needs no permit.", "Mark the new sites alone.")
    permits = [Permit(row.name, row.lat, row.lon, row.node, row.site, row.spaces) for row in rows]
    project = unmarked(project, nodes)
    if verdict is Verdict.APPROVED:
        permits = _named_apart(permits, project.scenario, seen)
        return project.updated(approved=(*project.scenario.approved, *permits))
    if verdict is Verdict.REFUSED:
        return project.updated(refused=(*project.scenario.refused, *permits))
    return project


def _named_apart(permits: list[Permit], scenario: Scenario, seen: Selection) -> list[Permit]:
    """Return the permits, with a free number for each that is called like a site approved in another plan.

    Approved sites keep their names in all later plans, and two stations of one plan must not share a name.
    """
    approved = {permit.name for permit in scenario.approved}
    taken = approved | {permit.name for permit in scenario.refused} | {row.name for row in seen.plan.rows}
    free = (name for name in map(numbered_name, count(1)) if name not in taken)
    return [replace(permit, name=next(free)) if permit.name in approved else permit for permit in permits]


def unmarked(project: Project, nodes: Collection[int]) -> Project:
    """Return the project without the marks on some nodes, whether or not any plan still has a site there."""
    scenario = project.scenario
    return project.updated(
        approved=tuple(permit for permit in scenario.approved if permit.node not in nodes),
        refused=tuple(permit for permit in scenario.refused if permit.node not in nodes),
    )


def second_round(selection: Selection) -> Scenario:
    """Return the scenario that replaces the refused sites of the selected plan.

    It asks the result's question with the marks, zones and lists of now, but for this one point: as many stations, as
    many of today's closed, and the same longest walk. Sites without a mark are placed anew too.
    """
    plan, today = selection.plan, selection.today
    then = selection.result.scenario
    settings = then.settings
    stations = selection.rules.share_base(plan.stations)
    most_moves = settings.most_moves
    at = float(stations)  # the one value on the trade-off's axis to solve for
    if settings.tradeoff == "moves":
        closed = len(set(today.stations) - set(plan.stations)) if today else 0
        most_moves = max(closed, selection.rules.most_moves or 0)
        at = most_moves
    elif settings.tradeoff != "stations":
        at = selection.rules.longest_walk_m or plan.reach_m
    options = replace(settings.options, solver="auto", at=())
    question = then.configured(stations=stations, most_moves=most_moves, options=options)
    again = asked_again(question, selection.project.scenario)
    if settings.tradeoff == "stations":  # today's list may have grown since
        at = again.stations
    return again.configured(options=replace(options, at=(at,)))
