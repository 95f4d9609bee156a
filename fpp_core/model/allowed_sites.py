"""Where new stations may stand: by kind of site, allowed areas, listed bays, no-go zones and refusals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fpp_core.base.arrays import Flags
from fpp_core.base.geometry import Shape, inside
from fpp_core.base.notes import Note, doubt, fact, left_out
from fpp_core.base.wording import count, listed, quoted
from fpp_core.model.bays import snap_bays
from fpp_core.model.instance import Instance
from fpp_core.model.permits import REFUSED_WITHIN_M, Permit, near_refused
from fpp_core.model.site_kinds import SITE_KINDS, checked_kinds, kind_bits
from fpp_core.model.stations import Station

UNKNOWN_KINDS = doubt(
    "This area does not know its kinds of site, so all are allowed, junctions and main roads too.",
    "Loading its map again brings the kinds.",
)


@dataclass(frozen=True)
class Zone:
    """A no-go zone, or an allowed area."""

    name: str
    area: dict[str, Any]  # a GeoJSON geometry


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteLimits:
    """All that narrows down the candidates.

    A new station stands on a street of the `kinds` within the `areas`, or on one of the `bays`, whatever its kind.
    With `only_bays`, streets count only if there are areas. No-go zones and refusals bar streets and bays alike.
    """

    kinds: Sequence[str] | None = None  # None for all
    areas: Shape | None = None  # None for everywhere
    bays: Sequence[Station] = ()
    only_bays: bool = True
    no_go: Shape | None = None
    refused: Sequence[Permit] = ()


class Allowed(NamedTuple):
    """The nodes on which a new station may stand, and what the planner should know about them."""

    nodes: tuple[int, ...] | None  # for `Problem.sites`; None where nothing is ruled out
    notes: list[Note]
    bays: Mapping[int, Station]  # by node; also those that are barred


def binding_kinds(instance: Instance, kinds: Sequence[str] | None) -> tuple[str, ...] | None:
    """Return the kinds of site that make a difference in an area: None if all are allowed, or it knows none."""
    if kinds is None:
        return None
    kinds = checked_kinds(kinds)
    return kinds if instance.knows_kinds and len(kinds) < len(SITE_KINDS) else None


def allowed_nodes(instance: Instance, limits: SiteLimits, keep: Sequence[int] = ()) -> Allowed:
    """Return the candidates on which a new station may stand. `keep` are nodes that stay, even in a no-go zone."""
    bays, notes = snap_bays(instance, limits.bays)
    allowed = _streets(instance, limits, notes)
    allowed[instance.positions(list(bays))] = True
    if limits.no_go is not None:
        allowed &= ~_in_no_go_zones(instance, limits.no_go, allowed, bays, keep, notes)
    if limits.refused:
        allowed &= ~_refused(instance, limits.refused, bays, notes)
    if not bays and np.array_equal(allowed, instance.nodes.candidate):
        return Allowed(None, notes, bays)
    return Allowed(instance.ids(np.flatnonzero(allowed)), notes, bays)


def _streets(instance: Instance, limits: SiteLimits, notes: list[Note]) -> Flags:
    """Return the candidates that are allowed without being listed."""
    nodes = instance.nodes
    if limits.bays and limits.only_bays and limits.areas is None:
        return np.zeros(len(nodes.id), bool)
    allowed = nodes.candidate.copy()
    if kinds := binding_kinds(instance, limits.kinds):
        allowed &= nodes.kinds & kind_bits(kinds) > 0
        if not allowed.any():
            notes.append(doubt("The map has no site of the chosen kinds in this area.", "Allow further kinds."))
    elif limits.kinds is not None and not instance.knows_kinds:
        notes.append(UNKNOWN_KINDS)
    if limits.areas is not None and allowed.any():
        allowed &= inside(limits.areas, nodes.lon, nodes.lat)
        if not allowed.any():
            notes.append(doubt("The allowed areas hold no site of the chosen kinds.", "Enlarge them."))
    return allowed


def _in_no_go_zones(
    instance: Instance,
    zones: Shape,
    allowed: Flags,
    bays: Mapping[int, Station],
    keep: Sequence[int],
    notes: list[Note],
) -> Flags:
    banned = inside(zones, instance.nodes.lon, instance.nodes.lat)
    if not banned[allowed].any():
        notes.append(doubt("The no-go zones hold no place where a station could stand, so they change nothing."))
    if lost := banned[instance.positions(list(bays))].sum():
        notes.append(left_out(f"In a no-go zone, and so not used: {count(lost, 'allowed site')}."))
    if kept := banned[instance.positions(keep)].sum():
        notes.append(fact(f"In a no-go zone, but kept as asked: {count(kept, 'current station')}."))
    return banned


def _refused(instance: Instance, refused: Sequence[Permit], bays: Mapping[int, Station], notes: list[Note]) -> Flags:
    """Return the nodes that refusals bar. A bay is barred if it or its node is too close."""
    barred = near_refused(instance, refused, instance.nodes.lon, instance.nodes.lat)
    if bays:
        at = instance.positions(list(bays))
        barred[at] |= near_refused(instance, refused, *np.array([(bay.lon, bay.lat) for bay in bays.values()]).T)
        themselves = {permit.node for permit in refused}
        beside = [bay for bay, lost in zip(bays.values(), barred[at], strict=True) if lost]
        if names := [quoted(bay.name) for bay in beside if bay.node not in themselves]:
            notes.append(left_out(f"Within {REFUSED_WITHIN_M} m of a refused site, and so not used: {listed(names)}."))
    return barred
