"""A result as it is looked at: its series of points, and the one that is chosen."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import streamlit as st

from fpp_app.views.charts import Series, current_series, describe, front_chart
from fpp_app.widgets import bound
from fpp_core.exports import palette
from fpp_core.model.front import Point
from fpp_core.model.manual import manual_points
from fpp_core.model.snapping import Placement
from fpp_core.model.stations import Station
from fpp_core.plans.plan import Plan
from fpp_core.plans.project import Project
from fpp_core.plans.result import Result

BEST, CURRENT, EDITED = "Best plans", "Current stations", "Adjusted by hand"


def choose(key: str, series: str, index: int = 0) -> None:
    st.session_state[f"point_of_{key}"] = series, index


@dataclass
class View:
    project: Project
    result: Result
    fronts: list[Series]
    key: str  # under which the chosen point is remembered

    @cached_property
    def current(self) -> Placement:
        return self.project.current(self.result.reach_m)

    @cached_property
    def manual(self) -> Plan | None:
        return self.project.current_plan(self.result.reach_m)

    @cached_property
    def series(self) -> list[Series]:
        instance, result, series = self.project.instance, self.result, list(self.fronts)
        if self.manual:
            series.append(current_series(manual_points(instance, self.current.nodes, result.reach_m, result.tradeoff)))
        if len(result.edits) > 1:
            series.append(Series(EDITED, [self.edited_plan.point], palette.EDITED, "star"))
        return series

    @cached_property
    def chosen(self) -> tuple[int, int]:
        name, index = st.session_state.get(f"point_of_{self.key}", (EDITED, 0))
        for number, series in enumerate(self.series):
            if series.name == name and index < len(series.points):
                return number, index
        return 0, 0

    @property
    def kind(self) -> str:
        return self.series[self.chosen[0]].name

    @property
    def point(self) -> Point:
        return self.series[self.chosen[0]].points[self.chosen[1]]

    @cached_property
    def plan(self) -> Plan:
        plan = self.project.plan(self.result, self.point)
        if self.kind == CURRENT:
            return replace(plan, names=self.current.names, kept=self.current.nodes)
        return self.edited_plan if self.kind == EDITED else plan

    @cached_property
    def edited_plan(self) -> Plan:
        """Stations keep the names that they had before the changes, wherever they are moved."""
        result, edits = self.result, self.result.edits
        reach = result.edit_reach_m or result.reach_m
        from_today = edits[0] == self.current.nodes
        names, kept = (self.current.names, edits[0]) if from_today else (result.names, result.front.under.keep)
        names = {row.node: row.name for row in Plan(self.project.instance, edits[0], reach, names, kept).rows}
        for step, (before, after) in enumerate(pairwise(edits), 1):
            gone = [node for node in before if node not in after]
            for node in set(after) - set(before):
                names[node] = names[gone[0]] if gone else f"Added {step}"
        return Plan(self.project.instance, edits[-1], reach, names, kept)

    def others_today(self) -> list[Station]:
        """The current stations that the chosen plan does not hold."""
        open_nodes = set(self.point.stations)
        return [
            entry.station for entry in self.current.entries if entry.node is not None and entry.node not in open_nodes
        ]

    def show_front(self, height: int) -> None:
        """The chart, and a list that does the same by keyboard."""

        def pick(number: int, index: int) -> None:
            choose(self.key, self.series[number].name, index)

        front_chart(self.series, self.result.tradeoff, height, self.chosen, pick)
        labels = {
            (number, index): describe(point)
            + ("" if series.name == self.fronts[0].name == BEST else f" · {series.name}")
            for number, series in enumerate(self.series)
            for index, point in enumerate(series.points)
        }
        bound(
            st.selectbox,
            "Plan on the map",
            self.chosen,
            lambda both: pick(*both),
            options=list(labels),
            format_func=labels.__getitem__,
            label_visibility="collapsed",
        )
