"""All that a map holds besides its streets, whether it comes from an OpenStreetMap file or from an analyst."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from fpp_core.base.arrays import Floats, Ints, Objects


@dataclass(frozen=True, eq=False)
class Outlines:
    """Buildings, or plots of land, as columns."""

    id: Ints  # ways and relations are numbered apart, so a relation's is negative
    shape: Objects
    use: Any  # records of tags.Use
    address: Objects
    house_number: Objects
    incomplete: int  # with missing corners


class Stop(NamedTuple):
    """A station, or one platform of a stop."""

    lon: float
    lat: float
    weight: float
    name: str


@dataclass(frozen=True, eq=False)
class BuiltUp:
    """Buildings, the land under them, stops, and what is mapped as a point: shops, hotels, addresses and the like."""

    buildings: Outlines
    land: Outlines
    stops: set[Stop]
    point_lonlat: Floats
    point_use: Any  # records of tags.Use
    point_address: Objects  # "" where a point has none
    point_house_number: Objects
