"""The Plotly figure of a front, for the app and for notebooks alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import plotly.graph_objects as go

from fpp_core.base.wording import count, proof
from fpp_core.exports import palette
from fpp_core.model.front import Front, Point
from fpp_core.plans.summary import Axis

SYMBOLS = ("circle", "square", "triangle-up", "triangle-down", "cross", "x", "pentagon", "hexagon", "star-square")
BEST_LABEL = "Best plans found"


@dataclass(frozen=True)
class Series:
    name: str
    points: Sequence[Point]
    colour: str = palette.FRONT
    symbol: str = "circle"
    open_unless_proved: bool = False


def front_series(front: Front) -> Series:
    if front.under.by_hand:
        return Series("Made by hand", front.points)
    return Series(BEST_LABEL, front.points, open_unless_proved=True)


def current_series(points: Sequence[Point]) -> Series:
    return Series("Current stations", points, palette.CURRENT, "diamond")


def describe(point: Point) -> str:
    walk = f"{point.walk_m:.1f} m" if point.moves is None else f"{point.moves:,} moved or closed"
    return f"{count(point.users, 'user')} · {walk} · {count(len(point.stations), 'station')}"


def figure_of_fronts(series: Sequence[Series], axis: Axis, chosen: tuple[int, int]) -> go.Figure:
    """Draw several series of points. `chosen` names a series and the point in it that gets a ring."""
    figure = blank_figure(axis.title, "Users covered", None)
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
                "<br>".join(filter(None, [plain_text(one.name), describe(p), proof(p.gap) or unproved]))
                for p in one.points
            ],
            hoverinfo="text",
            name=plain_text(one.name),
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
    return figure


def blank_figure(x_title: str, y_title: str, height: int | None) -> go.Figure:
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


def plain_text(text: str) -> str:
    """Plotly reads HTML tags, and between dollar signs TeX."""
    return escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")
