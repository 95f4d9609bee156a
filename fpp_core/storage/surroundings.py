"""The binary file of an instance folder: its ways, who stands for which car park, and its packed surroundings.

No score depends on it, so an instance opens without it. docs/formats.md has the layout.
"""

import hashlib
import struct
import zlib
from dataclasses import replace

import numpy as np

from fpp_core.base.notes import left_out
from fpp_core.model.instance import NO_CAR_PARK, NO_WAY, Instance
from fpp_core.model.packed_surroundings import PackedSurroundings
from fpp_core.model.packing import pack, unpack
from fpp_core.model.surroundings import WayKind, checked_tags, checked_text

SURROUNDINGS = "fpp_surroundings.bin"
MARK, VERSION = b"FPPSURR\n", 1
# The mark, the version, the key of the streets, the checksum of both parts, and the size of the first.
_HEAD = struct.Struct("<8sI16sIQ")
_UNUSABLE = left_out(
    f"The area's file {SURROUNDINGS} is missing, damaged, from a newer release or for other streets, so site sheets "
    "show no buildings and no street classes.",
    "Load the map again to get them back.",
)


def surroundings_file(instance: Instance) -> bytes | None:
    """Return the content of the file, or None for an instance that has no surroundings."""
    if instance.packed_surroundings is None:
        return None
    ways = [[way.name, way.highway, way.parking] for way in instance.ways]
    streets = pack({"ways": ways}, {"way": instance.edges.way, "car_park": instance.nodes.car_park})
    parts = streets + instance.packed_surroundings.content
    return _HEAD.pack(MARK, VERSION, _streets_key(instance), zlib.crc32(parts), len(streets)) + parts


def with_stored_surroundings(instance: Instance, content: bytes | None) -> Instance:
    """Return the instance with what the file holds, or else with a note. `content` is None where there is no file."""
    if content is None and not instance.knows_kinds:  # it never had one
        return instance
    try:
        return _with_content(instance, content or b"")
    except Exception:  # whatever is wrong with it, the area is whole without it
        notes = instance.about.map_notes
        if _UNUSABLE in notes:
            return instance
        return replace(instance, about=replace(instance.about, map_notes=[*notes, _UNUSABLE]))


def _with_content(instance: Instance, content: bytes) -> Instance:
    *found, streets_size = _HEAD.unpack_from(content)
    parts = content[_HEAD.size :]
    if found != [MARK, VERSION, _streets_key(instance), zlib.crc32(parts)]:
        raise ValueError("not this instance's")
    document, columns = unpack(parts[:streets_size])
    ways = tuple(
        WayKind(checked_text(name), checked_text(highway), checked_tags(parking))
        for name, highway, parking in document["ways"]
    )
    way, car_park = columns["way"], columns["car_park"]
    if (len(way), len(car_park)) != (len(instance.edges.u), len(instance.nodes.id)):
        raise ValueError("columns of the wrong length")
    if (way < NO_WAY).any() or (way >= len(ways)).any() or (car_park < NO_CAR_PARK).any():
        raise ValueError("no such way or car park")
    return replace(
        instance,
        nodes=replace(instance.nodes, car_park=car_park),
        edges=replace(instance.edges, way=way),
        ways=ways,
        packed_surroundings=PackedSurroundings(parts[streets_size:]),
    )


def _streets_key(instance: Instance) -> bytes:
    """Return bytes that differ for instances with other nodes, or with other edges or another order of them."""
    nodes, edges = instance.nodes, instance.edges
    key = hashlib.sha256()
    for column in (nodes.id, np.rint(nodes.lon * 1e7), np.rint(nodes.lat * 1e7), edges.u, edges.v):
        key.update(column.astype("<i8").tobytes())
    return key.digest()[:16]
