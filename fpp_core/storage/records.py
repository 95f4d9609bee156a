"""What all of our own stored files share: a format version, and JSON that is checked against its types."""

import dataclasses
import math
import types
import typing
from functools import cache
from typing import Any, TypeVar

from fpp_core.base.errors import FppError
from fpp_core.base.json_text import to_json
from fpp_core.base.notes import Note
from fpp_core.storage.stored_notes import restored_notes, stored_notes

Record = TypeVar("Record")
_hints = cache(typing.get_type_hints)


def check_format(document: dict[str, Any], newest: int, name: str) -> None:
    """Refuse a document of a newer format than `newest`. One without a valid version raises a ValueError."""
    version = document["format"]
    if not isinstance(version, int) or version < 1:
        raise ValueError("not a format version")
    if version > newest:
        raise FppError(
            f"{name} has format {version}, from a newer release; this one reads up to format {newest}.",
            "Update Fleet Placement Planner.",
        )


def stored_document(version: int, record: object) -> bytes:
    """Return a dataclass as a JSON document with its format version, for `restore` to read."""
    return to_json({"format": version, **_entries(record)}, _entries)


def restore(kind: type[Record], value: object) -> Record:
    """Rebuild a dataclass from parsed JSON. Unknown keys are ignored; a wrong type is a TypeError."""
    return _restore(kind, value)


def _entries(record: Any) -> dict[str, Any]:
    """Return the fields of a dataclass as the entries of a JSON object."""
    entries = {part.name: getattr(record, part.name) for part in dataclasses.fields(record)}
    for key in _note_fields(record.__class__):
        entries |= stored_notes(key, entries[key])
    return entries


@cache
def _note_fields(kind: type) -> list[str]:
    """Return the names of the fields of a dataclass that are sequences of notes."""
    return [name for name, hint in _hints(kind).items() if Note in typing.get_args(hint)]


def _restore(kind: Any, value: Any) -> Any:
    """Return a value of parsed JSON as the annotated type `kind`, or raise a TypeError."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if kind is Any:
        return value
    if origin is types.UnionType:  # `X | None`, or of plain types
        if value is None and type(None) in parts:
            return None
        return _restore(type(value) if type(value) in parts else parts[0], value)
    if origin in (list, tuple) and isinstance(value, list):
        if parts[0] is int and set(map(type, value)) <= {int}:  # node ids are most of a project
            return origin(value)
        return origin(_restore(parts[0], item) for item in value)
    if origin is dict and isinstance(value, dict):
        return {key: _restore(parts[1], item) for key, item in value.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and isinstance(value, dict):
        return _restore_dataclass(kind, value)
    if kind is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if kind in (int, str, bool) and type(value) is kind:
        return value
    raise TypeError(f"{value!r} is no {kind}")


def _restore_dataclass(kind: type, record: dict[str, Any]) -> Any:
    values = {}
    for key, hint in _hints(kind).items():
        if key not in record:
            continue
        if key in _note_fields(kind):
            values[key] = typing.get_origin(hint)(restored_notes(record, key))
        else:
            values[key] = _restore(hint, record[key])
    return kind(**values)
