"""Edits of the results that a project holds. Changes to a plan's stations are in `selections/hand_edits.py`."""

from dataclasses import replace

from fpp_app.work.tab import Tab
from fpp_core.base.errors import StaleError
from fpp_core.model.front import Point
from fpp_core.projects import new_list, solving
from fpp_core.projects.project import Project
from fpp_core.projects.result import Pick, Result, check_texts

Texts = dict[str, str]  # of a report, by the field of `Result` that holds each


def choose_result(tab: Tab, result_id: str, pick: Pick | None = None) -> None:
    """Remember which result is looked at, and perhaps which of its points, so that a reload starts there."""

    def edit(project: Project) -> Project:
        chosen = pick or project.result(result_id).chosen
        return replace(project.with_changed_result(result_id, chosen=chosen), shown=result_id)

    tab.change(edit)


def compare_with_today(tab: Tab, result_id: str) -> None:
    """Show a result against the present list of stations, in place of the list that it was solved with."""

    def edit(project: Project) -> Project:
        compared = new_list.against_today(project.result(result_id), project.scenario)
        return project.with_changed_result(result_id, **vars(compared))

    tab.change(edit)


def texts_of(result: Result) -> Texts:
    """Return the texts that the planner has written for a result's report."""
    return {"title": result.title, "remarks": result.remarks}


def save_texts(tab: Tab, result_id: str, typed: Texts, seen: Texts) -> Texts:
    """Save those of the report's texts that were `typed` otherwise than they had been `seen`, and return nothing.

    If that would overwrite texts that have been saved elsewhere meanwhile, save none, and return those texts.
    """
    check_texts(typed["title"], typed["remarks"])
    changed = {field: text for field, text in typed.items() if text != seen[field]}
    with tab.live() as project:
        stored = texts_of(project.result(result_id))
        in_the_way = {field: stored[field] for field in changed if stored[field] not in (seen[field], typed[field])}
        if not in_the_way:
            tab.change(lambda now: now.with_changed_result(result_id, **changed))
        return in_the_way


def open_match(tab: Tab, result_id: str, point: Point, name: str) -> str:
    """Show one of a result's matches as a result of its own, and return its id.

    A match is added only once. It takes over the report's title from the result that it was found for.
    """
    with tab.live() as project:
        origin = project.result(result_id)
        match = replace(solving.result_of_match(origin, point, name), title=origin.title)
        for known in project.results:
            if known.front.points == match.front.points and known.scenario == match.scenario:
                choose_result(tab, known.id)
                return known.id
        tab.change(lambda now: replace(now.with_result(match), shown=match.id))
        return match.id


def rename_result(tab: Tab, result_id: str, name: str) -> None:
    """Give a result another name, which must not be empty or taken."""
    tab.change(lambda project: project.with_renamed_result(result_id, name))


def delete_result(tab: Tab, result_id: str) -> None:
    """Delete a result, unless it has been adjusted by hand since the page showed it."""

    def edit(project: Project) -> Project:
        if project.result(result_id).edits != tab.project.result(result_id).edits:
            raise StaleError("That result has been adjusted by hand")
        return project.without_result(result_id)

    tab.change(edit)
