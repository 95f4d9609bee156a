"""Where people go, as far as the map tells: stops of public transport, and workplaces. See docs/model.md."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fpp_core.base.arrays import Floats, Ints, Objects, sums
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
    """Return the nodes with the area's stops and workplaces summed on them, and what was found for each layer."""
    totals, finds = {}, {}
    for source, rows in ((TRANSIT, _stops(built_up.stops)), (WORKPLACES, _workplaces(built_up, buildings))):
        lon, lat, weight = rows[inside(area, rows[:, 0], rows[:, 1])].T
        seat = seats(nodes, lon, lat)
        placed = seat != NOWHERE
        totals[source] = sums(seat[placed], weight[placed], len(nodes.id))
        finds[source] = MapFind(rows=len(seat), lost_rows=int((~placed).sum()), weight=float(weight.sum()))
    return replace(nodes, transit=totals[TRANSIT], work_m2=totals[WORKPLACES]), finds


def _stops(platforms: set[Stop]) -> Floats:
    """Return a row of longitude, latitude and weight for each stop. It lies amid its weightiest platforms."""
    if not platforms:
        return np.empty((0, 3))
    listed = sorted(platforms)
    lon, lat, weight = np.array([(platform.lon, platform.lat, platform.weight) for platform in listed]).T
    name = np.array([" ".join(platform.name.casefold().split()) for platform in listed])
    stops, stop = _joined_into_stops(lon, lat, name)
    heaviest = np.zeros(stops)
    np.maximum.at(heaviest, stop, weight)
    counted = (weight == heaviest[stop]).astype(float)
    middle = [sums(stop, axis * counted, stops) / sums(stop, counted, stops) for axis in (lon, lat)]
    return np.column_stack([*middle, heaviest])


def _joined_into_stops(lon: Floats, lat: Floats, name: Objects) -> tuple[int, Ints]:
    """Return the number of stops, and the stop of each platform. Near ones of the same name, or of none, are joined."""
    one, other = pairs_within(lon, lat, SAME_NAME_M)
    nameless = (name[one] == "") | (name[other] == "")
    close = metres_between(lon[one], lat[one], lon[other], lat[other]) <= NO_NAME_M
    same = np.where(nameless, close, name[one] == name[other])
    links = coo_array((np.ones(same.sum()), (one[same], other[same])), shape=(len(lon), len(lon)))
    return connected_components(links, directed=False)


def _workplaces(built_up: BuiltUp, buildings: Buildings) -> Floats:
    """Return a row of longitude, latitude and floor area for each workplace: a building, or a business in none."""
    floors = _work_floors(buildings)
    counted = floors > 0
    building_rows = np.column_stack([buildings.centre, (floors * buildings.footprint_m2).round()])[counted]
    is_business = built_up.point_use.business & (built_up.point_use.stop_weight == 0)
    points = np.unique(built_up.point_lonlat[is_business], axis=0)
    housed, _ = shapely.STRtree(buildings.shape[counted]).query(shapely.points(points), predicate="intersects")
    points = np.delete(points, housed, axis=0)
    point_rows = np.column_stack([points, np.full(len(points), BUSINESS_M2)])
    return np.vstack([building_rows, point_rows])


def _work_floors(buildings: Buildings) -> Floats:
    """Return for each building the floors on which people work. Where its tags do not tell, its land does."""
    use = buildings.use
    untyped = (use.building == "untyped") & (buildings.footprint_m2 >= tags.SMALLEST_UNTYPED_M2)
    by_land = untyped & np.isin(buildings.land, ["campus", "business"]) & ~is_home(buildings)
    usual_floors = np.where(buildings.land == "campus", tags.OFFICE_FLOORS, 1)
    all_floors = np.where(use.floors > 0, use.floors, usual_floors)
    return np.where(by_land, all_floors, use.work_floors)
