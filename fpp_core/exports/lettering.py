"""Writes names and house numbers on a drawing, each where it covers no pin and no other text. All is in pixels."""

import unicodedata

import numpy as np
import shapely
from markupsafe import escape

from fpp_core.base.arrays import Floats, Ints, Objects
from fpp_core.base.geometry import Shape

NUMBER_SIZE = 10  # as in report.css
LONGEST_NAME, LONGEST_NUMBER = 45, 7  # letters
STEP = 14  # between the places along a street at which its name is tried
MOST_PLACES = 80  # of those, the nearest to where the name is wanted
MOST_STRAY = 7  # how far the ends of a name may lie from its street
TWINS = 40  # within which a house number is not repeated, as a house and its shops each carry it
GAP = 2  # around each text
LEADERS = 10, 24, 40, 65, 110, 200  # the lengths of line by which a name may be set off
FAULT = 50  # how much longer such a line may be, so that it crosses nothing and its name lies on no road
_TURNS = np.radians(np.arange(0, 360, 22.5))
_DIRECTIONS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
_LEVEL = np.array([1.0, 0.0])


class Lettering:
    """The texts of one drawing. Whatever is written first has the choice of place."""

    def __init__(self, size: Ints, font_size: float, roads: Floats) -> None:
        """`roads` are the segments from which a name that is set off should keep away."""
        self._roads = shapely.multilinestrings(roads) if len(roads) else shapely.MultiLineString()
        shapely.prepare(self._roads)
        self.parts: list[str] = []  # SVG
        self._size = size
        self._font_size = font_size
        self._taken: list[Shape] = []

    def keep_clear(self, shape: Shape) -> None:
        self._taken.append(shape)

    def along(self, name: str, segments: Floats, near: Floats, css_class: str = "") -> bool:
        """Write a name along some segments, as close to `near` as it fits. Tell whether it did fit."""
        name, width = self._measured(name)
        centres, directions = _places_on(segments)
        away = np.hypot(*(centres - near).T)
        tried = np.argsort(away, kind="stable")[:MOST_PLACES]
        if not len(tried):
            return False
        centres, directions, away = centres[tried], directions[tried], away[tried]
        tips = shapely.points(np.stack([centres - directions * width / 2, centres + directions * width / 2]))
        stray = shapely.distance(tips, shapely.multilinestrings(segments)).max(axis=0)
        order = np.argsort(away + 15 * stray, kind="stable")  # a straight piece is worth some distance
        order = order[stray[order] <= MOST_STRAY]
        boxes = _boxes(centres[order], directions[order], width, self._font_size)
        free = self._free(boxes)
        if not len(free):
            return False
        best = order[free[0]]
        self._write(name, width, centres[best], directions[best], css_class)
        self.keep_clear(shapely.Polygon(boxes[free[0]]))
        return True

    def beside(self, name: str, targets: Floats, css_class: str = "") -> bool:
        """Write a name level, with a line to one of the `targets`. Tell whether there was room."""
        name, width = self._measured(name)
        half = np.array([width, self._font_size]) / 2 + GAP
        target, turn, leader = np.indices((len(targets), len(_DIRECTIONS), len(LEADERS))).reshape(3, -1)
        starts, directions, lengths = targets[target], _DIRECTIONS[turn], np.array(LEADERS)[leader]
        tips = starts + lengths[:, None] * directions
        centres = tips + half * directions / np.abs(directions).max(axis=1, keepdims=True)
        boxes = _boxes(centres, _LEVEL, width, self._font_size)
        free = self._free(boxes)
        if not len(free):
            return False
        leaders = shapely.linestrings(np.stack([starts[free], tips[free]], axis=1))
        faults = np.bincount(self._hits(leaders), minlength=len(free))
        # To lie on a road counts double, as the name would seem to be that road's.
        faults += 2 * shapely.intersects(self._roads, shapely.polygons(boxes[free]))
        choice = (lengths[free] + FAULT * faults).argmin()
        best = free[choice]
        (x, y), (tip_x, tip_y) = starts[best], tips[best]
        self.parts.append(f'<path class="leader" d="M{x:.0f} {y:.0f}L{tip_x:.0f} {tip_y:.0f}"/>')
        self._write(name, width, centres[best], _LEVEL, css_class)
        self.keep_clear(shapely.Polygon(boxes[best]))
        self.keep_clear(leaders[choice])
        return True

    def house_numbers(self, numbers: Objects, points: Ints) -> None:
        """Write each number on its point, unless something else or an earlier number is there."""
        short = np.array([0 < len(number) <= LONGEST_NUMBER for number in numbers], bool)
        numbers, points = numbers[short], points[short]
        widths = np.array([_ems(number) * NUMBER_SIZE for number in numbers]) - GAP  # numbers may stand close
        boxes = _boxes(points.astype(float), _LEVEL, widths[:, None], NUMBER_SIZE - GAP)
        free = self._free(boxes)
        shapes = shapely.polygons(boxes[free])
        is_written = np.ones(len(free), bool)
        is_near = (np.abs(points[free, None] - points[free]) < TWINS).all(axis=2)
        clash = is_near & (numbers[free, None] == numbers[free])
        clash[tuple(shapely.STRtree(shapes).query(shapes))] = True
        for first, second in np.argwhere(np.triu(clash, 1)).tolist():
            if is_written[first]:
                is_written[second] = False
        written = zip(numbers[free[is_written]], points[free[is_written]].tolist(), strict=True)
        texts = "".join(f'<text x="{x}" y="{y + 3}">{escape(number)}</text>' for number, (x, y) in written)
        self.parts.append(f'<g class="numbers">{texts}</g>')
        self._taken.extend(shapes[is_written])

    def _measured(self, name: str) -> tuple[str, int]:
        """Return a name as it is written, and its width."""
        if len(name) > LONGEST_NAME:
            name = f"{name[:LONGEST_NAME]}…"
        return name, round(min(_ems(name) * self._font_size, 0.8 * self._size[0]))

    def _hits(self, shapes: Objects) -> Ints:
        """Return the position of each shape, once for everything that it would cover."""
        return shapely.STRtree(self._taken).query(shapes, predicate="intersects")[0]

    def _free(self, boxes: Floats) -> Ints:
        """Return the positions of the boxes that lie on the drawing and cover nothing."""
        is_free = np.asarray(((boxes > 0) & (boxes < self._size)).all(axis=(1, 2)))
        is_free[self._hits(shapely.polygons(boxes))] = False
        return np.flatnonzero(is_free)

    def _write(self, name: str, width: int, centre: Floats, direction: Floats, css_class: str) -> None:
        """Add the text. Its length is fixed, so that it takes the same room in whatever font the reader has."""
        turn = np.degrees(np.arctan2(direction[1], direction[0]))
        classes = f"name {css_class}".strip()
        self.parts.append(
            f'<text class="{classes}" transform="translate({centre[0]:.0f} {centre[1]:.0f}) rotate({turn:.0f})" y="4" '
            f'textLength="{width}" lengthAdjust="spacingAndGlyphs">{escape(name)}</text>'
        )


def _ems(text: str) -> float:
    """Return roughly how wide a text is in a sans-serif font, in units of the font's size."""
    return sum(map(_letter_ems, text))


def _letter_ems(letter: str) -> float:
    if letter in "iljtfrI.,'- ":
        return 0.3
    if letter in "mwMW" or unicodedata.east_asian_width(letter) == "W":
        return 0.9
    return 0.7 if letter.isupper() else 0.57


def _places_on(segments: Floats) -> tuple[Floats, Floats]:
    """Return evenly spaced points on the segments, and at each the direction in which a name would be read."""
    steps = segments[:, 1] - segments[:, 0]
    lengths = np.hypot(*steps.T)
    counts = np.ceil(lengths / STEP).astype(int)
    segment = np.repeat(np.arange(len(segments)), counts)
    share = (np.arange(len(segment)) - (counts.cumsum() - counts)[segment] + 0.5) / counts[segment]
    directions = steps[segment] / lengths[segment, None]
    directions[directions[:, 0] < 0] *= -1  # or the name would stand on its head
    return segments[segment, 0] + share[:, None] * steps[segment], directions


def _boxes(centres: Floats, directions: Floats, width: Floats | float, height: float) -> Floats:
    """Return the four corners of the room that a text needs at each centre."""
    along = directions * (width / 2 + GAP)
    across = directions[..., ::-1] * [-1, 1] * (height / 2 + GAP)
    return np.stack([centres + along * x + across * y for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))], axis=1)
