"""Tells homes from other buildings, and seats each on its nearest node."""

import numpy as np
import shapely

from fpp_core.base.arrays import Floats, Objects
from fpp_core.base.earth import Nearest
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, inside, mended, plane_of
from fpp_core.base.wording import count
from fpp_core.maps import tags
from fpp_core.maps.osm import OsmData, Outlines
from fpp_core.maps.streets import Network
from fpp_core.model.instance import Homes

SNAP_LIMIT_M = 200
HOUSE_M2 = 200  # untagged homes up to this footprint count two floors, larger ones three


def find_homes(data: OsmData, network: Network, area: Shape | None) -> tuple[Homes, list[str]]:
    """Homes without users yet, and notes on what was left out."""
    no_homes = "The area has no homes in OpenStreetMap. Choose a residential area whose buildings are mapped."
    if not data.buildings.id:
        raise FppError(no_homes)
    shapes = _polygons(data.buildings)
    centre = shapely.get_coordinates(shapely.centroid(shapes)).round(7)
    plane = plane_of(shapely.box(*centre.min(axis=0), *centre.max(axis=0)))
    footprint = shapely.area(shapely.transform(shapes, plane.to_metres))
    kind = np.array(data.buildings.kind)
    within = np.ones(len(kind), bool) if area is None else inside(area, *centre.T)
    plausible = (footprint >= tags.SMALLEST_UNTYPED_M2) & (footprint <= _largest_untyped(data.land, centre))
    tagged = (kind == "home") & (footprint >= tags.SMALLEST_HOME_M2)
    home = np.flatnonzero(within & (tagged | (kind == "untyped") & plausible))
    if not len(home):
        raise FppError(no_homes)
    notes = [
        f"{len(home):,} of {count(within.sum(), 'building')} count as homes: {tagged[home].sum():,} by their "
        "tags, the rest by their size and the land use around them."
    ]

    doors = np.flatnonzero(network.doors)
    door, metres = Nearest(network.nodes.lon[doors], network.nodes.lat[doors]).to(*centre[home].T)
    close = metres <= SNAP_LIMIT_M
    if not close.any():
        raise FppError(f"No home lies within {SNAP_LIMIT_M} m of a street. Choose a larger area.")
    if not close.all():
        notes.append(f"Left out: {count((~close).sum(), 'home')} more than {SNAP_LIMIT_M} m from any street.")
    home = home[close]
    floors = np.array(data.buildings.floors)[home]
    floor_m2 = footprint[home] * np.where(floors > 0, floors, np.where(footprint[home] <= HOUSE_M2, 2, 3))
    ids = np.array(data.buildings.id)[home]
    repeated = np.ones(len(ids), bool)  # an editor's negative way id can equal a relation's
    repeated[np.unique(ids, return_index=True)[1]] = False
    ids[repeated] = min(ids.min(), 0) - 1 - np.arange(repeated.sum())
    lon, lat = centre[home].T
    nobody, nowhere = np.zeros(len(ids)), np.full(len(ids), -1)
    return Homes(ids, lon, lat, doors[door[close]], nobody, floor_m2.round(1), nowhere), notes


def _polygons(outlines: Outlines) -> Objects:
    shapes = shapely.from_wkb(outlines.shape)
    rings = (shapely.get_type_id(shapes) == shapely.GeometryType.LINESTRING) & (shapely.get_num_points(shapes) > 3)
    corners, ring = shapely.get_coordinates(shapes[rings], return_index=True)
    if rings.any():
        shapes[rings] = shapely.polygons(shapely.linearrings(corners, indices=ring))
    return shapes


def _largest_untyped(land: Outlines, centres: Floats) -> Floats:
    """The largest footprint that passes for a home at each place. The smallest plot around it decides."""
    largest = np.full(len(centres), float(tags.LARGEST_UNTYPED_M2[""]))
    if land.id:
        plots = mended(_polygons(land))
        plot, building = shapely.STRtree(shapely.points(centres)).query(plots, predicate="contains")
        order = np.argsort(-shapely.area(plots)[plot], kind="stable")
        largest[building[order]] = np.array([tags.LARGEST_UNTYPED_M2[kind] for kind in land.kind])[plot[order]]
    return largest
