"""JSON as all of our files hold it."""

import dataclasses
import json
from typing import Any


def to_json(document: object) -> bytes:
    return (json.dumps(document, ensure_ascii=False, allow_nan=False, default=_fields) + "\n").encode(errors="replace")


def _fields(record: Any) -> dict[str, Any]:
    """Of a dataclass; `asdict` would copy every number on the way."""
    return {part.name: getattr(record, part.name) for part in dataclasses.fields(record)}
