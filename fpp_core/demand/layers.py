"""Demand beyond residents. A layer keeps only its sum at each node: its rows may be where members live."""

import math
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry import shape

from fpp_core.base.arrays import Floats, Objects, sums
from fpp_core.base.earth import Nearest
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import inside
from fpp_core.base.notes import Note, doubt, fact
from fpp_core.base.wording import count, listed, quoted
from fpp_core.demand.seating import NOWHERE, SNAP_LIMIT_M, seats
from fpp_core.demand.spreading import spread_over_homes
from fpp_core.model.instance import RESIDENTS, Homes, Instance, LayerNote, rows_of

TRANSIT, WORKPLACES = "osm:transit", "osm:workplaces"
MAP_LAYERS = {TRANSIT: ("Public transport", "stop"), WORKPLACES: ("Workplaces", "workplace")}  # name, and a row's
MOST_LAYERS = 20


@dataclass(frozen=True, eq=False)
class Rows:
    """A layer as read. A row is a polygon, or else a point; one that is neither has no place."""

    weights: Floats
    lonlat: Floats  # NaN where there is no point
    polygons: Objects  # None where there is none
    where: list[str]  # such as "line 7"
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class Placed:
    shares: Floats  # of the layer's users, at each node; what they lack of 1 is lost
    notes: tuple[Note, ...] = ()
    source: str = ""


def placed_rows(instance: Instance, rows: Rows) -> Placed:
    nodes, shares = instance.nodes, rows.weights / rows.weights.sum()
    seat, notes = seats(nodes, *rows.lonlat.T), list(rows.notes)
    placed = seat != NOWHERE
    at_node = sums(seat[placed], shares[placed], len(nodes.id))
    if len(areas := np.flatnonzero([polygon is not None for polygon in rows.polygons])):
        homes = without_layers(instance)
        floor_m2 = homes.homes.floor_m2
        spread = spread_over_homes(
            homes, rows.polygons[areas], shares[areas], floor_m2 if floor_m2.all() else np.ones(len(floor_m2))
        )
        at_node += sums(homes.homes.node, spread.at_home, len(nodes.id))
        placed[areas[spread.touching[spread.has_homes]]] = True
        if spread.cut:
            notes.append(doubt(f"The area cuts {count(spread.cut, 'polygon')}; each gives only its share by area."))
    if not at_node.any():
        raise FppError(
            f"No row with users lies within {SNAP_LIMIT_M} m of the area's streets, or holds one of its homes. "
            "Check that the file covers the area, and its coordinate system."
        )
    if lost := [rows.where[row] for row in np.flatnonzero(~placed & (shares > 0))]:
        notes.append(doubt(f"No place in the area was found for {count(len(lost), 'row')}: {listed(lost)}."))
    return Placed(at_node, (*notes, *_lost(at_node)))


def placed_from_map(instance: Instance, source: str) -> Placed:
    if source not in MAP_LAYERS:
        raise FppError(f"The map has no layer {source}. Choose {' or '.join(MAP_LAYERS)}.")
    find, noun = instance.about.finds.get(source), MAP_LAYERS[source][1]
    if find is None:
        raise FppError(f"An earlier release built this area, and did not look for {noun}s. Load its map again.")
    weights = instance.nodes.transit if source == TRANSIT else instance.nodes.work_m2
    if not weights.any():
        raise FppError(f"The map has no {noun} in this area. Use a map that has them, or upload your own as a layer.")
    notes = [doubt(f"From {count(find.rows, noun)} in the map.")]
    notes += [doubt(f"More than {SNAP_LIMIT_M} m from any street: {find.lost_rows:,}.")] * bool(find.lost_rows)
    return Placed(weights / find.weight, (*notes, *_lost(weights / find.weight)), source)


def _lost(shares: Floats) -> list[Note]:
    lost = 1 - shares.sum()
    return [doubt(f"So {lost:.1%} of its users are lost; they are not handed to others.")] if lost > 1e-9 else []


def check_total(users: float) -> None:
    if not (math.isfinite(users) and 0 < users < 1e10):
        raise FppError(f"A layer's users are {users:g}. Give their number, above 0.")


def with_layer(instance: Instance, name: str, users: float, placed: Placed) -> Instance:
    check_total(users)
    homes, nodes, layers = instance.homes, instance.nodes, instance.about.layers
    if len(layers) >= MOST_LAYERS:
        raise FppError(f"There are {MOST_LAYERS} layers already. Remove one first.")
    at = np.flatnonzero(placed.shares)
    living = without_layers(instance).homes
    district = living.district[Nearest(living.lon, living.lat).to(nodes.lon[at], nodes.lat[at])[0]]
    ids, none = min(homes.id.min(), 0) - 1 - np.arange(len(at)), np.zeros(len(at))
    rows = Homes(
        ids,
        nodes.lon[at],
        nodes.lat[at],
        at,
        users * placed.shares[at],
        none,
        district,
        np.full(len(at), len(layers)),
        none,
    )
    homes = Homes(**{column: np.concatenate([values, getattr(rows, column)]) for column, values in vars(homes).items()})
    taken = {"Residents", *(layer.name for layer in layers)}
    name = next(n for n in (name, *(f"{name} {number}" for number in range(2, MOST_LAYERS + 2))) if n not in taken)
    note = LayerNote(name, float(users), placed.source, placed.notes)
    return replace(instance, homes=homes, about=replace(instance.about, layers=[*layers, note]))


def changed_layer(instance: Instance, index: int, name: str | None = None, users: float | None = None) -> Instance:
    homes, layers = instance.homes, list(instance.about.layers)
    if users is not None:
        check_total(users)
        homes = replace(
            homes, users=np.where(homes.layer == index, homes.users * (users / layers[index].users), homes.users)
        )
        layers[index] = replace(layers[index], users=float(users))
    if name is not None:
        if not name.strip() or name.strip() in (
            "Residents",
            *(other.name for other in layers if other is not layers[index]),
        ):
            raise FppError(f"The name {quoted(name)} is empty or taken. Give each layer its own.")
        layers[index] = replace(layers[index], name=name.strip())
    return replace(instance, homes=homes, about=replace(instance.about, layers=layers))


def without_layer(instance: Instance, index: int) -> Instance:
    homes, layers = rows_of(instance.homes, instance.homes.layer != index), instance.about.layers
    homes = replace(homes, layer=homes.layer - (homes.layer > index))
    return with_some_users(
        replace(instance, homes=homes, about=replace(instance.about, layers=layers[:index] + layers[index + 1 :]))
    )


def without_layers(instance: Instance) -> Instance:
    if not instance.about.layers:
        return instance
    return replace(
        instance,
        homes=rows_of(instance.homes, instance.homes.layer == RESIDENTS),
        about=replace(instance.about, layers=[]),
    )


def with_layers_of(earlier: Instance, instance: Instance) -> Instance:
    """`instance` has none yet. In another area, a layer keeps those of its users who are inside."""
    for index, layer in enumerate(earlier.about.layers):
        rows = rows_of(earlier.homes, earlier.homes.layer == index)
        seat, users, notes = rows.node, layer.users, layer.notes
        if instance.nodes is not earlier.nodes:
            seat = np.where(
                inside(shape(instance.about.area), rows.lon, rows.lat),
                seats(instance.nodes, rows.lon, rows.lat),
                NOWHERE,
            )
            users, notes = (
                rows.users[seat != NOWHERE].sum(),
                (fact(f"Taken over from {quoted(earlier.about.name)}, as far as both areas overlap."),),
            )
        if users:
            here = seat != NOWHERE
            shares = sums(seat[here], rows.users[here], len(instance.nodes.id)) / users
            instance = with_layer(instance, layer.name, users, Placed(shares, notes, layer.source))
    return instance


def with_some_users(instance: Instance) -> Instance:
    if not instance.users:
        raise FppError("That would leave no users at all. Make some residents users, or add a layer first.")
    return instance
