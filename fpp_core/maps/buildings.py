"""The map's buildings as shapes, with their size and the use of the land under them."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import shapely

from fpp_core.base.arrays import Flags, Floats, Objects
from fpp_core.base.geometry import Shape, inside, mended, plane_of
from fpp_core.maps.osm import OsmData, Outlines


@dataclass(frozen=True, eq=False)
class Buildings:
    shapes: Objects
    centre: Floats  # rows of longitude and latitude
    footprint_m2: Floats
    land: Objects  # the kind of the smallest plot around it, or ""
    in_area: Flags


def measure_buildings(data: OsmData, area: Shape | None) -> Buildings:
    shapes = shapely.from_wkb(data.buildings.shape)
    centre = shapely.get_coordinates(shapely.centroid(shapes)).round(7)
    plane = plane_of(shapely.box(*centre.min(axis=0), *centre.max(axis=0)))
    in_area = np.ones(len(shapes), bool) if area is None else inside(area, *centre.T)
    with ThreadPoolExecutor(1) as pool:  # Shapely lets other threads run
        land = pool.submit(_land_under, data.land, centre)
        footprint = shapely.area(shapely.transform(shapes, plane.to_metres))
    return Buildings(shapes, centre, footprint, land.result(), in_area)


def _land_under(land: Outlines, centres: Floats) -> Objects:
    kinds = np.full(len(centres), "", object)
    if land.id:
        plots = mended(shapely.from_wkb(land.shape))
        plot, building = shapely.STRtree(shapely.points(centres)).query(plots, predicate="contains")
        order = np.argsort(-shapely.area(plots)[plot], kind="stable")
        kinds[building[order]] = np.array(land.kind, object)[plot[order]]
    return kinds
