"""Brings an analyst's rows to one for each building: what was merged is split, and what is repeated counts once."""

from typing import NamedTuple

import numpy as np
import shapely

from fpp_core.base.arrays import Flags, Floats, Ints, Objects
from fpp_core.base.notes import Note, assumption, left_out
from fpp_core.base.wording import count

SAME_PLACE_DECIMALS = 7  # of a degree, and so about a centimetre


class Parts(NamedTuple):
    """The shapes that remain, each with the row that it comes from."""

    row: Ints
    shape: Objects
    share: Floats  # of its row's area
    notes: list[Note]


def one_row_each(ids: Ints, shapes: Objects, is_building: Flags) -> Parts:
    """Split buildings of several polygons, and leave out repeats. The three arguments have an entry for each row."""
    parts = _split(ids, shapes, is_building)
    first, notes = _firsts(ids[parts.row], parts.shape, is_building[parts.row])
    return Parts(parts.row[first], parts.shape[first], parts.share[first], [*parts.notes, *notes])


def _split(ids: Ints, shapes: Objects, is_building: Flags) -> Parts:
    """Give each polygon of a building its own entry. A relation, whose id is negative, stays whole as in a map."""
    pieces = shapely.get_num_geometries(shapes)
    is_merged = is_building & (pieces > 1) & (ids >= 0)
    row = np.repeat(np.arange(len(shapes)), np.where(is_merged, pieces, 1))
    shape, is_part = shapes[row], is_merged[row]
    shape[is_part] = shapely.get_parts(shapes[is_merged])
    share = np.ones(len(row))
    share[is_part] = shapely.area(shape[is_part]) / shapely.area(shapes)[row[is_part]]
    notes = []
    if is_merged.any():
        notes.append(
            assumption(
                "Each part of a multipolygon counts as a building: "
                f"{count(is_merged.sum(), 'row')} with {count(is_part.sum(), 'part')}.",
                "If the buildings were dissolved, give them as they were, since those that touch have become one.",
            )
        )
    return Parts(row, shape, share, notes)


def _firsts(ids: Ints, shapes: Objects, is_building: Flags) -> tuple[Ints, list[Note]]:
    """Return the positions of the shapes that are no repeats.

    Two buildings cannot have one outline. Points on one spot may be flats or shops, so they repeat only with their id.
    """
    is_point = shapely.area(shapes) == 0
    places = _place_keys(shapes)
    telling_ids = np.where(is_building & ~is_point, 0, ids)
    firsts: dict[tuple[bytes, int, bool], int] = {}
    for position, key in enumerate(zip(places, telling_ids.tolist(), is_building.tolist(), strict=True)):
        firsts.setdefault(key, position)
    first = np.array(list(firsts.values()))

    notes = []
    if repeats := len(shapes) - len(first):
        notes.append(
            left_out(
                f"Counted once, as they repeat an earlier row's outline, or its id and place: {count(repeats, 'row')}."
            )
        )
    spots = places[first[(is_building & is_point)[first]]]
    if stacked := len(spots) - len(set(spots)):
        notes.append(
            assumption(
                f"Points on the spot of an earlier one may be flats, and so each counts: {count(stacked, 'point')}.",
                "If they are repeats, remove them.",
            )
        )
    return first, notes


def _place_keys(shapes: Objects) -> Objects:
    """Return bytes that are equal for shapes with the same corners, whichever of them a ring starts at."""
    alone = np.where(shapely.get_num_geometries(shapes) == 1, shapely.get_geometry(shapes, 0), shapes)
    rounded = shapely.transform(alone, lambda corners: corners.round(SAME_PLACE_DECIMALS))
    return shapely.to_wkb(shapely.normalize(rounded))
