"""Named polygons from a user's file: no-go zones, and zones with quotas."""

from collections.abc import Iterator
from pathlib import PurePath

from fpp_core.base import limits
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, as_geojson, make_area
from fpp_core.base.notes import assumption, left_out
from fpp_core.base.wording import listed, quoted
from fpp_core.inputs.areas import polygons_in_degrees
from fpp_core.inputs.columns import DISTRICT_NAMES
from fpp_core.inputs.crs import LatLon
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.quotas import Quota
from fpp_core.tables.headers import by_header, header_keys
from fpp_core.tables.numbers import number
from fpp_core.tables.table import Table, words

LEAST = header_keys("min minimum least atleast minstations mindestens")
MOST = header_keys("max maximum most atmost maxstations höchstens")
SHARES = header_keys("share percent pct anteil prozent")
MOST_LISTED = 30  # a file of more no-go zones becomes one, as nobody would go through them


def no_go_zones(table: Table, crs: str | None, near: LatLon | None) -> tuple[Zone, ...]:
    """Return a zone for each polygon, or one for all of them if they are many. This adds to the table's notes."""
    zones = [(name, area) for _, name, area in _named(table, crs, near)]
    if len(zones) > MOST_LISTED:
        zones = [(f"{table.name} ({len(zones):,} zones)", make_area(area for _, area in zones))]
    return tuple(Zone(name, as_geojson(area)) for name, area in zones)


def quota_zones(table: Table, crs: str | None, near: LatLon | None) -> tuple[Quota, ...]:
    """Return a quota for each polygon, also for those without a least or a most. This adds to the table's notes."""
    limits.QUOTAS.check(len(table.rows), table.name)
    least, most = _quota_cells(table, LEAST), _quota_cells(table, MOST)
    zones = {row: Quota(area, least[row], most[row], name) for row, name, area in _named(table, crs, near)}
    for row in range(len(table.rows)):
        if row not in zones and (least[row] or most[row]):
            raise FppError(
                f"{table.name}, {table.where(row)} has a quota, but no polygon.", "Mend it, or remove the row."
            )
    return tuple(zones.values())


def _quota_cells(table: Table, headers: list[str]) -> list[str]:
    """Return each row's least or most as text, from whichever columns have one of the headers.

    Under a header such as "max (%)" or "min_share", a plain number is a share.
    """
    quotas = [""] * len(table.rows)
    for column in table.columns:
        if "".join(word for word in words(column) if word not in SHARES) not in headers:
            continue
        cells = table.cells(column)
        if "%" in column or set(words(column)) & set(SHARES):
            cells = _as_percentages(cells, may_be_fractions="%" not in column)
            example = next(filter(None, cells), "20%")
            table.notes.append(assumption(f"{quoted(column)} was read as shares, such as {example}."))
        for row, cell in enumerate(cells):
            if cell and quotas[row]:
                raise FppError(f"{table.name}, {table.where(row)} gives one quota in two columns.", "Keep one of them.")
            if cell:
                quotas[row] = cell
    return quotas


def _as_percentages(cells: list[str], *, may_be_fractions: bool) -> list[str]:
    """Return the cells with each plain number as a percentage. Where they are fractions, 0.2 becomes 20%."""
    values = [number(cell) for cell in cells]
    numbers = [value for value in values if value is not None]
    are_fractions = may_be_fractions and any(0 < value < 1 for value in numbers) and max(numbers) <= 1
    factor = 100 if are_fractions else 1
    return [cell if value is None else f"{value * factor:g}%" for cell, value in zip(cells, values, strict=True)]


def binding_quotas(table: Table, crs: str | None, near: LatLon | None) -> tuple[Quota, ...]:
    """Return only the zones that have a least or a most, and name the others in the table's notes.

    This is for callers whose user cannot fill in a missing quota afterwards.
    """
    quotas = quota_zones(table, crs, near)
    if not any(quota.binds for quota in quotas):
        raise FppError(f"No zone of {table.name} has a quota.", "Give each a property min or max, such as 8 or 20%.")
    if free := [quoted(quota.name) for quota in quotas if not quota.binds]:
        table.notes.append(left_out(f"Without a min or a max, and so free: {listed(free)}."))
    return tuple(quota for quota in quotas if quota.binds)


def _named(table: Table, crs: str | None, near: LatLon | None) -> Iterator[tuple[int, str, Shape]]:
    """Yield the row, the name and the area of each polygon. One without a name is called after the file."""
    shapes = polygons_in_degrees(table, crs, near)
    names = table.cells_or_blanks(by_header(table.columns, [*DISTRICT_NAMES, "zone"]))
    stem = PurePath(table.name).stem
    for row, shape in enumerate(shapes):
        if shape is None:
            continue
        if shape.convex_hull.area > 0:
            fallback = f"{stem} {row + 1}" if len(shapes) > 1 else stem
            yield row, names[row] or fallback, make_area([shape])
        else:
            table.notes.append(left_out(f"{table.name}, {table.where(row)}: the outline encloses nothing; ignored."))
