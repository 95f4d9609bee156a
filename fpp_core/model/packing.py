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
    return zlib.compress(head, level=1) + _compressed_runs(b"".join(map(_column_bytes, columns.values())))


def unpack(content: bytes) -> tuple[dict[str, Any], dict[str, Ints]]:
    """Return what `pack` was given. Content that it did not write may raise any exception."""
    head, rest = _inflated(content)
    document = json.loads(head)
    plain, _ = _inflated(rest)
    start = 0
    columns = {}
    for name, size in document.pop("columns").items():
        planes = np.frombuffer(plain, np.uint8, count=4 * size, offset=start).reshape(4, size)
        columns[name] = _column_of(planes)
        start += 4 * size
    return document, columns


def _compressed_runs(plain: bytes) -> bytes:
    """Compress without looking for repeats other than runs of one byte: as small for columns, in half the time."""
    deflater = zlib.compressobj(level=1, strategy=zlib.Z_RLE)
    return deflater.compress(plain) + deflater.flush()


def _inflated(content: bytes) -> tuple[bytes, bytes]:
    """Return what the first zlib stream holds, and the bytes after it."""
    inflater = zlib.decompressobj()
    plain = inflater.decompress(content, max_length=int(limits.UNPACKED.most * limits.MB))
    if not inflater.eof:
        raise ValueError("cut off, or too large")
    return plain, inflater.unused_data


def _column_bytes(column: Ints) -> bytes:
    """Return the steps from value to value, with all of their lowest bytes first, then all second ones, and so on.

    Neighbours are alike, so the higher bytes are mostly zeros, which compress quickly and to nearly nothing.
    """
    steps = np.ediff1d(column, to_begin=column[:1]).astype(np.int32, copy=False)
    unsigned = (steps << 1) ^ (steps >> 31)  # 0, -1, 1, -2 become 0, 1, 2, 3
    return unsigned.astype("<i4").view(np.uint8).reshape(-1, 4).T.tobytes()


def _column_of(planes: Ints) -> Ints:
    unsigned = np.ascontiguousarray(planes.T).view("<u4").ravel()
    steps = (unsigned >> 1).astype(np.int32) ^ -(unsigned & 1).astype(np.int32)
    return steps.cumsum(dtype=np.int32).astype(np.int64)
