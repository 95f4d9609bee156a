"""The report's map and chart as SVG, which needs no script or network and prints sharply."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from fpp_core.base.arrays import Floats
from fpp_core.base.earth import Plane
from fpp_core.exports import palette
from fpp_core.model.front import Point
from fpp_core.plans.plan import Plan
from fpp_core.plans.summary import Axis, walk_bands

MAP_WIDTH, MAP_HEIGHT = 2000, 1400


def map_svg(plan: Plan, reach_m: float, radius_m: float, current: Sequence[int]) -> str:
    instance = plan.instance
    nodes, homes, edges = instance.nodes, instance.homes, instance.edges
    plane = Plane(*instance.centre[::-1])
    node_m, home_m = (plane.to_metres(np.column_stack([at.lon, at.lat])) * [1, -1] for at in (nodes, homes))
    shown = np.vstack([home_m, node_m[instance.positions(plan.stations)]])
    low, high = shown.min(axis=0), shown.max(axis=0)
    size = np.array([MAP_WIDTH, MAP_HEIGHT])
    scale = float((size / (high - low + reach_m)).min())
    node_xy, home_xy = (((m - (low + high) / 2) * scale + size / 2).round().astype(int) for m in (node_m, home_m))

    streets = np.unique(np.hstack([node_xy[edges.u], node_xy[edges.v] - node_xy[edges.u]]), axis=0)
    path = "".join(f"M{x} {y}l{dx} {dy}" for x, y, dx, dy in streets.tolist() if dx or dy)
    parts = [f'<path d="{path}" fill="none" stroke="#D5D2CB" stroke-width="1.5"/>']
    bands, _ = walk_bands(plan, reach_m)
    for band, (colour, _dark) in enumerate(palette.WALKS):
        dots = "".join(f"M{x} {y}h0" for x, y in np.unique(home_xy[bands == band], axis=0).tolist())
        width = min(12, max(3.5, 16 * scale))
        parts.append(f'<path d="{dots}" stroke="{colour}" stroke-width="{width:.1f}" stroke-linecap="round"/>')
    for x, y in node_xy[instance.positions([n for n in current if n not in plan.stations])].tolist():
        parts.append(f'<path d="M{x} {y - 14}l14 14-14 14-14-14z" fill="{palette.CURRENT}" stroke="#fff"/>')
    for row, (x, y) in zip(plan.rows, node_xy[instance.positions([r.node for r in plan.rows])], strict=True):
        colour = palette.CURRENT if row.kept else palette.NEW
        parts.append(
            f'<g transform="translate({x} {y})" fill="none" stroke="{colour}" stroke-width="2">'
            f'<title>{escape(row.name)}</title><circle r="{reach_m * scale:.0f}" stroke-dasharray="8 8" opacity=".5"/>'
            f'<circle r="{radius_m * scale:.0f}"/><circle r="18" fill="{colour}" stroke="#fff"/>'
            f'<text y="7" fill="#fff" stroke="none" font-size="20" text-anchor="middle">{row.label}</text></g>'
        )
    bar = _ticks(0, MAP_WIDTH / scale / 2)[1]
    parts.append(
        f'<path d="M40 {MAP_HEIGHT - 30}h{bar * scale:.0f}" stroke="#222" stroke-width="4"/>'
        f'<text x="40" y="{MAP_HEIGHT - 44}" font-size="28">{bar:,.0f} m</text>'
        f'<text x="{MAP_WIDTH - 16}" y="{MAP_HEIGHT - 20}" font-size="26" text-anchor="end">'
        "© OpenStreetMap contributors</text>"
    )
    return _svg(MAP_WIDTH, MAP_HEIGHT, "Map of the stations and the homes that they cover", parts)


def front_svg(points: Sequence[Point], manual: Sequence[Point], chosen: Point, axis: Axis) -> str:
    width, height, left, bottom, top = 900, 340, 90, 290, 20
    everything = [*points, *manual, chosen]
    costs = [axis.place(point) for point in everything]
    xs, ys = _ticks(min(costs), max(costs)), _ticks(0, max(point.users for point in everything))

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
    parts.append('<text transform="translate(14 160) rotate(-90)" text-anchor="middle">Users covered</text>')
    line = " ".join(f"{x},{y}" for x, y in places(points))
    parts.append(f'<polyline points="{line}" fill="none" stroke="{palette.FRONT}"/>')
    parts += [f'<circle cx="{x}" cy="{y}" r="4" fill="{palette.FRONT}"/>' for x, y in places(points)]
    parts += [f'<path d="M{x} {y - 7}l7 7-7 7-7-7z" fill="{palette.CURRENT}"/>' for x, y in places(manual)]
    x, y = places([chosen])[0]
    parts.append(f'<circle cx="{x}" cy="{y}" r="9" fill="none" stroke="{palette.NEW}" stroke-width="3"/>')
    return _svg(width, height, "Users covered by each plan", parts)


def _ticks(low: float, high: float) -> Floats:
    """Round values that span low to high."""
    span = max(high - low, 4)
    power = 10 ** math.floor(math.log10(span / 4))
    step = next(power * digit for digit in (1, 2, 5, 10) if span / (power * digit) <= 7)
    first = math.floor(low / step)
    return np.arange(first, max(math.ceil(high / step), first + 1) + 1) * float(step)


def _svg(width: int, height: int, label: str, parts: list[str]) -> str:
    return f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{label}" font-size="14">{"".join(parts)}</svg>'
