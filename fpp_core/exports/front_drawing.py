"""The report's chart of the front."""

from collections.abc import Sequence

from markupsafe import Markup

from fpp_core.exports import palette
from fpp_core.exports.svg import svg, ticks
from fpp_core.model.front import Point
from fpp_core.plans.summary import Axis


def front_svg(points: Sequence[Point], manual: Sequence[Point], chosen: Point, axis: Axis) -> Markup:
    width, height, left, bottom, top = 900, 300, 90, 250, 14
    everything = [*points, *manual, chosen]
    costs = [axis.place(point) for point in everything]
    xs, ys = ticks(min(costs), max(costs)), ticks(0, max(point.users for point in everything))

    def x_of(value: float) -> float:
        return round(left + (value - xs[0]) / (xs[-1] - xs[0]) * (width - left - 30), 1)

    def y_of(value: float) -> float:
        return round(bottom - value / ys[-1] * (bottom - top), 1)

    def places(series: Sequence[Point]) -> list[tuple[float, float]]:
        return [(x_of(axis.place(point)), y_of(point.users)) for point in series]

    parts = [f'<text x="{x_of(x)}" y="{bottom + 20}" text-anchor="middle">{x:,g}</text>' for x in xs]
    parts += [
        f'<path d="M{left} {y_of(y)}H{width - 30}" stroke="#ddd"/>'
        f'<text x="{left - 8}" y="{y_of(y) + 4}" text-anchor="end">{y:,.10g}</text>'
        for y in ys
    ]
    parts.append(f'<text x="{width / 2}" y="{height - 6}" text-anchor="middle">{axis.title}</text>')
    parts.append('<text transform="translate(14 135) rotate(-90)" text-anchor="middle">Users covered</text>')
    line = " ".join(f"{x},{y}" for x, y in places(points))
    parts.append(f'<polyline points="{line}" fill="none" stroke="{palette.FRONT}"/>')
    parts += [f'<circle cx="{x}" cy="{y}" r="4" fill="{palette.FRONT}"/>' for x, y in places(points)]
    parts += [f'<path d="M{x} {y - 7}l7 7-7 7-7-7z" fill="{palette.CURRENT}"/>' for x, y in places(manual)]
    x, y = places([chosen])[0]
    parts.append(f'<circle cx="{x}" cy="{y}" r="9" fill="none" stroke="{palette.NEW}" stroke-width="3"/>')
    return svg(width, height, "Users covered by each plan", parts)
