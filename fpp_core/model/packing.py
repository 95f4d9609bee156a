"""Packs plain data and columns of whole numbers into few bytes. Reading them runs no code, and is bounded in size."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from fpp_core.base import limits
from fpp_core.base.arrays import Ints
from fpp_core.base.json_text import to_json


def pack(document: Mapping[str, Any], columns: Mapping[str, Ints]) -> bytes:
    """Return a JSON document and named columns of 32-bit integers, compressed."""
    head = to_json({**document, "columns": {name: len(column) for name, column in columns.items()}})
    return zlib.compress(b"".join([head, *map(_column_bytes, columns.values())]), level=1)


def unpack(content: bytes) -> tuple[dict[str, Any], dict[str, Ints]]:
    """Return what `pack` was given. Content that it did not write may raise any exception."""
    inflater = zlib.decompressobj()
    plain = inflater.decompress(content, max_length=int(limits.UNPACKED.most * limits.MB))
    if not inflater.eof:
        raise ValueError("cut off, or too large")
    start = plain.index(b"\n") + 1
    document = json.loads(plain[:start])
    columns = {}
    for name, size in document.pop("columns").items():
        planes = np.frombuffer(plain, np.uint8, count=4 * size, offset=start).reshape(4, size)
        columns[name] = _column_of(planes)
        start += 4 * size
    return document, columns


def _column_bytes(column: Ints) -> bytes:
    """Return the steps from value to value, with all of their lowest bytes first, then all second ones, and so on.

    Neighbours are alike, so the higher bytes are mostly zeros, which compress quickly and to nearly nothing.
    """
    steps = np.diff(column, prepend=0).astype(np.int32)
    unsigned = (steps << 1) ^ (steps >> 31)  # 0, -1, 1, -2 become 0, 1, 2, 3
    return unsigned.astype("<i4").view(np.uint8).reshape(-1, 4).T.tobytes()


def _column_of(planes: Ints) -> Ints:
    unsigned = np.ascontiguousarray(planes.T).view("<u4").ravel()
    steps = (unsigned >> 1).astype(np.int32) ^ -(unsigned & 1).astype(np.int32)
    return steps.cumsum(dtype=np.int32).astype(np.int64)
