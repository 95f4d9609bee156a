"""What the map says about the place of one site: its kerb or its car park, and what lies around it."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import shapely

from fpp_core.base.arrays import Floats
from fpp_core.base.geometry import Shape
from fpp_core.exports.local_map import LocalMap, Spot
from fpp_core.model.site_kinds import SITE_KINDS
from fpp_core.model.stretches import Stretch, stretch_at
from fpp_core.model.surroundings import CarPark, Rank, WayKind

BESIDE_M = 30  # a bay that is farther from every street lies on none
MOST_CORNER_NAMES = 2
CORNER_M = 10  # so much of a kerb belongs to the junction at its end
NO_KERB = shapely.MultiLineString()


class Site(Protocol):
    """A new station or a fallback."""

    @property
    def node(self) -> int: ...
    @property
    def lat(self) -> float: ...
    @property
    def lon(self) -> float: ...
    @property
    def street(self) -> str: ...
    @property
    def site(self) -> str: ...


@dataclass(frozen=True, eq=False)
class Corner:
    """Where a site's street meets another."""

    point: Floats
    names: tuple[str, ...]  # of the streets that cross or branch off; empty where all have no name, or the site's own
    way: WayKind  # one of them


@dataclass(frozen=True, eq=False, kw_only=True)
class Place:
    """Where a site is. Points and shapes are in the metres of a LocalMap."""

    point: Floats
    bay: str = ""  # the own name of a listed bay
    kinds: tuple[str, ...] = ()  # keys of SITE_KINDS
    way: WayKind | None = None  # the street on which it lies; None off the street
    street: str = ""  # the name of that way, or else of the nearest street that has one
    ends: tuple[Corner | None, ...] = ()  # of its stretch, None for a dead end; empty at a corner or if unknown
    corner: Corner | None = None  # for a site that lies right on one
    other_street: Spot | None = None  # the nearest, where the area does not know which streets meet
    kerb: Shape = NO_KERB  # its stretch, as far as that lies within the parking radius
    car_park: CarPark | None = None
    is_in_car_park: bool = False  # whether the car park is the site, and not just beside its kerb
    address: str = ""
    address_street: str = ""
    stop: Spot | None = None
    charger: Spot | None = None

    @property
    def corners(self) -> list[Corner]:
        return [corner for corner in (*self.ends, self.corner) if corner]


def place_of(site: Site, area: LocalMap, radius_m: float, allowed_kinds: tuple[str, ...] | None) -> Place:
    """Return the place of a site. `allowed_kinds` decide whether a street beside a car park is itself on offer."""
    point = area.in_metres(np.array([site.lon, site.lat]))[0]
    place = Place(point=point, bay=site.site, stop=area.stops.nearest(point), charger=area.chargers.nearest(point))
    if place.bay:
        return _beside_its_street(place, area)
    instance = area.instance
    (position,) = instance.positions([site.node]).tolist()
    address = instance.nodes.address[position]
    kinds = tuple(name for name, bit in SITE_KINDS.items() if instance.nodes.kinds[position] & bit)
    place = replace(
        place, kinds=kinds, street=site.street, address=address, address_street=area.street_of(address, point)
    )
    if not instance.ways:  # its stretches are guessed from the names of nodes, and too often wrong to be printed
        way = WayKind(instance.nodes.street[position], "")
        return replace(place, way=way, other_street=area.nearest_other_street(site.street, point))
    stretch = stretch_at(instance, position)
    if len(stretch.path) == 1 and "junction" not in kinds:
        stretch = _stretch_that_starts_at(position, stretch, area)
    return _on_its_stretch(place, stretch, area, radius_m, allowed_kinds)


def _stretch_that_starts_at(position: int, corner: Stretch, area: LocalMap) -> Stretch:
    """Return a kerb for a site at which its street only takes another name, or else the `corner` as it is."""
    for edge in area.edges_at(position).tolist():
        if area.way_of(edge) == corner.way and (stretch := _stretch_along(edge, area)):
            return replace(stretch, car_park=corner.car_park)
    return corner


def _on_its_stretch(
    place: Place, stretch: Stretch, area: LocalMap, radius_m: float, allowed_kinds: tuple[str, ...] | None
) -> Place:
    """Return the place with its street, its corners, and its kerb or its car park."""
    car_park = None
    if area.surroundings and stretch.car_park is not None:
        car_park = area.surroundings.car_parks[stretch.car_park]
    kerb_is_allowed = "side-street" in place.kinds and (allowed_kinds is None or "side-street" in allowed_kinds)
    is_in_car_park = car_park is not None and not kerb_is_allowed
    is_on_street = not is_in_car_park or stretch.way.rank is Rank.STREET
    ends: tuple[Corner | None, ...] = ()
    corner = None
    if not is_in_car_park:  # a car park may lie around the corner from the node that stands for it
        if len(stretch.path) == 1:
            corner = _corners_of(stretch, area)[0]
        else:
            ends = _corners_of(stretch, area)
    has_kerb = not is_in_car_park and "junction" not in place.kinds
    return replace(
        place,
        way=stretch.way if is_on_street else None,
        street=stretch.way.name or place.street,
        ends=ends,
        corner=corner,
        kerb=_kerb(stretch, place.point, area, radius_m) if has_kerb else NO_KERB,
        car_park=car_park,
        is_in_car_park=is_in_car_park,
    )


def _corners_of(stretch: Stretch, area: LocalMap) -> tuple[Corner | None, ...]:
    """Return the corner at each end of a stretch, and None for a dead end."""
    return tuple(
        Corner(area.node_points[end.position], end.names[:MOST_CORNER_NAMES], end.way) if end else None
        for end in stretch.ends
    )


def _kerb(stretch: Stretch, point: Floats, area: LocalMap, radius_m: float) -> Shape:
    """Return the lines of a stretch that lie within the radius, and clear of its corners."""
    if len(stretch.path) == 1:
        return NO_KERB
    line = shapely.LineString(area.node_points[list(stretch.path)])
    for end in filter(None, stretch.ends):
        corner = shapely.Point(area.node_points[end.position])
        line = line.difference(corner.buffer(min(CORNER_M, corner.distance(shapely.Point(point)))))
    return line.intersection(shapely.Point(point).buffer(radius_m))


def _beside_its_street(bay: Place, area: LocalMap) -> Place:
    """Return the place of a bay with the street beside it. The node on which it is scored may lie around a corner."""
    edge = area.nearest_street(bay.point, BESIDE_M)
    if edge is None:
        return bay
    way = area.way_of(edge)
    stretch = _stretch_along(edge, area) if area.instance.ways else None
    return replace(bay, way=way, street=way.name, ends=_corners_of(stretch, area) if stretch else ())


def _stretch_along(edge: int, area: LocalMap) -> Stretch | None:
    """Return the stretch that holds an edge, or None if the edge runs from corner to corner."""
    nodes = {int(area.instance.edges.u[edge]), int(area.instance.edges.v[edge])}
    stretches = (stretch_at(area.instance, position) for position in sorted(nodes))
    return next((stretch for stretch in stretches if nodes <= set(stretch.path)), None)
