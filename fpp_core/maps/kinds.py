"""Gives each candidate its kinds of site, as docs/model.md defines them."""

from dataclasses import replace
from itertools import chain

import numpy as np
import shapely
from scipy.spatial import KDTree

from fpp_core.base.arrays import Flags, Floats, Ints, Objects
from fpp_core.base.earth import Nearest, Plane
from fpp_core.maps.lines import Lines
from fpp_core.maps.parking import CarParks, Parking
from fpp_core.maps.tags import Street
from fpp_core.model.instance import NO_CAR_PARK, Nodes
from fpp_core.model.site_kinds import SiteKind

JUNCTION_M = 10
CAR_PARK_M = 30
CHARGER_M = 50


def with_kinds(nodes: Nodes, street: Ints, lines: Lines, parking: Parking) -> tuple[Nodes, list[tuple[int, ...]]]:
    """Return the nodes with their kinds, and for each car park the ids of the candidates that stand for it.

    `street` holds for each node the flags of all of its ways.
    """
    in_junction = _in_a_junction(nodes, lines.junctions)
    clear = nodes.candidate & ~in_junction
    on_side_street = clear & (street & Street.SIDE > 0)
    on_main_road = clear & (street & Street.MAIN_ROAD > 0)
    on_street = street & (Street.SIDE | Street.MAIN_ROAD) > 0
    lot, lot_node = _standing_for(parking.car_parks, nodes, np.flatnonzero(clear & ~on_main_road), on_street)
    standing_nodes, first_pair = np.unique(lot_node, return_index=True)
    car_park = np.full(len(nodes.id), NO_CAR_PARK)
    car_park[standing_nodes] = lot[first_pair]
    at_car_park = car_park != NO_CAR_PARK

    kinds = np.zeros(len(nodes.id), np.uint8)
    for kind, chosen in (
        (SiteKind.JUNCTION, in_junction),
        (SiteKind.SIDE_STREET, on_side_street),
        (SiteKind.MAIN_ROAD, on_main_road),
        (SiteKind.CAR_PARK, at_car_park),
        (SiteKind.CHARGER, _nearest_to(parking.chargers.lonlat, nodes, np.flatnonzero(on_side_street | at_car_park))),
    ):
        kinds[chosen] |= kind.value
    kinds[nodes.candidate & (kinds == 0)] = SiteKind.SERVICE

    members: list[list[int]] = [[] for _ in parking.car_parks.tags]
    for number, node_id in zip(lot.tolist(), nodes.id[lot_node].tolist(), strict=True):
        members[number].append(node_id)
    nodes = replace(nodes, kinds=_as_stated(kinds, nodes, lines.stated_kinds), car_park=car_park)
    return nodes, [tuple(sorted(ids)) for ids in members]


def _in_a_junction(nodes: Nodes, junctions: Floats) -> Flags:
    """Tell for each node whether it is a candidate within JUNCTION_M of a junction, as the crow flies."""
    near = np.zeros(len(nodes.id), bool)
    if len(junctions):
        sites = nodes.candidate
        near[sites] = Nearest(*junctions.T).to(nodes.lon[sites], nodes.lat[sites])[1] < JUNCTION_M
    return near


def _nearest_to(chargers: Floats, nodes: Nodes, sites: Ints) -> Ints:
    """Return the position of the nearest site to each charger that has one within CHARGER_M."""
    if not len(chargers) or not len(sites):
        return sites[:0]
    nearest, metres = Nearest(nodes.lon[sites], nodes.lat[sites]).to(*chargers.T)
    return sites[nearest[metres <= CHARGER_M]]


def _standing_for(car_parks: CarParks, nodes: Nodes, sites: Ints, on_street: Flags) -> tuple[Ints, Ints]:
    """Return the pairs of a public car park and a site that stands for it, as two columns of positions.

    Those of the sites in a car park come first. A car park that holds none has the nearest within CAR_PARK_M.
    """
    lot, node = car_parks.holding(car_parks.is_public & ~car_parks.is_point, nodes, sites, on_street)
    empty = np.setdiff1d(np.flatnonzero(car_parks.is_public), lot)
    if not len(empty) or not len(sites):
        return lot, node
    plane = Plane(float(np.median(nodes.lon)), float(np.median(nodes.lat)))
    shapes = shapely.transform(car_parks.shape[empty], plane.to_metres)
    places = plane.to_metres(np.column_stack([nodes.lon[sites], nodes.lat[sites]]))
    shape, site = _pairs_near(shapes, places)
    metres = shapely.distance(shapes[shape], shapely.points(places[site]))
    order = np.lexsort((site, metres, shape))
    nearest = order[np.diff(shape[order], prepend=-1) != 0]
    nearest = nearest[metres[nearest] <= CAR_PARK_M]
    return np.r_[lot, empty[shape[nearest]]], np.r_[node, sites[site[nearest]]]


def _pairs_near(shapes: Objects, places: Floats) -> tuple[Ints, Ints]:
    """Return pairs of a shape and a place, both in metres, among which are all within CAR_PARK_M of each other."""
    low, high = np.hsplit(shapely.bounds(shapes), 2)
    radius = np.linalg.norm(high - low, axis=1) / 2 + CAR_PARK_M
    found = KDTree(places, balanced_tree=False).query_ball_point((low + high) / 2, radius)
    shape = np.repeat(np.arange(len(shapes)), [len(near) for near in found])
    return shape, np.fromiter(chain.from_iterable(found), int)


def _as_stated(kinds: Ints, nodes: Nodes, stated: dict[int, int]) -> Ints:
    """Return the kinds with those that a graph states for its candidates in their place."""
    if not stated:
        return kinds
    given = np.array([stated.get(node, 0) for node in nodes.id.tolist()], np.uint8)
    return np.where(nodes.candidate & (given > 0), given, kinds)
