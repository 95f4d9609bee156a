"""JSON as all of our files hold it."""

import json


def to_json(document: object) -> bytes:
    return (json.dumps(document, ensure_ascii=False, allow_nan=False) + "\n").encode(errors="replace")
