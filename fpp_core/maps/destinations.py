"""Where people go, as far as the map tells: stops of public transport, and workplaces. See docs/model.md."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fpp_core.base.arrays import Floats, sums
from fpp_core.base.earth import metres_between, pairs_within
from fpp_core.base.geometry import Shape, inside
from fpp_core.demand.layers import TRANSIT, WORKPLACES
from fpp_core.demand.seating import NOWHERE, seats
from fpp_core.maps import tags
from fpp_core.maps.buildings import Buildings
from fpp_core.maps.built_up import BuiltUp, Stop
from fpp_core.maps.homes import is_home
from fpp_core.model.instance import MapFind, Nodes

SAME_NAME_M, NO_NAME_M = 300, 60  # within which platforms are one stop
BUSINESS_M2 = 100  # of a shop or office that is only a point


def with_destinations(
    nodes: Nodes, built_up: BuiltUp, buildings: Buildings, area: Shape
) -> tuple[Nodes, dict[str, MapFind]]:
    totals, finds = {}, {}
    for source, rows in ((TRANSIT, _stops(built_up.stops)), (WORKPLACES, _workplaces(built_up, buildings))):
        lon, lat, weight = rows[inside(area, rows[:, 0], rows[:, 1])].T
        seat = seats(nodes, lon, lat)
        placed = seat != NOWHERE
        totals[source] = sums(seat[placed], weight[placed], len(nodes.id))
        finds[source] = MapFind(len(seat), int((~placed).sum()), float(weight.sum()))
    return replace(nodes, transit=totals[TRANSIT], work_m2=totals[WORKPLACES]), finds


def _stops(platforms: set[Stop]) -> Floats:
    """Rows of longitude, latitude and weight: one a stop, amid its platforms of the weightiest kind."""
    if not platforms:
        return np.empty((0, 3))
    listed = sorted(platforms)
    lon, lat, weight = np.array([platform[:3] for platform in listed]).T
    name = np.array([" ".join(platform.name.casefold().split()) for platform in listed])
    a, b = pairs_within(lon, lat, SAME_NAME_M)
    nameless = (name[a] == "") | (name[b] == "")
    same = np.where(nameless, metres_between(lon[a], lat[a], lon[b], lat[b]) <= NO_NAME_M, name[a] == name[b])
    size, stop = connected_components(coo_array((np.ones(same.sum()), (a[same], b[same])), (len(lon),) * 2), False)
    heaviest = np.zeros(size)
    np.maximum.at(heaviest, stop, weight)
    counted = (weight == heaviest[stop]) * 1.0
    return np.column_stack(
        [*(sums(stop, axis * counted, size) / sums(stop, counted, size) for axis in (lon, lat)), heaviest]
    )


def _workplaces(built_up: BuiltUp, buildings: Buildings) -> Floats:
    """Rows of longitude, latitude and floor area."""
    floors, levels = buildings.use.work_floors.copy(), buildings.use.floors
    untyped = (buildings.use.building == "untyped") & (buildings.footprint_m2 >= tags.SMALLEST_UNTYPED_M2)
    by_land = untyped & np.isin(buildings.land, ["campus", "business"]) & ~is_home(buildings)
    floors[by_land] = np.where(levels > 0, levels, np.where(buildings.land == "campus", tags.OFFICE_FLOORS, 1))[by_land]
    counted = floors > 0
    is_business = built_up.point_use.business & (built_up.point_use.stop_weight == 0)
    points = np.unique(built_up.point_lonlat[is_business], axis=0)
    housed = shapely.STRtree(buildings.shape[counted]).query(shapely.points(points), predicate="intersects")[0]
    points = np.delete(points, housed, axis=0)
    whole = np.column_stack([buildings.centre, (floors * buildings.footprint_m2).round()])[counted]
    return np.vstack([whole, np.column_stack([points, np.full(len(points), BUSINESS_M2)])])
