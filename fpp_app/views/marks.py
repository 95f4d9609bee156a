"""Marking new sites as approved or refused: on a station's card and in lists, with undo."""

from collections.abc import Collection, Sequence

import streamlit as st

from fpp_app.views.tick_list import Line, tick_list, ticked
from fpp_app.widgets import bound, drafts, filling, safely
from fpp_app.work.edits import marks
from fpp_app.work.edits.marks import Step, marks_of
from fpp_app.work.tab import Tab
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.projects.scenario import Scenario
from fpp_core.selections.permits import Verdict, marked_places, verdict_on
from fpp_core.selections.selection import Selection

CHOICES = {Verdict.PENDING: "No mark", Verdict.APPROVED: "Approved", Verdict.REFUSED: "Refused"}


def marks_in_words(scenario: Scenario) -> list[str]:
    """Return how many sites are approved and how many refused, leaving out a number that is 0."""
    numbers = {"approved site": len(scenario.approved), "refused site": len(scenario.refused)}
    return [count(number, noun) for noun, number in numbers.items() if number]


def site_line(scenario: Scenario, text: str, node: int) -> Line:
    """Return a line about a new site, which can be ticked and ends in the site's mark."""
    verdict = verdict_on(scenario, node)
    return Line(text, node, mark="" if verdict is Verdict.PENDING else verdict.value)


def mark_choice(tab: Tab, seen: Selection, node: int) -> None:
    """Show a station's mark as a choice, if it is a new site."""
    if any(row.node == node for row in seen.new_sites):
        bound(
            st.segmented_control,
            "The city's answer",
            verdict_on(tab.project.scenario, node),
            lambda verdict: _remember(marks.mark(tab, seen, [node], verdict)),
            options=list(CHOICES),
            format_func=CHOICES.__getitem__,
            required=True,
            label_visibility="collapsed",
            key=f"mark_{node}",
        )


def marking_list(tab: Tab, seen: Selection, lines: Sequence[Line]) -> None:
    """Show lines about a plan, with the buttons that mark the ticked sites. Marked sites outside it come last."""
    scenario = tab.project.scenario
    listed = {line.node for line in lines}
    outside = [
        site_line(scenario, f"Not among this plan's new sites: {place}.", node)
        for node, place in marked_places(scenario).items()
        if node not in listed
    ]
    lines = [*lines, *outside]
    key = _list_key(lines)

    def mark(verdict: Verdict) -> None:
        nodes = _some_ticked(key)
        if not listed.issuperset(nodes):
            raise FppError("A ticked site is not among this plan's new sites.", "Untick it, or take its mark off.")
        _remember(marks.mark(tab, seen, nodes, verdict))

    with st.form("marking", border=False):
        with st.container(horizontal=True, gap="xsmall"):
            st.form_submit_button("Approve", icon=":material/check:", on_click=safely(mark, Verdict.APPROVED))
            st.form_submit_button("Refuse", icon=":material/block:", on_click=safely(mark, Verdict.REFUSED))
            _buttons_that_take_back(tab, key)
        unmarked = sum(line.node is not None and not line.mark for line in lines)
        with filling("ticks"):
            tick_list(lines, key, tick_unmarked=f"All {unmarked:,} without a mark" if unmarked > 1 else "")


def all_marks(tab: Tab) -> None:
    """List all of the project's marks, so that each can be taken off even when no plan holds its site."""
    scenario = tab.project.scenario
    lines = [site_line(scenario, place, node) for node, place in marked_places(scenario).items()]
    key = _list_key(lines)
    with st.form("all_marks", border=False):
        with st.container(horizontal=True, gap="xsmall"):
            _buttons_that_take_back(tab, key)
        with st.container(height=250 if len(lines) > 9 else "content", border=False):
            tick_list(lines, key)


def has_marks_to_show(tab: Tab) -> bool:
    """Tell whether there are marks, or this tab can bring some back."""
    return any(marks_of(tab.project.scenario)) or bool(_steps(tab))


def _buttons_that_take_back(tab: Tab, key: str) -> None:
    steps = _steps(tab)

    def unmark() -> None:
        _remember(marks.unmark(tab, _some_ticked(key)))

    def undo() -> None:
        marks.undo(tab, steps[-1])
        drafts()["mark_steps"] = steps[:-1]

    st.form_submit_button(
        "Take the mark off", on_click=safely(unmark), disabled=not any(marks_of(tab.project.scenario))
    )
    st.form_submit_button(
        "Undo marking", type="tertiary", icon=":material/undo:", on_click=safely(undo), disabled=not steps
    )


def _some_ticked(key: str) -> Collection[int]:
    nodes = ticked(key)
    if not nodes:
        raise FppError("No site is ticked.", "Tick some in the list first.")
    return nodes


def _list_key(lines: Sequence[Line]) -> str:
    """Return a key that changes with the lines and with each marking, so that no tick outlives what it was made for."""
    return f"ticks_{hash(tuple(lines))}_{drafts().get('markings', 0)}"


def _remember(step: Step) -> None:
    drafts()["markings"] = drafts().get("markings", 0) + 1
    if step.before != step.after:
        drafts()["mark_steps"] = [*drafts().get("mark_steps", []), step]


def _steps(tab: Tab) -> list[Step]:
    """Return this tab's markings that can be undone, the latest last. There are none once another tab has marked."""
    steps: list[Step] = drafts().get("mark_steps", [])
    return steps if steps and steps[-1].after == marks_of(tab.project.scenario) else []
