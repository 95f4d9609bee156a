"""A map's car parks and chargers, whether they come from an OpenStreetMap file or from an analyst's rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from fpp_core.base.arrays import Flags, Ints, Objects
from fpp_core.base.geometry import Shape, mended
from fpp_core.maps import site_tags
from fpp_core.maps.site_tags import Tags
from fpp_core.maps.tags import CAR_PARK, CHARGER
from fpp_core.model.instance import Nodes
from fpp_core.model.surroundings import Spots

NEAR_AREA_M = 100  # what lies so near the area counts; a download is sure to reach that far


@dataclass(frozen=True, eq=False)
class CarParks:
    """Car parks, as columns."""

    shape: Objects  # a polygon or a point, in degrees
    tags: list[Tags]
    is_public: Flags
    is_underground: Flags

    @property
    def is_point(self) -> Flags:
        return shapely.get_dimensions(self.shape) == 0

    def holding(self, asked: Flags, nodes: Nodes, chosen: Ints, on_street: Flags) -> tuple[Ints, Ints]:
        """Return the pairs of an `asked` car park and a `chosen` node that lies in it, as two columns of positions.

        Candidates are on the ground, so none lies in the outline of an underground car park. An aisle that ends on an
        outline, or at a car park's point, is part of it, and a street is not. `on_street` has an entry for every node.
        """
        is_point = self.is_point
        lots = np.flatnonzero(asked & (is_point | ~self.is_underground))
        if not len(lots):
            return lots, lots
        points = shapely.points(nodes.lon[chosen], nodes.lat[chosen])
        lot, point = shapely.STRtree(points).query(self.shape[lots], predicate="intersects")
        car_park, node = lots[lot], chosen[point]
        is_within = ~is_point[car_park] & shapely.contains(self.shape[car_park], points[point])
        held = is_within | ~on_street[node]
        return car_park[held], node[held]


@dataclass(frozen=True, eq=False)
class Parking:
    """All car parks in and around an area, and its public chargers for cars."""

    car_parks: CarParks
    chargers: Spots


def parking_among(shapes: Objects, rows: Sequence[Tags], near: Shape | None) -> Parking:
    """Return the car parks and chargers among some shapes with their tags. With `near`, only those that touch it."""
    amenity = np.array([row.get("amenity", "") for row in rows], object)
    row = np.flatnonzero((amenity == CAR_PARK) | (amenity == CHARGER))
    shape = shapes[row]
    broken = ~shapely.is_valid(shape)
    shape[broken] = mended(shape[broken])
    wanted = ~shapely.is_empty(shape)
    if near is not None:
        shapely.prepare(near)
        wanted &= shapely.intersects(near, shape)
    row, shape = row[wanted], shape[wanted]
    middle = shapely.get_coordinates(shapely.centroid(shape))
    order = np.lexsort(middle.T)  # the same for a download and a file, whatever the order of their elements
    row, shape, middle = row[order], shape[order], middle[order]
    tags = [rows[at] for at in row.tolist()]
    is_public = np.array([site_tags.is_public(one) for one in tags], bool)

    lots = np.flatnonzero(amenity[row] == CAR_PARK)
    car_parks = CarParks(
        shape=shape[lots],
        tags=[tags[lot] for lot in lots],
        is_public=is_public[lots],
        is_underground=np.array([site_tags.is_underground(tags[lot]) for lot in lots], bool),
    )
    public_chargers = np.flatnonzero((amenity[row] == CHARGER) & is_public)
    chargers = [at for at in public_chargers if site_tags.charges_cars(tags[at])]
    labels = [tags[at].get("name") or tags[at].get("operator", "") for at in chargers]
    return Parking(car_parks, Spots(middle[chargers], np.array(labels, object)))
