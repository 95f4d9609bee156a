"""GeoTIFF. One may cover a continent, so its cells become rows only once the area is known."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fpp_core.base import limits
from fpp_core.base.arrays import Floats, Ints
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.geometry import Shape
from fpp_core.base.notes import assumption, doubt
from fpp_core.tables.table import Table, choose_layer, note_layers

TIFF_MARKS = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"
COLUMN = "Population"
USE_THE_RIGHT_TILE = "Use the tile or the country that holds it."
Span = tuple[int, int]  # the first row or column, and the one after the last


def read_raster(source: bytes | Path, name: str, wanted: str | None) -> Table:
    """Check a GeoTIFF, and return a table without rows for the wanted band. `Table.within` reads an area's rows."""
    with _opened(source, name) as raster:
        if not raster.crs or raster.transform.is_identity:
            raise FppError(f"{name} is a TIFF that does not say where it lies.", "Export it from a GIS as GeoTIFF.")
        if raster.count > 2 and raster.dtypes[0] == "uint8":
            raise FppError(f"{name} is a GeoTIFF picture of a map.", "Use the one whose cells hold the counts.")
        bands = [f"{band} {title or ''}".strip() for band, title in enumerate(raster.descriptions, 1)]
    chosen = choose_layer(name, bands, wanted)
    if re.search(r"(?i)_pd_|densit|dichte|per.km", f"{name} {chosen}"):
        raise FppError(f"By its name, {name} holds people per km².", "Use the GeoTIFF of population counts instead.")
    table = note_layers(Table(name, columns=[COLUMN], rows=[], lines=[], unit="cell"), bands, chosen, wanted)
    if re.search(r"(?i)_built_|_smod_|_[fm]_\d\d?_", name):  # as GHSL and WorldPop name their other products
        table.notes.append(
            doubt(f"By its name, {name} may hold buildings or one age group, and not all people.", "Check it.")
        )
    table.read_area = partial(_read_area, source, table, bands.index(chosen) + 1)
    return table


def _read_area(source: bytes | Path, whole: Table, band: int, area: Shape) -> Table:
    """Return a table with a row for each inhabited cell in the box around an area. Bands count from 1."""
    with _opened(source, whole.name) as raster:
        rows, columns = _window_around(raster, area)
        if columns[0] >= columns[1] or rows[0] >= rows[1]:
            raise FppError(f"{whole.name} does not reach the area.", USE_THE_RIGHT_TILE)
        limits.CELLS.check((rows[1] - rows[0]) * (columns[1] - columns[0]), f"Within the area, {whole.name}")
        stored = raster.read(band, window=(rows, columns), masked=True).astype(float)
        values = (stored * raster.scales[band - 1] + raster.offsets[band - 1]).filled(0)
        # Where no value is marked as missing, the sea may be a negative number, or the largest that the type holds.
        row, column = np.nonzero((values > 0) & (values < 1e9) & (stored.filled(0) != 65_535))
        limits.ROWS.check(len(row), f"Within the area, {whole.name}")
        if not len(row):
            raise FppError(f"{whole.name} has nobody in the area.", USE_THE_RIGHT_TILE)
        corners = _corners_in_degrees(raster, row + rows[0], column + columns[0])
    people = values[row, column]
    note = assumption(
        f"Each cell of {whole.name} was read as its number of people, not as a density; "
        f"the most is {people.max():,.0f}."
    )
    return Table(
        name=whole.name,
        columns=[COLUMN],
        rows=[[f"{value:.6f}".removesuffix(".000000")] for value in people.tolist()],
        lines=list(range(1, len(people) + 1)),
        unit="cell",
        shapes=shapely.polygons(corners).tolist(),
        notes=[*whole.notes, note],
        count_column=COLUMN,
        counts_are_people=True,
        place_noun="cell",
    )


def _window_around(raster: Any, area: Shape) -> tuple[Span, Span]:
    """Return the rows and the columns of the raster that the box around an area touches."""
    from rasterio import warp

    # The box's sides may be curved in the raster's system, so its corners alone would not do.
    outline = shapely.get_coordinates(area.envelope.segmentize(area.envelope.length / 100))
    x, y = np.array(warp.transform("EPSG:4326", raster.crs, *outline.T))
    columns, rows = ~raster.transform * (x, y)

    def span(along: Floats, size: int) -> Span:
        return max(0, math.floor(along.min())), min(size, math.ceil(along.max()))

    return span(rows, raster.height), span(columns, raster.width)


def _corners_in_degrees(raster: Any, rows: Ints, columns: Ints) -> Floats:
    """Return for each of the cells the longitude and latitude of its four corners."""
    from rasterio import warp

    corner_columns = np.add.outer(columns, [0, 1, 1, 0]).ravel()
    corner_rows = np.add.outer(rows, [0, 0, 1, 1]).ravel()
    x, y = raster.transform * (corner_columns, corner_rows)
    return np.column_stack(warp.transform(raster.crs, "EPSG:4326", x, y)).reshape(-1, 4, 2)


@contextmanager
def _opened(source: bytes | Path, name: str) -> Iterator[Any]:
    """Open a raster by the GeoTIFF driver alone, and without the files beside it, which can name others."""
    import rasterio  # slow to import, and few files are rasters

    with ExitStack() as stack, unreadable_as(f"{name} is a damaged GeoTIFF.", "Download it again."):
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO"))
        path = source.resolve() if isinstance(source, Path) else stack.enter_context(rasterio.MemoryFile(source)).name
        yield stack.enter_context(rasterio.open(path, driver="GTiff"))
