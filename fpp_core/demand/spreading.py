"""Spreads the people of polygons over the homes in them."""

from dataclasses import dataclass

import numpy as np
import shapely

from fpp_core.base.arrays import Flags, Floats, Ints, Objects, sums
from fpp_core.base.geometry import plane_of
from fpp_core.model.instance import Instance


@dataclass(frozen=True, eq=False)
class Spread:
    """Where the people of some polygons have been put."""

    touching: Ints  # the positions of the polygons that touch the area
    given: Floats  # for each of those, its people in the area
    has_homes: Flags  # for each of those, whether it holds a home
    cut: int  # how many of them the area's outline cuts
    at_home: Floats  # for each home, its people
    polygon: Ints  # for each home, its polygon's position in `touching`, or -1
    shared: int  # how many homes lie in several polygons

    @property
    def homeless(self) -> float:
        """The people in the area whose polygons hold no home."""
        return float(self.given[~self.has_homes].sum())


def spread_over_homes(instance: Instance, shapes: Objects, people: Floats, weight: Floats) -> Spread:
    """Share the `people` of each polygon among the homes in it, in proportion to each home's `weight`.

    A polygon that the area cuts gives only its share by area.
    """
    homes, area = instance.homes, instance.outline
    plane = plane_of(area)
    touching = np.sort(shapely.STRtree(shapes).query(area, predicate="intersects"))
    shapes = shapes[touching]
    shapely.prepare(area)
    cut = ~shapely.contains(area, shapes)
    whole, part = (
        shapely.area(shapely.transform(pieces, plane.to_metres))
        for pieces in (shapes[cut], shapely.intersection(shapes[cut], area))
    )
    given = people[touching].copy()
    given[cut] *= (part / whole).clip(max=1)

    member, home = shapely.STRtree(shapely.points(homes.lon, homes.lat)).query(shapes, predicate="intersects")
    weights = sums(member, weight[home], len(shapes))
    at_home = sums(home, given[member] * weight[home] / weights[member], len(homes.id))
    polygon = np.full(len(homes.id), -1)
    polygon[home] = member
    return Spread(
        touching=touching,
        given=given,
        has_homes=weights > 0,
        cut=int(cut.sum()),
        at_home=at_home,
        polygon=polygon,
        shared=int((np.bincount(home) > 1).sum()),
    )
