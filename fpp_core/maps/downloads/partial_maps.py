"""Maps from Overpass that lack their optional last piece: the land use that lies all around the area.

Such a map is cached under a name of its own and only briefly, so that it never passes for the whole one.
"""

from contextlib import suppress
from pathlib import Path

from fpp_core.base.disk import write_files
from fpp_core.base.notes import Note, doubt
from fpp_core.maps.downloads.cache import is_fresh

PARTIAL_MAP_MINUTES = 10  # longer than the server's duplicate filter remembers a query, at the default timeout


def keep_partial_map(whole: Path, content: bytes, cause: str) -> tuple[Path, list[Note]]:
    """Store a map in place of the one at `whole`, and return its file and its note. `cause` says why it is partial."""
    map_file, note_file = _files(whole)
    write_files({note_file: cause.encode(), map_file: content})
    return map_file, [_note(cause)]


def _note(cause: str) -> Note:
    return doubt(
        "The map may lack land use that lies all around the area, such as a large residential or industrial zone or a "
        "campus. On such land, buildings without a type may be wrongly counted or left out as homes or workplaces. "
        f"{cause}",
        "For the whole map, use a map file (.osm.pbf), or download the area again after "
        f"{PARTIAL_MAP_MINUTES} minutes, which asks only for the missing piece.",
    )


def recent_partial_map(whole: Path) -> tuple[Path, list[Note]] | None:
    """Return the file and the note of the map that stands in for `whole`, or None if it is time to ask again."""
    map_file, note_file = _files(whole)
    with suppress(OSError, UnicodeError):  # without its note, the map is not used
        if is_fresh(map_file, PARTIAL_MAP_MINUTES * 60) and (cause := note_file.read_text("utf-8")):
            return map_file, [_note(cause)]
    return None


def _files(whole: Path) -> tuple[Path, Path]:
    return whole.with_suffix(".partial.pbf"), whole.with_suffix(".partial.txt")
