"""Coordinate systems: converting from one, and offering those that fit an area."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyproj
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType

from fpp_core.base.arrays import Floats
from fpp_core.base.earth import metres_between
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.wording import quoted

LatLon = tuple[float, float]
FITS_WITHIN_M = 100_000
MOST_OFFERS = 8


@dataclass(frozen=True)
class Offer:
    code: str
    name: str


class CrsNeededError(FppError):
    """A question rather than a fault: the file does not say what its metres mean."""

    def __init__(self, name: str, xy: Floats, near: LatLon | None) -> None:
        self.offers = offers_for(xy, near) if near else []
        x, y = np.median(xy, axis=0)
        hint = "such as --crs EPSG:25832"
        if self.offers:
            hint = f"--crs {self.offers[0].code} ({self.offers[0].name}) fits the area"
        super().__init__(
            f"{name} has coordinates such as {x:.0f}, {y:.0f}, which are not degrees, and names no coordinate "
            f"system (CRS). Name it: {hint}."
        )


def looks_projected(xy: Floats) -> bool:
    return bool(len(xy)) and bool((np.abs(xy).max(axis=1) > 360).mean() > 0.5)


def to_degrees(crs: str) -> Any:
    """A function from rows of x, y (east first) to rows of longitude, latitude."""

    with unreadable_as(f"There is no coordinate system {quoted(crs)}. Give an EPSG code, such as EPSG:25832."):
        # Codes and WKT alone: PROJ's own syntax can name files.
        if code := re.fullmatch(r"\s*(EPSG|ESRI)?[:\s]*(\d+)\s*", crs, re.IGNORECASE):
            source = pyproj.CRS.from_authority((code[1] or "EPSG").upper(), code[2])
        elif re.search(r"PARAMETERFILE|grids|PROJ-based|init=|file=", crs, re.IGNORECASE):
            raise ValueError("refers to a file")
        else:
            source = pyproj.CRS.from_wkt(crs)
        transformer = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True)
    return lambda xy: np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))


def offers_for(xy: Floats, near: LatLon) -> list[Offer]:
    """The systems in use around the area that put the coordinates there, the likeliest first."""

    lat, lon = near
    middle, ranked = np.median(xy, axis=0), []
    around = AreaOfInterest(lon - 0.1, lat - 0.1, lon + 0.1, lat + 0.1)
    for info in query_crs_info("EPSG", [PJType.PROJECTED_CRS], around):
        try:
            projection = pyproj.Proj(f"EPSG:{info.code}")
        except pyproj.exceptions.ProjError:
            continue
        with np.errstate(invalid="ignore"):
            miss = min(
                float(metres_between(*projection(p[0], p[1], inverse=True), lon, lat)) for p in (middle, middle[::-1])
            )
        if miss <= FITS_WITHIN_M:
            # Old datums lie a few hundred metres from today's, which the fit cannot tell.
            modern = re.search(r"ETRS|NAD83|GDA|RGF93|SIRGAS|CH1903\+|SWEREF|OSGB|Amersfoort", info.name)
            age = 0 if modern else 1 if info.name.startswith("WGS 84") else 2
            ranked.append((miss // 25_000, age, len(info.name), Offer(f"EPSG:{info.code}", info.name)))
    return [entry[-1] for entry in sorted(ranked, key=lambda entry: entry[:3])[:MOST_OFFERS]]
