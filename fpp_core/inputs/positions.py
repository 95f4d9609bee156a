"""Each row's longitude and latitude, from whichever columns or shapes hold them."""

import re
from dataclasses import dataclass, field

import numpy as np

from fpp_core.base.arrays import Floats
from fpp_core.base.earth import metres_between
from fpp_core.base.geometry import Shape
from fpp_core.base.notes import Note, doubt
from fpp_core.base.wording import count, quoted
from fpp_core.inputs.columns import Columns
from fpp_core.inputs.crs import LatLon, looks_projected, named_in, to_degrees
from fpp_core.inputs.crs_offers import CrsNeededError
from fpp_core.tables.headers import EAST, LATITUDE, LONGITUDE, NORTH
from fpp_core.tables.numbers import coordinate, metres, pair
from fpp_core.tables.shapes import shape_columns, shape_in, stated_crs
from fpp_core.tables.table import Table, words

NO_COORDINATES = "no coordinates"


@dataclass(eq=False)
class Positions:
    xy: Floats  # east and north as in the file; NaN where there is a fault
    faults: dict[int, str] = field(default_factory=dict)  # by row
    crs: str | None = None
    order_stated: bool = True
    notes: list[Note] = field(default_factory=list)

    @property
    def known(self) -> Floats:
        return self.xy[np.isfinite(self.xy).all(axis=1)]


def read_positions(table: Table, columns: Columns) -> Positions:
    found = Positions(np.full((len(table.rows), 2), np.nan), crs=table.crs)
    if columns.position and columns.position in shape_columns(table):
        _from_shapes(dict(enumerate(map(shape_in, cells := table.cells(columns.position)))), found)
        found.crs = next(filter(None, map(stated_crs, cells)), found.crs)
    elif columns.position:
        _from_one_column(table, columns.position, found)
    elif columns.lat and columns.lon:
        _from_two_columns(table, columns.lat, columns.lon, found)
    else:
        _from_shapes(dict(enumerate(table.shapes or [None] * len(table.rows))), found)
    headers = [*filter(None, (columns.lon, columns.lat, columns.position))]
    if found.crs in (None, "EPSG:4326") and looks_projected(found.known) and (named := named_in(table, headers)):
        found.crs = named
    lacking = [row for row, fault in found.faults.items() if fault == NO_COORDINATES]
    for column in shape_columns(table) if lacking else ():  # a station may have only an outline
        cells = table.cells(column)
        _from_shapes({row: shape_in(cells[row]) for row in lacking if row in found.faults}, found)
    return found


def _from_two_columns(table: Table, lat: str, lon: str, found: Positions) -> None:
    found.order_stated = bool({*words(lat), *words(lon)} & {*LATITUDE, *LONGITUDE, *NORTH, *EAST})
    overflow = table.columns[-1] in table.unnamed_columns and table.unnamed_columns.isdisjoint((lat, lon))
    pairs = list(zip(table.cells(lon), table.cells(lat), strict=True))
    # 530,100 and 180,400 are no degrees, so their marks are not decimal ones.
    beyond = [max(abs(coordinate(cell) or 0) for cell in cells) > 360 for cells in pairs[:200]]
    beyond_degrees = 2 * sum(beyond) > len(beyond)
    for row, cells in enumerate(pairs):
        values = [coordinate(cell) for cell in cells]
        if not any(cells):
            found.faults[row] = NO_COORDINATES
        elif not all(cells):
            found.faults[row] = "one of the two coordinates is missing"
        elif None in values:
            found.faults[row] = f"{quoted(cells[values.index(None)])} is not a coordinate"
        elif overflow and table.rows[row][-1] and any(re.fullmatch(r"-?\d+", cell) for cell in cells):
            found.faults[row] = "more cells than the header has, perhaps from a decimal comma without quotes"
        else:
            projected = max(abs(value or 0) for value in values) > 10_000
            grouped = any(cell.count(".") > 1 or cell.count(",") > 1 for cell in cells) if projected else beyond_degrees
            found.xy[row] = (
                [metres(cell) or value for cell, value in zip(cells, values, strict=True)] if grouped else values
            )


def _from_one_column(table: Table, column: str, found: Positions) -> None:
    sides = [word in LONGITUDE + EAST for word in words(column) if word in LATITUDE + LONGITUDE + NORTH + EAST]
    east_first = len(sides) > 1 and sides[0]
    for row, cell in enumerate(table.cells(column)):
        if both := pair(cell):
            projected = max(map(abs, both)) > 360
            found.xy[row] = both if east_first or (projected and len(sides) < 2) else both[::-1]
            found.order_stated = len(sides) > 1
        else:
            found.faults[row] = f"{quoted(cell)} is not a pair of coordinates" if cell else NO_COORDINATES


def _from_shapes(shapes: dict[int, Shape], found: Positions) -> None:
    """By row."""
    centred = 0
    for row, shape in shapes.items():
        if shape is None or shape.is_empty or not np.isfinite(shape.bounds).all():
            found.faults[row] = NO_COORDINATES
            continue
        found.faults.pop(row, None)
        points = [part for part in getattr(shape, "geoms", [shape]) if part.geom_type == "Point"]
        if len(set(points)) == 1:  # an outline's label point too
            found.xy[row] = points[0].bounds[:2]
        elif shape.geom_type == "MultiPoint":
            found.faults[row] = "several points, not one"
        else:
            middle = shape.interpolate(0.5, normalized=True) if "Line" in shape.geom_type else shape.centroid
            found.xy[row], centred = middle.bounds[:2], centred + 1
    if centred:
        found.notes.append(doubt(f"The middle stands for each line or outline: {count(centred, 'row')}."))


def in_degrees(found: Positions, name: str, crs: str | None, near: LatLon | None) -> Floats:
    """Longitude and latitude. The area, or else the range of latitudes, tells whether the two are swapped."""
    if not (crs or found.crs) and near and (power := _scaled_by(found.known, near)):
        found.xy = found.xy / 10**power
        found.notes.append(doubt(f"The coordinates lack their decimal point, and were divided by {10**power:,}."))
    projected = looks_projected(found.known)
    if projected:
        crs = crs or (found.crs if found.crs != "EPSG:4326" else None)
        if crs is None:
            raise CrsNeededError(name, found.known, near)
        if crs.startswith("EPSG") and crs == found.crs:
            found.notes.append(doubt(f"The coordinates were read in {crs}, as the file says."))
    elif crs:
        to_degrees(crs)  # a wrong code is an error even where it is not needed
        if len(found.known) and not re.search(r"\b(4326|4258|4269)\b", crs):
            found.notes.append(doubt(f"The coordinates are degrees already, so {crs} was not applied."))
    system = crs if projected else found.crs
    convert = to_degrees(system) if system else None
    as_given, swapped = (convert(xy) if convert else xy for xy in (found.xy, found.xy[:, ::-1]))
    if not len(found.known):
        return as_given
    if near:
        given_m, swapped_m = (typical_distance(lonlat, near) for lonlat in (as_given, swapped))
        swap = swapped_m < min(given_m / 3, 2_000_000) and given_m > 50_000
    else:
        swap = _possible(swapped).sum() > 2 * _possible(as_given).sum()
        if not found.order_stated and not swap and not projected:
            found.notes.append(doubt("The file does not say which coordinate is the latitude; the first was taken."))
    if swap and found.order_stated:
        found.notes.append(doubt("Latitude and longitude were the wrong way round, and have been swapped."))
    return swapped if swap else as_given


def _scaled_by(xy: Floats, near: LatLon) -> int:
    """The power of ten by which whole numbers are degrees in the area; 0 for none."""
    powers = (5, 6, 7) if looks_projected(xy) and not (xy % 1).any() else ()
    return next((power for power in powers if typical_distance(xy / 10**power, near) < 20_000), 0)


def _possible(lonlat: Floats) -> Floats:
    return ((np.abs(lonlat[:, 0]) <= 180) & (np.abs(lonlat[:, 1]) <= 90)).astype(float)


def typical_distance(lonlat: Floats, near: LatLon) -> float:
    """Infinite where hardly any row is a position at all."""
    valid = lonlat[(_possible(lonlat) > 0) & (lonlat != 0).any(axis=1)]
    if len(valid) < np.isfinite(lonlat).all(axis=1).sum() / 4 or not len(valid):
        return np.inf
    return float(np.median(metres_between(valid[:, 0], valid[:, 1], near[1], near[0])))
