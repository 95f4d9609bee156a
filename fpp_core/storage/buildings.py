"""The buildings that were uploaded with a street graph, kept as they were understood so that it can be cropped."""

import json

import numpy as np
import shapely

from fpp_core.base.errors import unreadable_as
from fpp_core.base.json_text import to_json
from fpp_core.maps.features import Features
from fpp_core.storage.records import check_format
from fpp_core.storage.stored_notes import restored_notes, stored_notes

FORMAT = 1


def buildings_file(buildings: Features) -> bytes:
    """Return the content of the file that keeps these buildings."""
    shapes = shapely.to_wkb(buildings.shape, hex=True).tolist()
    columns = {"id": buildings.id.tolist(), "shape": shapes, "tags": buildings.tags}
    return to_json({"format": FORMAT, **columns, **stored_notes("notes", buildings.notes)})


def parse_buildings(content: bytes) -> Features:
    """Return the buildings that `buildings_file` wrote."""
    with unreadable_as("The stored buildings of this graph are damaged.", "Upload the graph and its buildings again."):
        stored = json.loads(content)
        check_format(stored, FORMAT, "The file of this graph's buildings")
        ids = np.array(stored["id"], np.int64)
        return Features(ids, shapely.from_wkb(stored["shape"]), stored["tags"], restored_notes(stored, "notes"))
