"""Gathers what a site's sheet shows around the streets."""

import numpy as np
import shapely

from fpp_core.base.arrays import Floats, Objects
from fpp_core.base.geometry import Shape, inside
from fpp_core.maps.buildings import Buildings
from fpp_core.maps.built_up import BuiltUp
from fpp_core.maps.parking import Parking
from fpp_core.maps.site_tags import car_park_facts
from fpp_core.model.surroundings import CarPark, Footprints, Spots, Surroundings


def surroundings_of(
    built_up: BuiltUp, buildings: Buildings, parking: Parking, members: list[tuple[int, ...]], near: Shape | None
) -> Surroundings:
    """Return the surroundings within `near`, or all of them, in an order that does not depend on the map file's.

    `members` holds for each car park the ids of the candidates that stand for it.
    """

    def spots(lonlat: Floats, label: Objects) -> Spots:
        order = np.lexsort(lonlat.T)
        if near is not None:
            order = order[inside(near, *lonlat[order].T)]
        return Spots(lonlat[order], label[order])

    shown = np.argsort(buildings.id, kind="stable")
    if near is not None:
        is_near = buildings.in_area.copy()
        is_near[~is_near] = inside(near, *buildings.centre[~is_near].T)
        shown = shown[is_near[shown]]
    numbered = shown[buildings.house_number[shown] != ""]
    on_point = built_up.point_house_number != ""
    doors = spots(built_up.point_lonlat[on_point], built_up.point_house_number[on_point])
    stops = sorted(built_up.stops)
    lots = parking.car_parks
    return Surroundings(
        footprints=_outer_rings(buildings.shape[shown]),
        house_numbers=Spots(
            np.vstack([buildings.centre[numbered], doors.lonlat]), np.r_[buildings.house_number[numbered], doors.label]
        ),
        car_parks=tuple(
            CarPark(tags.get("name", ""), shape, is_public, nodes, car_park_facts(tags))
            for tags, shape, is_public, nodes in zip(
                lots.tags, lots.shape, lots.is_public.tolist(), members, strict=True
            )
        ),
        stops=spots(
            np.array([(stop.lon, stop.lat) for stop in stops]).reshape(-1, 2),
            np.array([stop.name for stop in stops], object),
        ),
        chargers=parking.chargers,
    )


def _outer_rings(shapes: Objects) -> Footprints:
    """Return the outer rings of the shapes' polygons. Most are plain polygons, which need not be taken apart."""
    is_plain = (shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON) & (
        shapely.get_num_interior_rings(shapes) == 0
    )
    others = shapely.get_exterior_ring(shapely.get_parts(shapes[~is_plain]))
    rings = np.r_[shapes[is_plain], others]
    size = shapely.get_num_coordinates(rings)
    size = size[size > 0]
    is_corner = np.ones(size.sum(), bool)
    is_corner[size.cumsum() - 1] = False  # the last repeats the first
    return Footprints(size - 1, shapely.get_coordinates(rings).compress(is_corner, axis=0))
