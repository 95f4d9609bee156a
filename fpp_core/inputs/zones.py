"""Named polygons from a user's file: no-go zones, and zones with quotas."""

from collections.abc import Iterator
from pathlib import PurePath

from fpp_core.base import limits
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, as_geojson, make_area
from fpp_core.base.notes import doubt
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
    zones = [(name, area) for _, name, area in _named(table, crs, near)]
    if len(zones) > MOST_LISTED:
        zones = [(f"{table.name} ({len(zones):,} zones)", make_area(area for _, area in zones))]
    return tuple(Zone(name, as_geojson(area)) for name, area in zones)


def quota_zones(table: Table, crs: str | None, near: LatLon | None) -> tuple[Quota, ...]:
    """Zones without a least or a most are among them."""
    limits.QUOTAS.check(len(table.rows), table.name)
    least, most = _side(table, LEAST), _side(table, MOST)
    zones = {row: Quota(area, least[row], most[row], name) for row, name, area in _named(table, crs, near)}
    for row in range(len(table.rows)):
        if row not in zones and (least[row] or most[row]):
            raise FppError(f"{table.name}, {table.where(row)} has a quota, but no polygon. Mend it, or remove the row.")
    return tuple(zones.values())


def _side(table: Table, headers: list[str]) -> list[str]:
    """Each row's least or most. Under a header such as "max (%)" or "min_share", a plain number is a share."""
    side = [""] * len(table.rows)
    for column in table.columns:
        if "".join(word for word in words(column) if word not in SHARES) not in headers:
            continue
        cells = table.cells(column)
        if "%" in column or set(words(column)) & set(SHARES):
            plain = [number(cell) for cell in cells]
            fractions = "%" not in column and any(0 < (n or 0) < 1 for n in plain) and all((n or 0) <= 1 for n in plain)
            cells = [
                c if n is None else f"{n * (100 if fractions else 1):g}%" for c, n in zip(cells, plain, strict=True)
            ]
            table.notes.append(
                doubt(f"{quoted(column)} was read as shares, such as {next(filter(None, cells), '20%')}.")
            )
        for row, cell in enumerate(cells):
            if cell and side[row]:
                raise FppError(f"{table.name}, {table.where(row)} gives one quota in two columns. Keep one of them.")
            side[row] = side[row] or cell
    return side


def binding_quotas(table: Table, crs: str | None, near: LatLon | None) -> tuple[Quota, ...]:
    """Where nobody can fill in a missing quota afterwards. Adds to the table's notes."""
    quotas = quota_zones(table, crs, near)
    if not any(quota.binds for quota in quotas):
        raise FppError(f"No zone of {table.name} has a quota. Give each a property min or max, such as 8 or 20%.")
    if free := [quoted(quota.name) for quota in quotas if not quota.binds]:
        table.notes.append(doubt(f"Without a min or a max, and so free: {listed(free)}."))
    return tuple(quota for quota in quotas if quota.binds)


def _named(table: Table, crs: str | None, near: LatLon | None) -> Iterator[tuple[int, str, Shape]]:
    shapes = polygons_in_degrees(table, crs, near)
    column = next(iter(by_header(table.columns, [*DISTRICT_NAMES, "zone"])), None)
    names = table.cells(column) if column else [""] * len(shapes)
    for row, shape in enumerate(shapes):
        if shape is not None and shape.convex_hull.area > 0:
            yield row, names[row] or PurePath(table.name).stem + f" {row + 1}" * (len(shapes) > 1), make_area([shape])
        elif shape is not None:
            table.notes.append(doubt(f"{table.name}, {table.where(row)}: the outline encloses nothing; ignored."))
