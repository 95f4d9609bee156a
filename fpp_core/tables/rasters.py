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
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.geometry import Shape
from fpp_core.base.notes import doubt
from fpp_core.tables.table import Table, choose_layer, note_layers

TIFF_MARKS = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"
COLUMN = "Population"


def read_raster(source: bytes | Path, name: str, wanted: str | None) -> Table:
    """A table without rows; `within` gives those of an area."""
    with _opened(source, name) as raster:
        if not raster.crs or raster.transform.is_identity:
            raise FppError(f"{name} is a TIFF that does not say where it lies. Export it from a GIS as GeoTIFF.")
        if raster.count > 2 and raster.dtypes[0] == "uint8":
            raise FppError(f"{name} is a GeoTIFF picture of a map. Use the one whose cells hold the counts.")
        bands = [f"{band} {title or ''}".strip() for band, title in enumerate(raster.descriptions, 1)]
    chosen = choose_layer(name, bands, wanted)
    if re.search(r"(?i)_pd_|densit|dichte|per.km", f"{name} {chosen}"):
        raise FppError(f"By its name, {name} holds people per km². Use the GeoTIFF of population counts instead.")
    table = note_layers(Table(name, [COLUMN], [], [], "cell"), bands, chosen, wanted)
    if re.search(r"(?i)_built_|_smod_|_[fm]_\d\d?_", name):  # as GHSL and WorldPop name their other products
        table.notes.append(
            doubt(f"By its name, {name} may hold buildings or one age group, and not all people. Check it.")
        )
    table.read_area = partial(_window, source, table, bands.index(chosen) + 1)
    return table


def _window(source: bytes | Path, whole: Table, band: int, area: Shape) -> Table:
    from rasterio import warp

    with _opened(source, whole.name) as raster:
        outline = shapely.get_coordinates(area.envelope.segmentize(area.envelope.length / 100))
        x, y = np.array(warp.transform("EPSG:4326", raster.crs, *outline.T))
        columns, rows = (
            (max(0, math.floor(along.min())), min(size, math.ceil(along.max())))
            for along, size in zip(~raster.transform * (x, y), (raster.width, raster.height), strict=True)
        )
        if columns[0] >= columns[1] or rows[0] >= rows[1]:
            raise FppError(f"{whole.name} does not reach the area. Use the tile or the country that holds it.")
        limits.CELLS.check((rows[1] - rows[0]) * (columns[1] - columns[0]), f"Within the area, {whole.name}")
        stored = raster.read(band, window=(rows, columns), masked=True).astype(float)
        values = (stored * raster.scales[band - 1] + raster.offsets[band - 1]).filled(0)
        # Where no value is marked as missing, the sea may be a negative number, or the largest that the type holds.
        row, column = np.nonzero((values > 0) & (values < 1e9) & (stored.filled(0) != 65_535))
        limits.ROWS.check(len(row), f"Within the area, {whole.name}")
        corners = (
            np.add.outer(column + columns[0], [0, 1, 1, 0]).ravel(),
            np.add.outer(row + rows[0], [0, 0, 1, 1]).ravel(),
        )
        if not len(row):
            raise FppError(f"{whole.name} has nobody in the area. Use the tile or the country that holds it.")
        lonlat = np.column_stack(warp.transform(raster.crs, "EPSG:4326", *(raster.transform * corners)))
    cells = [[f"{value:.6f}".removesuffix(".000000")] for value in values[row, column].tolist()]
    most = values[row, column].max()
    note = doubt(
        f"Each cell of {whole.name} was read as its number of people, not as a density; the most is {most:,.0f}."
    )
    shapes = shapely.polygons(lonlat.reshape(-1, 4, 2)).tolist()
    return Table(
        name=whole.name,
        columns=[COLUMN],
        rows=cells,
        lines=list(range(1, len(cells) + 1)),
        unit="cell",
        shapes=shapes,
        notes=[*whole.notes, note],
        count_column=COLUMN,
        counts_are_people=True,
        place_noun="cell",
    )


@contextmanager
def _opened(source: bytes | Path, name: str) -> Iterator[Any]:
    """By the GeoTIFF driver alone, and without the files beside it, which can name others."""
    import rasterio  # slow to import, and few files are rasters

    with ExitStack() as stack, unreadable_as(f"{name} is a damaged GeoTIFF. Download it again."):
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO"))
        path = source.resolve() if isinstance(source, Path) else stack.enter_context(rasterio.MemoryFile(source)).name
        yield stack.enter_context(rasterio.open(path, driver="GTiff"))
