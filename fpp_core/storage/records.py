"""What all of our own stored files share: a format version, and JSON checked against its types."""

import dataclasses
import math
import types
import typing
from functools import cache
from typing import Any, TypeVar

from fpp_core.base.errors import FppError

Record = TypeVar("Record")
_hints = cache(typing.get_type_hints)


def check_format(document: dict[str, Any], newest: int, name: str) -> None:
    version = document["format"]
    if not isinstance(version, int) or version < 1:
        raise ValueError("not a format version")
    if version > newest:
        raise FppError(
            f"{name} has format {version}, from a newer release; this one reads up to format {newest}. "
            "Update Fleet Placement Planner."
        )


def restore(kind: type[Record], value: object) -> Record:
    """Rebuild a dataclass from parsed JSON. Unknown keys are ignored; a wrong type is a TypeError."""
    return _restore(kind, value)


def _restore(kind: Any, value: Any) -> Any:
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if kind is Any:
        return value
    if origin is types.UnionType:  # `X | None`, or of plain types
        return (
            value
            if value is None and type(None) in parts
            else _restore(type(value) if type(value) in parts else parts[0], value)
        )
    if origin in (list, tuple) and isinstance(value, list):
        if parts[0] is int and set(map(type, value)) <= {int}:  # node ids are most of a project
            return origin(value)
        return origin(_restore(parts[0], item) for item in value)
    if origin is dict and isinstance(value, dict):
        return {key: _restore(parts[1], item) for key, item in value.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and isinstance(value, dict):
        hints = _hints(kind)
        return kind(**{key: _restore(hints[key], item) for key, item in value.items() if key in hints})
    if kind is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if kind in (int, str, bool) and type(value) is kind:
        return value
    raise TypeError(f"{value!r} is no {kind}")
