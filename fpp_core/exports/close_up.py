"""The streets around one new site, with their names and its fallback sites."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from markupsafe import Markup, escape

from fpp_core.base.arrays import Floats, Ints, Objects
from fpp_core.exports.svg import drawing_metres, svg, ticks
from fpp_core.model.instance import RESIDENTS
from fpp_core.plans.fallbacks import Fallback
from fpp_core.plans.plan import Plan, StationRow

SIZE = np.array([900, 680])  # pixels
LEAST_WIDTH_M = 520
MOST_LINES, MOST_HOMES = 700, 350  # so that 300 sheets stay a few megabytes
LETTER_WIDTH = 7.2  # pixels, roughly
OFFSETS = 0, 26, -26, 44, -44  # pixels from its street at which a cited name is tried


@dataclass(frozen=True, eq=False)
class _Window:
    """The part of the area that one drawing shows."""

    centre: Floats  # metres east and south
    scale: float  # pixels a metre

    @property
    def half_size_m(self) -> Floats:
        return SIZE / 2 / self.scale

    def pixels(self, metres: Floats) -> Ints:
        return ((metres - self.centre) * self.scale + SIZE / 2).round().astype(int)


class CloseUps:
    """Draws the surroundings of a plan's new sites. It indexes the area once for all of them."""

    def __init__(self, plan: Plan) -> None:
        self.instance = plan.instance
        nodes, edges, homes = plan.instance.nodes, plan.instance.edges, plan.instance.homes
        self._node_m = drawing_metres(self.instance, nodes.lon, nodes.lat)
        self._home_m = drawing_metres(self.instance, homes.lon, homes.lat)[homes.layer == RESIDENTS]
        self._edge_middles = _Strips((self._node_m[edges.u] + self._node_m[edges.v]) / 2)
        self._homes = _Strips(self._home_m)

    def draw(self, site: StationRow, cross_street: str, fallbacks: Sequence[Fallback]) -> Markup:
        """Return a drawing that holds the site and its fallbacks, and names their streets and the cross street."""
        lon = [site.lon, *(fallback.lon for fallback in fallbacks)]
        lat = [site.lat, *(fallback.lat for fallback in fallbacks)]
        marks_m = drawing_metres(self.instance, lon, lat)
        window = _Window(
            centre=(marks_m.min(axis=0) + marks_m.max(axis=0)) / 2,
            scale=min(SIZE[0] / LEAST_WIDTH_M, *(SIZE / (np.ptp(marks_m, axis=0) + 160))),
        )
        marks = window.pixels(marks_m)
        cited = [site.street, cross_street, *(fallback.street for fallback in fallbacks)]
        parts = [self._home_dots(window), *self._streets(window, marks, cited)]
        labels = [("new", site.label), *(("fallback", fallback.letter) for fallback in fallbacks)]
        for (kind, label), (x, y) in reversed(list(zip(labels, marks.tolist(), strict=True))):  # the site on top
            parts.append(
                f'<g class="{kind}" transform="translate({x} {y})"><circle r="17"/><text y="6">{label}</text></g>'
            )
        parts.append(_scale_bar(window.scale))
        return svg(int(SIZE[0]), int(SIZE[1]), f"The streets around {site.name}", parts)

    def _home_dots(self, window: _Window) -> str:
        homes = self._homes.within(window.centre, window.half_size_m)
        every = len(homes) // MOST_HOMES + 1
        dots = window.pixels(self._home_m[homes[::every]])
        return '<path class="homes" d="' + "".join(f"M{x} {y}h1" for x, y in dots.tolist()) + '"/>'

    def _streets(self, window: _Window, marks: Ints, cited: list[str]) -> Iterator[str]:
        """Yield the paths, the roads, and their names. Where there are too many lines, paths are left out first."""
        nodes = self.instance.nodes
        edges = self._edge_middles.within(window.centre, window.half_size_m + 40)
        u, v = self.instance.edges.u[edges], self.instance.edges.v[edges]
        is_road = (nodes.candidate[u] & nodes.candidate[v]) | (nodes.main[u] & nodes.main[v])
        drawn = np.argsort(~is_road, kind="stable")[:MOST_LINES]
        u, v, is_road = u[drawn], v[drawn], is_road[drawn]
        start, end = window.pixels(self._node_m[u]), window.pixels(self._node_m[v])
        for kind, chosen in (("path", ~is_road), ("road", is_road)):
            lines = np.hstack([start, end - start])[chosen].tolist()
            yield f'<path class="{kind}" d="' + "".join(f"M{x} {y}l{dx} {dy}" for x, y, dx, dy in lines) + '"/>'
        names = np.where(nodes.street[u] == nodes.street[v], nodes.street[u], "")
        for name in cited:
            if name and name not in names:  # a short street may have no stretch with its name at both ends
                names[(nodes.street[u] == name) | (nodes.street[v] == name)] = name
        yield from _street_names(names, start, end, marks, cited)


class _Strips:
    """Points sorted from west to east, so that a window need not look at a whole city."""

    def __init__(self, metres: Floats) -> None:
        self._order = np.argsort(metres[:, 0], kind="stable")
        self._east, self._south = metres[self._order].T.copy()

    def within(self, centre: Floats, half: Floats) -> Ints:
        """Return the positions of the points in the box that reaches `half` each way from `centre`."""
        strip = slice(*np.searchsorted(self._east, [centre[0] - half[0], centre[0] + half[0]]))
        return self._order[strip][np.abs(self._south[strip] - centre[1]) <= half[1]]


def _scale_bar(scale: float) -> str:
    width, height = SIZE
    metres = ticks(0, width / scale / 2)[1]
    return (
        f'<path d="M16 {height - 12}h{metres * scale:.0f}" stroke="#222" stroke-width="3"/>'
        f'<text class="halo" x="16" y="{height - 20}">{metres:,.0f} m. North is up; squares are homes.</text>'
        f'<text class="halo" x="{width - 8}" y="{height - 8}" text-anchor="end">© OpenStreetMap contributors</text>'
    )


def _street_names(names: Objects, start: Ints, end: Ints, marks: Ints, cited: list[str]) -> Iterator[str]:
    """Yield each street's name once, along the stretch nearest the site on which it covers nothing else.

    `names`, `start` and `end` describe each stretch, and the first of the `marks` is the site. The names that the sheet
    has `cited` come first, and stand beside their street where they do not fit on it.
    """
    middle, step = (start + end) / 2, end - start
    stretches: dict[str, list[int]] = {name: [] for name in cited}
    for edge in np.argsort(np.hypot(*(middle - marks[0]).T)).tolist():
        least_length = 4 if names[edge] in cited else 14
        if names[edge] and np.hypot(*step[edge]) >= least_length:
            stretches.setdefault(names[edge], []).append(edge)
    taken = marks.astype(float)
    for whole_name, edges in stretches.items():
        name = whole_name[:45]
        offsets = OFFSETS if whole_name in cited else (0,)
        for offset, edge in product(offsets, edges):
            along = step[edge] / np.hypot(*step[edge])
            if along[0] < 0:  # or the name would stand on its head
                along = -along
            place = middle[edge] + offset * along[::-1] * [-1, 1]
            letters = place + np.outer(np.linspace(-0.5, 0.5, len(name) // 2 + 2) * LETTER_WIDTH * len(name), along)
            if _is_free(letters, taken):
                taken = np.vstack([taken, letters])
                turn = np.degrees(np.arctan2(along[1], along[0]))
                transform = f"translate({place[0]:.0f} {place[1]:.0f}) rotate({turn:.0f})"
                yield f'<text class="street halo" transform="{transform}" y="4">{escape(name)}</text>'
                break


def _is_free(letters: Floats, taken: Floats) -> bool:
    """Tell whether the points along a name are on the sheet, above its scale bar, and clear of all that are taken."""
    on_the_sheet = (letters > 12).all() and (letters < SIZE - [12, 36]).all()
    return bool(on_the_sheet and np.hypot(*(letters[:, None] - taken).T).min() > 24)
