"""Station lists as operators keep them. Every row ends as a station, or as skipped with its reason."""

from dataclasses import replace
from typing import Any

import numpy as np

from fpp_core.base import limits
from fpp_core.base.arrays import Floats
from fpp_core.base.earth import metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.notes import fact
from fpp_core.base.wording import quoted
from fpp_core.inputs.columns import ADDRESSES, NAMES, Columns, guess_columns, name_column
from fpp_core.inputs.crs import LatLon
from fpp_core.inputs.positions import in_degrees, read_positions
from fpp_core.inputs.station_figures import figure_columns, read_figures
from fpp_core.inputs.station_status import not_open
from fpp_core.model.stations import Skipped, Station, StationList
from fpp_core.tables.headers import by_header
from fpp_core.tables.table import Table, is_total, key, require_rows

FARTHEST_M = 1_000_000
STRAY_M = 2_500_000  # from the middle of a list whose other rows lie close together


def understand(table: Table, given: Columns, crs: str | None, near: LatLon | None) -> StationList:
    require_rows(table)
    limits.LISTED_STATIONS.check(len(table.rows), table.name)
    if not table.rows:
        raise FppError(f"{table.name} lists no stations. Add a row for each, with name, lat and lon.")
    columns = guess_columns(table, given, crs)
    found = read_positions(table, columns)
    lonlat = in_degrees(found, table.name, crs, near)
    faults = _implausible(lonlat, near) | found.faults
    nodes = table.cells("node") if "node" in table.columns else [""] * len(table.rows)
    stations, skipped, rows = [], [], []
    for row, entry in enumerate(entries(table, columns.name)):
        if is_total(table.rows[row]) and (row in faults or _is_sum(found.xy, row)):
            skipped.append(replace(entry, reason="a total row", pinnable=False))
        elif row in faults:
            skipped.append(replace(entry, reason=faults[row]))
        else:
            lon, lat = lonlat[row].tolist()
            node = int(nodes[row]) if nodes[row].removeprefix("-").isdecimal() and len(nodes[row]) < 21 else None
            stations.append(Station(entry.name, lat, lon, node))
            rows.append(row)
    if not stations:
        raise FppError(
            f"No row of {table.name} has a usable position ({skipped[0].where}: {skipped[0].reason}). "
            "Check the coordinates, their system, and the area."
        )
    extra = figure_columns(table, given)
    figures, notes = read_figures(table, extra, rows)
    for role, values in figures.items():
        stations = [
            replace(station, **dict[str, Any]({role: value})) for station, value in zip(stations, values, strict=True)
        ]
    if columns.name and not given.name and key(columns.name) not in NAMES:
        notes.append(fact(f"Also read from {table.name}: names from {quoted(columns.name)}."))
    doubtful, unknown = not_open(table, rows)
    notes = [*table.notes, *found.notes, *notes, *unknown]
    return StationList(tuple(stations), tuple(skipped), tuple(notes), extra.get("bookings", ""), not_open=doubtful)


def entries(table: Table, name: str | None = None) -> list[Skipped]:
    """Every row as one that still lacks a position."""
    name, address = name or name_column(table), by_header(table.columns, ADDRESSES)
    names, addresses = (table.cells(c) if c else [""] * len(table.rows) for c in (name, next(iter(address), None)))
    return [
        Skipped(table.where(row), names[row] or f"Station {row + 1}", "no coordinates", addresses[row])
        for row in range(len(table.rows))
    ]


def _is_sum(xy: Floats, row: int) -> bool:
    """A petrol station may be called Total; a total row holds the sum of the others."""
    return len(xy) > 1 and bool(np.allclose(np.nansum(xy, axis=0), 2 * xy[row], rtol=1e-3))


def _implausible(lonlat: Floats, near: LatLon | None) -> dict[int, str]:
    lon, lat = lonlat.T
    possible = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
    faults = dict.fromkeys(np.flatnonzero(~possible).tolist(), "out of range; a decimal point may be missing")
    null = (lon == 0) & (lat == 0) & (not near or max(map(abs, near)) > 1)
    faults |= dict.fromkeys(np.flatnonzero(null).tolist(), "0, 0 stands for no position")
    rows = np.flatnonzero(possible & ~null)
    if not len(rows):
        return faults
    centre = near or (float(np.median(lat[rows])), float(np.median(lon[rows])))
    metres = metres_between(lon[rows], lat[rows], centre[1], centre[0])
    if not near and (len(rows) < 5 or np.quantile(metres, 0.75) > FARTHEST_M / 2):
        return faults
    for row, far in zip(rows.tolist(), metres, strict=True):
        if far > (FARTHEST_M if near else STRAY_M):
            swapped = metres_between(lat[row], lon[row], centre[1], centre[0]) < FARTHEST_M
            cause = "latitude and longitude seem swapped" if swapped else "a sign or digit may be missing"
            where = "the area" if near else "the other stations"
            faults[row] = f"{lat[row]:.5f}, {lon[row]:.5f} is over 1,000 km from {where}; {cause}"
    return faults
