"""The nodes on which listed stations stand."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from shapely.geometry import shape

from fpp_core.base.arrays import Flags, Floats
from fpp_core.base.earth import metres_between
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import inside, widened
from fpp_core.base.notes import Note, doubt, left_out
from fpp_core.base.wording import count, listed, quoted
from fpp_core.model.instance import Instance
from fpp_core.model.stations import Station, StationList

FAR_FROM_STREET_M = 75
STILL_THERE_M = 1.0  # an export's node wins while its station lies this close to it
PLACEMENTS_REMEMBERED = 16  # for each instance


@dataclass(frozen=True)
class Snapped:
    station: Station
    node: int | None  # None for one that is left out
    metres: float  # to the nearest node


@dataclass(frozen=True)
class SnappedList:
    entries: tuple[Snapped, ...]
    notes: tuple[Note, ...]

    @cached_property
    def names(self) -> dict[int, str]:
        """By node, in the list's order."""
        return {node: _joined(names) for node, names in _by_node(self.entries).items()}

    @cached_property
    def nodes(self) -> tuple[int, ...]:
        return tuple(_by_node(self.entries))

    @cached_property
    def places(self) -> dict[int, tuple[float, float]]:
        """By node, the latitude and longitude of the first station on it, as listed."""
        return {e.node: (e.station.lat, e.station.lon) for e in reversed(self.entries) if e.node is not None}

    def figures(self, role: str) -> dict[int, Any]:
        """The `cars`, `spaces` or `bookings` by node, where every station on it has them."""
        return known_totals(
            (entry.node, getattr(entry.station, role)) for entry in self.entries if entry.node is not None
        )

    def required_nodes(self) -> tuple[int, ...]:
        if not self.nodes:
            raise FppError(
                f"None of the {count(len(self.entries), 'station')} lies within reach of the area's streets. "
                "Check that the list and the area are of the same city."
            )
        return self.nodes


_remembered: WeakKeyDictionary[Instance, dict[tuple[tuple[Station, ...], float], SnappedList]] = WeakKeyDictionary()


def snapped_list(instance: Instance, listed: StationList | None, reach_m: float) -> SnappedList:
    """`snap`, remembered: every page run and every changed setting asks for the same list again."""
    known = _remembered.setdefault(instance, {})
    key = listed.stations if listed else (), reach_m
    if (placement := known.get(key)) is None:
        if len(known) >= PLACEMENTS_REMEMBERED:
            known.clear()
        placement = known[key] = snap(instance, *key)
    return placement


def stations_on(instance: Instance, names: Mapping[int, str]) -> tuple[Station, ...]:
    """Return a station on each of some nodes. `names` has their names by node id."""
    nodes, positions = instance.nodes, instance.positions(list(names))
    return tuple(
        Station(name, float(nodes.lat[at]), float(nodes.lon[at]), node)
        for (node, name), at in zip(names.items(), positions, strict=True)
    )


def known_totals(values: Iterable[tuple[int, Any]]) -> dict[int, Any]:
    grouped = defaultdict(list)
    for node, value in values:
        grouped[node].append(value)
    return {node: sum(some) for node, some in grouped.items() if None not in some}


def snap(instance: Instance, stations: Sequence[Station], reach_m: float) -> SnappedList:
    """Each station goes to its nearest node, candidate or not."""
    if not stations:
        return SnappedList((), ())
    lon, lat = np.array([(station.lon, station.lat) for station in stations]).T
    nodes = instance.nodes
    nearest, metres = instance.nearest_node.to(lon, lat)
    within = (metres <= reach_m) & _near_area(instance, lon, lat, reach_m)
    entries = []
    for station, position, distance, stays in zip(stations, nearest, metres, within, strict=True):
        node = int(nodes.id[position])
        if station.node is not None and nodes.id[0] <= station.node <= nodes.id[-1]:
            at = np.searchsorted(nodes.id, station.node)
            moved = metres_between(nodes.lon[at], nodes.lat[at], station.lon, station.lat)
            node = station.node if nodes.id[at] == station.node and moved <= STILL_THERE_M else node
        entries.append(Snapped(station, node if stays else None, float(distance)))
    return SnappedList(tuple(entries), tuple(_notes(entries, reach_m)))


def _near_area(instance: Instance, lon: Floats, lat: Floats, reach_m: float) -> Flags | bool:
    if instance.about.area is None:
        return True
    return inside(widened(shape(instance.about.area), reach_m), lon, lat)


def _by_node(entries: Sequence[Snapped]) -> dict[int, list[str]]:
    names = defaultdict(list)
    for entry in entries:
        if entry.node is not None:
            names[entry.node].append(entry.station.name)
    return names


def _joined(names: list[str]) -> str:
    return " + ".join(dict.fromkeys(names))


def _notes(entries: list[Snapped], reach_m: float) -> list[Note]:
    notes = []
    if beyond := [quoted(entry.station.name) for entry in entries if entry.node is None]:
        notes.append(
            left_out(
                f"Left out: {count(len(beyond), 'station')} more than {reach_m:g} m from the area or its streets: "
                f"{listed(beyond)}."
            )
        )
    far = [entry for entry in entries if entry.node is not None and entry.metres > FAR_FROM_STREET_M]
    if far:
        moves = listed([f"{quoted(entry.station.name)} ({entry.metres:.0f} m)" for entry in far])
        notes.append(doubt(f"Far from a street, and moved to the nearest one: {moves}."))
    shared = [f"{quoted(_joined(names))} ({len(names)} rows)" for names in _by_node(entries).values() if names[1:]]
    if shared:
        notes.append(doubt(f"On the same street point, and so counted once: {listed(shared)}."))
    return notes
