"""The report's maps of the whole area. Streets and homes are a picture, as a city's would be megabytes of lines."""

import base64
import io
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import shapely
from markupsafe import Markup, escape
from numpy.typing import ArrayLike
from PIL import Image, ImageColor, ImageDraw

from fpp_core.base.arrays import Floats, Ints
from fpp_core.base.geometry import polygons_in
from fpp_core.exports.svg import svg, ticks
from fpp_core.plans.plan import StationRow
from fpp_core.selections.selection import Selection

WIDTH, HEIGHT = 2100, 1300  # pixels; about 290 to the inch on A4
STREET = "#D5D2CB"
FEW_CHANGES = 60  # whose pins get their numbers whatever the scale


class AreaMap:
    def __init__(self, selection: Selection) -> None:
        self.selection, self.instance = selection, selection.plan.instance
        nodes, homes = self.instance.nodes, self.instance.homes
        at = self.instance.positions([*selection.plan.stations, *selection.result.scenario.today.nodes])
        shown = self._metres(np.r_[homes.lon, nodes.lon[at]], np.r_[homes.lat, nodes.lat[at]])
        low, high = shown.min(axis=0), shown.max(axis=0)
        self._middle, self.scale = (
            (low + high) / 2,
            float(([WIDTH, HEIGHT] / (high - low + selection.plan.reach_m)).min()),
        )

    def draw(self, label: str, bands: Ints, colours: Sequence[tuple[str, str]], arrows: bool) -> Markup:
        parts = [self._picture(bands, colours), *self._zones(), *self._stations(arrows), self._scale_bar()]
        return svg(WIDTH, HEIGHT, label, parts)

    def _metres(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        return self.instance.to_metres(lon, lat) * [1, -1]

    def _pixels(self, lon: ArrayLike, lat: ArrayLike) -> Ints:
        return ((self._metres(lon, lat) - self._middle) * self.scale + [WIDTH / 2, HEIGHT / 2]).round().astype(int)

    @cached_property
    def _streets(self) -> Image.Image:
        picture, edges = Image.new("P", (WIDTH, HEIGHT)), self.instance.edges
        pen, xy = ImageDraw.Draw(picture), self._pixels(self.instance.nodes.lon, self.instance.nodes.lat)
        for line in np.hstack([xy[edges.u], xy[edges.v]]).tolist():
            pen.line(line, 1, max(1, min(5, round(6 * self.scale))))
        return picture

    def _picture(self, bands: Ints, colours: Sequence[tuple[str, str]]) -> str:
        pixels, homes = np.array(self._streets), self.instance.homes
        x, y = self._pixels(homes.lon, homes.lat).T
        side = int(min(12, max(2, 18 * self.scale)))
        for band in range(len(colours)):
            left, top = x[bands == band] - side // 2, y[bands == band] - side // 2
            for dx, dy in np.ndindex(side, side):
                pixels[(top + dy).clip(0, HEIGHT - 1), (left + dx).clip(0, WIDTH - 1)] = 2 + band
        picture = Image.fromarray(pixels)
        picture.putpalette(
            [
                part
                for colour in ("#fff", STREET, *(light for light, _ in colours))
                for part in ImageColor.getrgb(colour)
            ]
        )
        picture.save(png := io.BytesIO(), "png")
        return (
            f'<image width="{WIDTH}" height="{HEIGHT}" '
            f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
        )

    def _zones(self) -> Iterator[str]:
        work, frame = self.selection.result.scenario, shapely.box(60, 40, WIDTH - 60, HEIGHT - 40)
        zones = [(zone.name, zone.area, "no-go") for zone in work.no_go] + [
            (q.name, q.area, "quota") for q in work.quotas if q.binds
        ]
        for name, area, kind in zones:
            outline = shapely.transform(
                shapely.geometry.shape(area), lambda degrees: self._pixels(*degrees.T) * 1.0
            ).simplify(1)
            rings = (ring for polygon in polygons_in(outline) for ring in (polygon.exterior, *polygon.interiors))
            path = "".join("M" + " ".join(f"{x:.0f} {y:.0f}" for x, y in ring.coords) + "z" for ring in rings)
            yield f'<path class="{kind}" d="{path}"/>'
            if not (seen := shapely.make_valid(outline).intersection(frame)).is_empty:
                x, y = seen.point_on_surface().coords[0]
                yield f'<text class="zone halo" x="{x:.0f}" y="{y:.0f}">{escape(name[:40])}</text>'

    def _stations(self, arrows: bool) -> Iterator[str]:
        plan, new = self.selection.plan, {row.node for row in self.selection.new_sites}
        small = min(17.0, max(4.5, 0.45 * plan.reach_m * self.scale))
        size = 19.0 if len(new) <= FEW_CHANGES else small

        def at(row: StationRow) -> str:
            return "{} {}".format(*self._pixels([row.lon], [row.lat])[0])

        for row in plan.rows:
            if row.node not in new:
                yield (
                    f'<path class="kept" transform="translate({at(row)}) scale({0.7 * small:.1f})" d="M-1-1h2v2h-2z"/>'
                )
        for change in self.selection.changes:
            if change.old and change.new and change.action == "move" and arrows:
                (dx, dy), start = (
                    np.diff(self._pixels([change.old.lon, change.new.lon], [change.old.lat, change.new.lat]), axis=0)[
                        0
                    ],
                    at(change.old),
                )
                if (length := np.hypot(dx, dy) - size) > 22:
                    turn = np.degrees(np.arctan2(dy, dx))
                    yield (
                        f'<path class="arrow" transform="translate({start}) rotate({turn:.1f})" d="M0 '
                        f'0H{length - 18:.0f}v-8l18 8-18 8v-8"/>'
                    )
            if change.old and change.action != "cars":
                yield (
                    f'<g class="closed" transform="translate({at(change.old)}) scale({0.8 * size:.1f})"><circle '
                    'r="1"/><path d="M-.5-.5l1 1m0-1l-1 1"/></g>'
                )
        for row in self.selection.new_sites:
            number = f'<text y="7">{row.label}</text>' if size > 14 else ""
            yield f'<g class="new" transform="translate({at(row)})"><circle r="{size:.0f}"/>{number}</g>'

    def _scale_bar(self) -> str:
        metres = ticks(0, WIDTH / self.scale / 2)[1]
        return (
            f'<path d="M30 {HEIGHT - 24}h{metres * self.scale:.0f}" stroke="#222" stroke-width="5"/>'
            f'<text class="halo" x="30" y="{HEIGHT - 38}" font-size="28">{metres:,.0f} m</text>'
            f'<text class="halo" x="{WIDTH - 14}" y="{HEIGHT - 16}" font-size="26" text-anchor="end">© '
            "OpenStreetMap contributors</text>"
        )
