"""Edits of the marks that say which sites the city has approved or refused. Each returns the step that undoes it."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from fpp_app.work.tab import Tab
from fpp_core.base.errors import StaleError
from fpp_core.model.permits import Permit
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.selections.permits import Verdict, marked, unmarked, verdict_on
from fpp_core.selections.selection import Selection

MARKS_CHANGED = "The marks have been changed"


class Marks(NamedTuple):
    """All of a scenario's approved and refused sites."""

    approved: tuple[Permit, ...]
    refused: tuple[Permit, ...]


class Step(NamedTuple):
    """The marks before and after one edit."""

    before: Marks
    after: Marks


def marks_of(scenario: Scenario) -> Marks:
    return Marks(scenario.approved, scenario.refused)


def mark(tab: Tab, seen: Selection, nodes: Collection[int], verdict: Verdict) -> Step:
    """Mark some new sites of the plan that the page shows. PENDING takes their marks off."""
    with tab.live() as project:
        project.result(seen.result.id)  # raises if it has been deleted
        return _change(tab, nodes, lambda now: marked(now, seen, nodes, verdict))


def unmark(tab: Tab, nodes: Collection[int]) -> Step:
    """Take the marks off some sites, whether or not a plan holds them."""
    return _change(tab, nodes, lambda now: unmarked(now, nodes))


def undo(tab: Tab, step: Step) -> None:
    """Put the marks back as they were before a step, unless they have changed since."""

    def edit(project: Project) -> Project:
        if marks_of(project.scenario) != step.after:
            raise StaleError(MARKS_CHANGED)
        return project.updated(approved=step.before.approved, refused=step.before.refused)

    tab.change(edit)


def _change(tab: Tab, nodes: Collection[int], edit: Callable[[Project], Project]) -> Step:
    """Apply an edit to the marks on some nodes, if those are still as the page shows them. Others may have changed."""
    with tab.live() as before:
        tab.change_as_seen(
            edit, part=lambda scenario: [verdict_on(scenario, node) for node in nodes], if_changed=MARKS_CHANGED
        )
        return Step(marks_of(before.scenario), marks_of(tab.project.scenario))
