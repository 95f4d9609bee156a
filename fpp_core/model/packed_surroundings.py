"""An area's surroundings as compressed bytes. A city's are large, and only a site's sheet needs them."""

from typing import Any

import numpy as np
import shapely

from fpp_core.base.arrays import Floats, Ints
from fpp_core.model.packing import pack, unpack
from fpp_core.model.surroundings import CarPark, Footprints, Spots, Surroundings, checked_tags, checked_text

STEPS_A_DEGREE = 1_000_000  # so a corner is kept to about 10 cm
_SPOTS = "house_numbers", "stops", "chargers"


class PackedSurroundings:
    """Surroundings that are cheap to carry along, to store, and to hand to another process."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self._unpacked: Surroundings | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return PackedSurroundings, (self.content,)  # without what has been unpacked

    def unpacked(self) -> Surroundings | None:
        """Return the surroundings, or None if the content is not what `pack_surroundings` writes."""
        if self._unpacked is None:
            try:
                self._unpacked = _surroundings_in(self.content)
            except Exception:  # a sheet can do without them
                return None
        return self._unpacked


def pack_surroundings(surroundings: Surroundings) -> PackedSurroundings:
    """Return the surroundings in their packed form."""
    footprints = surroundings.footprints
    document: dict[str, Any] = {"car_parks": _car_park_records(surroundings.car_parks)}
    columns = {"footprints.size": footprints.size, **_place_columns("footprints", footprints.lonlat)}
    for part in _SPOTS:
        spots: Spots = getattr(surroundings, part)
        numbers: dict[str, int] = {}
        columns[f"{part}.label"] = np.array([numbers.setdefault(label, len(numbers)) for label in spots.label], int)
        columns |= _place_columns(part, spots.lonlat)
        document[part] = list(numbers)
    return PackedSurroundings(pack(document, columns))


def _car_park_records(car_parks: tuple[CarPark, ...]) -> list[dict[str, Any]]:
    shapes = shapely.to_wkt(np.array([one.shape for one in car_parks], object), rounding_precision=7)
    return [
        {"name": one.name, "shape": shape, "is_public": one.is_public, "nodes": one.nodes, "tags": one.tags}
        for one, shape in zip(car_parks, shapes, strict=True)
    ]


def _place_columns(part: str, lonlat: Floats) -> dict[str, Ints]:
    lon, lat = (np.rint(axis * STEPS_A_DEGREE).astype(np.int32) for axis in lonlat.T)
    return {f"{part}.lon": lon, f"{part}.lat": lat}


def _surroundings_in(content: bytes) -> Surroundings:
    document, columns = unpack(content)

    def places(part: str, expected: int) -> Floats:
        lonlat = np.column_stack([columns[f"{part}.lon"], columns[f"{part}.lat"]]) / STEPS_A_DEGREE
        if len(lonlat) != expected:
            raise ValueError("columns of different lengths")
        return lonlat

    def spots(part: str) -> Spots:
        labels = np.array([*map(checked_text, document[part])], object)[columns[f"{part}.label"]]
        return Spots(places(part, len(labels)), labels)

    size = columns["footprints.size"]
    if (size < 3).any():
        raise ValueError("no ring")
    return Surroundings(
        footprints=Footprints(size, places("footprints", int(size.sum()))),
        house_numbers=spots("house_numbers"),
        car_parks=tuple(map(_car_park_in, document["car_parks"])),
        stops=spots("stops"),
        chargers=spots("chargers"),
    )


def _car_park_in(record: dict[str, Any]) -> CarPark:
    return CarPark(
        name=checked_text(record["name"]),
        shape=shapely.from_wkt(checked_text(record["shape"])),
        is_public=bool(record["is_public"]),
        nodes=tuple(map(int, record["nodes"])),
        tags=checked_tags(record["tags"]),
    )
