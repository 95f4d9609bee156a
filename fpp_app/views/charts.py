"""The Plotly charts on the pages."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import streamlit as st

from fpp_app.views.front_figure import Series, blank_figure, figure_of_fronts, plain_text
from fpp_app.widgets import filling
from fpp_core.base.wording import count
from fpp_core.exports import palette
from fpp_core.model.front import Point
from fpp_core.plans.bookings import Agreement
from fpp_core.plans.cars import CarsAt
from fpp_core.plans.plan import Plan
from fpp_core.plans.summary import Axis

CONFIG = {"displayModeBar": False}


def front_chart(
    series: Sequence[Series], axis: Axis, chosen: tuple[int, int], on_pick: Callable[[int, int], None]
) -> None:
    """`chosen` and `on_pick` speak of a series and a point in it."""
    figure = figure_of_fronts(series, axis, chosen)
    # A new key for each choice: Plotly would take a click on its last selection for a deselection.
    key = f"front_{st.session_state.get('front_turn', 0)}"

    def picked() -> None:
        st.session_state["front_turn"] = st.session_state.get("front_turn", 0) + 1
        if clicked := st.session_state[key].selection.points:
            data = clicked[-1]["customdata"]
            on_pick(*(data.values() if isinstance(data, dict) else data))

    filling("chart").plotly_chart(
        figure, key=key, on_select=picked, selection_mode="points", config=CONFIG, height="stretch"
    )


def walks_chart(plans: dict[str, Plan], reach_m: float) -> None:
    figure = blank_figure("Walk to the nearest station (m)", "Users", 210)
    edges = np.linspace(0, reach_m, 9)
    labels = [f"{low:.0f}–{high:.0f}" for low, high in pairwise(edges)]
    for (name, plan), colour, hatch in zip(plans.items(), (palette.FRONT, palette.CURRENT), ("", "/"), strict=True):
        marker = {"color": colour, "pattern": {"shape": hatch}}
        users = plan.users_by_walk(edges)
        figure.add_bar(
            x=labels, y=users, name=plain_text(name), marker=marker, hovertemplate="%{y:,.0f} users<extra></extra>"
        )
    st.plotly_chart(figure, config=CONFIG)


def bookings_chart(check: Agreement, bookings_are: str) -> None:
    figure = blank_figure("Users for whom the station is the nearest", plain_text(bookings_are or "Bookings"), 260)
    figure.add_scatter(
        x=[row.users for row, _ in check.stations],
        y=[booked for _, booked in check.stations],
        hovertext=[
            f"{plain_text(row.name)}<br>{count(row.users, 'user')} · {booked:,.0f}" for row, booked in check.stations
        ],
        hoverinfo="text",
        mode="markers",
        marker={"color": palette.CURRENT, "size": 7, "opacity": 0.75},
    )
    st.plotly_chart(figure.update_layout(showlegend=False, margin={"t": 8}), config=CONFIG)


def fleet_chart(curve: Sequence[CarsAt], chosen: int | None, today: CarsAt | None) -> None:
    figure = blank_figure("Cars in the fleet", "", 230).update_yaxes(tickformat=".0%", range=[0, 1.02])
    curve = [*curve[:: max(1, len(curve) // 300)], curve[-1]]
    for part, name, colour, dash in (
        ("availability", "Bookings that find a car", palette.FRONT, "solid"),
        ("utilisation", "Time in use", palette.EDITED, "dot"),
    ):
        hover = "%{x:,} cars: %{y:.0%}<extra></extra>"
        line = {"color": colour, "dash": dash}
        figure.add_scatter(
            x=[at.cars for at in curve],
            y=[getattr(at, part) for at in curve],
            name=name,
            mode="lines",
            line=line,
            hovertemplate=hover,
        )
    if today:
        marker = {"color": palette.CURRENT, "symbol": "diamond", "size": 11}
        hover = "Today, %{x:,} cars: %{y:.0%} find one<extra></extra>"
        figure.add_scatter(
            x=[today.cars], y=[today.availability], name="Today", mode="markers", marker=marker, hovertemplate=hover
        )
    if chosen:
        figure.add_vline(
            chosen, line_color=palette.NEW, line_width=2, annotation_text="this fleet", annotation_position="right"
        )
    st.plotly_chart(figure, config=CONFIG)


def hours_chart(axis: Axis, hours: Sequence[tuple[Point, float]]) -> None:
    figure = blank_figure(axis.title, "Booked hours served a week", 230)
    hover = "%{x:,}: %{y:,.0f} hours<extra></extra>"
    places, served = [axis.place(point) for point, _ in hours], [served for _, served in hours]
    figure.add_scatter(x=places, y=served, mode="lines+markers", line={"color": palette.FRONT}, hovertemplate=hover)
    st.plotly_chart(figure.update_layout(showlegend=False, margin={"t": 8}), config=CONFIG)
