"""A planning area: its streets, and its homes with their users."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fpp_core.base.arrays import Flags, Floats, Ints, Objects
from fpp_core.base.earth import Nearest
from fpp_core.base.errors import FppError


@dataclass(frozen=True, eq=False)
class Nodes:
    """In ascending order of id, so that a lower position means a lower id."""

    id: Ints
    lon: Floats
    lat: Floats
    candidate: Flags
    street: Objects  # a name or ""


@dataclass(frozen=True, eq=False)
class Edges:
    u: Ints  # positions in Nodes
    v: Ints
    length_m: Floats


@dataclass(frozen=True, eq=False)
class Homes:
    id: Ints
    lon: Floats
    lat: Floats
    node: Ints  # position in Nodes
    users: Floats
    floor_m2: Floats  # 0 where unknown
    district: Ints  # position in About.districts, or -1


@dataclass(frozen=True)
class About:
    """Where an instance comes from, and what was assumed or left out on the way."""

    name: str = ""
    area: dict[str, Any] | None = None  # a GeoJSON geometry
    max_walk_m: float | None = None  # how far beyond the area streets were kept
    share: float | None = None  # users per resident
    estimated: bool = False  # whether residents come from floor area alone
    estimated_homes: int = 0  # how many have the estimate, where the others' residents were given
    districts: list[str] = field(default_factory=list)
    district_areas: list[dict[str, Any]] = field(default_factory=list)  # their outlines, unless they are too many
    map_notes: list[str] = field(default_factory=list)
    population_notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Instance:
    """Made by `build` or `load_instance`. Only `users` and `notes` are public."""

    nodes: Nodes
    edges: Edges
    homes: Homes
    about: About = field(default_factory=About)

    @property
    def users(self) -> float:
        return float(self.homes.users.sum())

    @property
    def notes(self) -> list[str]:
        return self.about.population_notes + self.about.map_notes

    @property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude."""
        return float(np.median(self.nodes.lat)), float(np.median(self.nodes.lon))

    @cached_property
    def users_key(self) -> str:
        """The same wherever the same homes have the same users."""
        homes = self.homes
        columns = (column.astype("<f8").tobytes() for column in (homes.lon, homes.lat, homes.users, homes.district))
        return hashlib.sha256(b"".join(columns)).hexdigest()[:16]

    @cached_property
    def graph(self) -> csr_array:
        """Both directions of every edge; of parallel edges the shortest."""
        u, v = np.r_[self.edges.u, self.edges.v], np.r_[self.edges.v, self.edges.u]
        length = np.tile(self.edges.length_m, 2)
        size = len(self.nodes.id)
        pair = u.astype(np.int64) * size + v
        order = np.lexsort((length, pair))
        order = order[np.diff(pair[order], prepend=-1) != 0]
        starts = np.searchsorted(u[order], np.arange(size + 1)).astype(np.int32)
        return csr_array((length[order], v[order].astype(np.int32), starts), shape=(size, size))

    @cached_property
    def nearest_node(self) -> Nearest:
        return Nearest(self.nodes.lon, self.nodes.lat)

    def positions(self, node_ids: Sequence[int]) -> Ints:
        known = self.nodes.id
        wanted = np.asarray(node_ids, dtype=np.int64)
        found = np.searchsorted(known, wanted).clip(max=len(known) - 1)
        if len(unknown := wanted[known[found] != wanted]):
            raise FppError(f"Node {unknown[0]} is not in this area. Use stations made for the same area.")
        return found

    def ids(self, positions: Ints) -> tuple[int, ...]:
        return tuple(self.nodes.id[positions].tolist())
