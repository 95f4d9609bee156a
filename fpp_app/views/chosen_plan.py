"""Fronts on one chart, and the point of them that this tab has chosen."""

from dataclasses import dataclass, replace
from functools import cached_property

import streamlit as st

from fpp_app.views.charts import front_chart
from fpp_app.views.front_figure import BEST_LABEL, Series, current_series, describe, front_series
from fpp_app.widgets import bound, drafts, safely
from fpp_app.work.edits.results import choose_result
from fpp_app.work.tab import Tab
from fpp_app.work.trials import as_in_the_paper
from fpp_core.exports import palette
from fpp_core.plans.summary import axis_of
from fpp_core.projects.result import BEST, EDITED, TODAY, Pick, Result, same_place
from fpp_core.selections.selection import Selection

EDITED_LABEL = "Adjusted by hand"


def look_at(result_id: str, pick: Pick | None = None) -> None:
    """Each tab has its own choice. The stored one is where a reload starts."""
    drafts()["result"] = result_id
    if pick:
        drafts()[f"point_of_{result_id}"] = pick


@dataclass
class View:
    tab: Tab
    fronts: list[tuple[Result, Series]]  # one, or those of several solvers
    selection: Selection

    @cached_property
    def series(self) -> dict[tuple[str, str], Series]:
        """By result and kind."""
        selection, series = self.selection, {(result.id, BEST): front for result, front in self.fronts}
        if not selection.outdated.proofs_hold:
            series = {
                key: replace(one, points=[replace(p, bound=None) for p in one.points]) for key, one in series.items()
            }
        if points := selection.series.get(TODAY):
            series[selection.result.id, TODAY] = current_series(points)
        if points := selection.series.get(EDITED):
            series[selection.result.id, EDITED] = Series(EDITED_LABEL, points, palette.EDITED, "star")
        return series

    @property
    def label(self) -> str:
        """Of the chosen point's series."""
        return self.series[self.selection.result.id, self.selection.pick.series].name

    def show_front(self) -> None:
        """The chart, and a list that does the same by keyboard."""
        keys, series, selection = list(self.series), list(self.series.values()), self.selection
        chosen = keys.index((selection.result.id, selection.pick.series)), selection.pick.index

        def pick(number: int, index: int) -> None:
            result_id, kind = keys[number]
            if selection.result in self.tab.project.results:
                with self.tab.live() as project:
                    front = project.result(result_id).front
                    choose_result(
                        self.tab, result_id, same_place(Pick(kind, index), selection.result.front.points, front)
                    )
                look_at(result_id, Pick(kind, index))
            else:
                drafts()["trial"] = result_id, Pick(kind, index)

        front_chart(series, axis_of(selection.result.front.under), chosen, lambda *both: safely(pick, *both)())
        labels = {
            (number, index): describe(point) + ("" if one.name == BEST_LABEL else f" · {one.name}")
            for number, one in enumerate(series)
            for index, point in enumerate(one.points)
        }
        looks = {"options": list(labels), "format_func": labels.__getitem__, "label_visibility": "collapsed"}
        # The browser answers with a label, which a front that has improved since no longer has.
        looks["key"] = f"plan_{hash(tuple(labels.values()))}"
        others = labels.keys() - {chosen}  # a list that has been replaced reports its old choice once more
        bound(st.selectbox, "Plan on the map", chosen, lambda both: pick(*both) if both in others else None, **looks)


def view_of_result(tab: Tab) -> View:
    result = tab.project.result_to_show(drafts().get("result"))
    pick, seen = drafts().get(f"point_of_{result.id}"), drafts().get(f"front_of_{result.id}", result.front.points)
    selection = Selection(tab.project, result, pick and same_place(pick, seen, result.front))
    drafts()[f"front_of_{result.id}"] = result.front.points
    look_at(result.id, selection.pick)  # from now on, other tabs do not change it
    return View(tab, [(result, front_series(result.front))], selection)


def view_of_trials(tab: Tab, fronts: list[tuple[Result, Series]]) -> View:
    wanted, pick = drafts().get("trial", (None, None))
    chosen = next(((trial, pick) for trial, _ in fronts if trial.id == wanted), (fronts[0][0], Pick()))
    return View(tab, fronts, Selection(as_in_the_paper(tab.project), *chosen))
