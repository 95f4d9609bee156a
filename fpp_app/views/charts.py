"""The Plotly charts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from fpp_app.widgets import filling
from fpp_core.base.wording import count, proof
from fpp_core.exports import palette
from fpp_core.model.front import Point
from fpp_core.plans.bookings import Agreement
from fpp_core.plans.cars import CarsAt
from fpp_core.plans.plan import Plan
from fpp_core.plans.summary import Axis

SYMBOLS = ("circle", "square", "triangle-up", "triangle-down", "cross", "x", "pentagon", "hexagon", "star-square")
CONFIG = {"displayModeBar": False}


@dataclass(frozen=True)
class Series:
    name: str
    points: Sequence[Point]
    colour: str = palette.FRONT
    symbol: str = "circle"
    open_unless_proved: bool = False


def current_series(points: Sequence[Point]) -> Series:
    return Series("Current stations", points, palette.CURRENT, "diamond")


def describe(point: Point) -> str:
    walk = f"{point.walk_m:.1f} m" if point.moves is None else f"{point.moves:,} moved or closed"
    return f"{count(point.users, 'user')} · {walk} · {count(len(point.stations), 'station')}"


def front_chart(
    series: Sequence[Series], axis: Axis, chosen: tuple[int, int], on_pick: Callable[[int, int], None]
) -> None:
    """`chosen` and `on_pick` speak of a series and a point in it."""
    figure = _figure(axis.title, "Users covered", None)
    places = [axis.place(point) for one in series for point in one.points]
    if axis.counts and max(places) - min(places) < 8:  # there are no half stations
        figure.update_xaxes(dtick=1)
    if not axis.counts and max(places) - min(places) < 10:  # centimetres are no trade-off
        figure.update_xaxes(range=[max(places) - 12, max(places) + 2])
    for number, one in enumerate(series):
        marked: dict[str, object] = {
            "size": 14 if len(one.points) == 1 else 9,
            "color": one.colour,
            "symbol": one.symbol,
        }
        if one.open_unless_proved:
            fill = [one.colour if proof(point.gap) else "rgba(0,0,0,0)" for point in one.points]
            marked |= {"color": fill, "line": {"color": one.colour, "width": 1.5}}
        unproved = "the best found; better ones may exist" * one.open_unless_proved
        figure.add_scatter(
            x=[axis.place(point) for point in one.points],
            y=[point.users for point in one.points],
            customdata=[[number, index] for index in range(len(one.points))],
            hovertext=[
                "<br>".join(filter(None, [_text(one.name), describe(p), proof(p.gap) or unproved])) for p in one.points
            ],
            hoverinfo="text",
            name=_text(one.name),
            mode="lines+markers" if len(one.points) > 1 else "markers",
            line={"color": one.colour, "width": 1.2, "dash": "dot"},
            marker=marked,
            unselected={"marker": {"opacity": 1}},
            cliponaxis=False,
        )
    point = series[chosen[0]].points[chosen[1]]
    x, y = axis.place(point), point.users
    ring = {"xsizemode": "pixel", "ysizemode": "pixel", "x0": -12, "x1": 12, "y0": -12, "y1": 12}
    figure.add_shape(type="circle", xanchor=x, yanchor=y, line={"color": palette.NEW, "width": 3}, **ring)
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
    figure = _figure("Walk to the nearest station (m)", "Users", 210)
    edges = np.linspace(0, reach_m, 9)
    labels = [f"{low:.0f}–{high:.0f}" for low, high in pairwise(edges)]
    for (name, plan), colour, hatch in zip(plans.items(), (palette.FRONT, palette.CURRENT), ("", "/"), strict=True):
        marker = {"color": colour, "pattern": {"shape": hatch}}
        users = plan.users_by_walk(edges)
        figure.add_bar(
            x=labels, y=users, name=_text(name), marker=marker, hovertemplate="%{y:,.0f} users<extra></extra>"
        )
    st.plotly_chart(figure, config=CONFIG)


def bookings_chart(check: Agreement, bookings_are: str) -> None:
    figure = _figure("Users for whom the station is the nearest", _text(bookings_are or "Bookings"), 260)
    figure.add_scatter(
        x=[row.users for row, _ in check.stations],
        y=[booked for _, booked in check.stations],
        hovertext=[
            f"{_text(row.name)}<br>{count(row.users, 'user')} · {booked:,.0f}" for row, booked in check.stations
        ],
        hoverinfo="text",
        mode="markers",
        marker={"color": palette.CURRENT, "size": 7, "opacity": 0.75},
    )
    st.plotly_chart(figure.update_layout(showlegend=False, margin={"t": 8}), config=CONFIG)


def fleet_chart(curve: Sequence[CarsAt], chosen: int | None, today: CarsAt | None) -> None:
    figure = _figure("Cars in the fleet", "", 230).update_yaxes(tickformat=".0%", range=[0, 1.02])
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
    figure = _figure(axis.title, "Booked hours served a week", 230)
    hover = "%{x:,}: %{y:,.0f} hours<extra></extra>"
    places, served = [axis.place(point) for point, _ in hours], [served for _, served in hours]
    figure.add_scatter(x=places, y=served, mode="lines+markers", line={"color": palette.FRONT}, hovertemplate=hover)
    st.plotly_chart(figure.update_layout(showlegend=False, margin={"t": 8}), config=CONFIG)


def _figure(x_title: str, y_title: str, height: int | None) -> go.Figure:
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 0, "r": 16, "t": 28, "b": 0},
            "xaxis": {"title": x_title, "fixedrange": True},
            "yaxis": {"title": y_title, "fixedrange": True, "rangemode": "tozero", "tickformat": ",~f"},
            "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "x": 0},
            "showlegend": True,
            "hovermode": "closest",
            "dragmode": False,
        }
    )


def _text(text: str) -> str:
    """Plotly reads HTML tags, and between dollar signs TeX."""
    return escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")
