"""Writes JSON in the form that all of our files have."""

import dataclasses
import json
from collections.abc import Callable
from typing import Any


def _fields(record: Any) -> dict[str, Any]:
    """Return the fields of a dataclass. `asdict` would copy every number on the way."""
    return {part.name: getattr(record, part.name) for part in dataclasses.fields(record)}


def to_json(document: object, as_object: Callable[[Any], dict[str, Any]] = _fields) -> bytes:
    """Return a document as one line of UTF-8. `as_object` turns each dataclass in it into a JSON object."""
    text = json.dumps(document, ensure_ascii=False, allow_nan=False, default=as_object)
    return (text + "\n").encode(errors="replace")
