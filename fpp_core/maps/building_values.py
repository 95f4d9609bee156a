"""Finds the values of the tag `building` that mean nothing to the rules, such as those of a city's own register."""

from collections import Counter
from collections.abc import Iterable

from fpp_core.base.notes import Note, left_out
from fpp_core.base.wording import listed, quoted
from fpp_core.maps import tags

# OpenStreetMap's common values for buildings in which nobody lives.
_KNOWN_NON_HOMES = {
    "allotment_house", "barn", "boathouse", "bridge", "bunker", "cabin", "carport", "castle", "cathedral", "chapel",
    "church", "civic", "college", "commercial", "construction", "container", "cowshed", "entrance", "factory",
    "farm_auxiliary", "fire_station", "garage", "garages", "gatehouse", "government", "grandstand", "greenhouse",
    "guardhouse", "hall", "hangar", "hospital", "hotel", "hut", "industrial", "kindergarten", "kiosk", "library",
    "manufacture", "military", "monastery", "mosque", "museum", "office", "outbuilding", "parking", "pavilion",
    "public", "religious", "retail", "riding_hall", "roof", "ruins", "school", "service", "shed", "shelter", "shop",
    "shrine", "silo", "sports_centre", "sports_hall", "stable", "stadium", "storage_tank", "sty", "supermarket",
    "synagogue", "temple", "tent", "theatre", "toilets", "tower", "train_station", "transformer_tower",
    "transportation", "university", "warehouse", "water_tower",
}  # fmt: skip
HOW_TO_TAG_HOMES = (
    "If people live in them, write “house”, “apartments” or “residential” in the column “building”, "
    "or remove that column so that all count."
)


def unknown_values_note(values: Iterable[str]) -> Note | None:
    """Return a note on the commonest unknown values, if any. `values` are those of the buildings that are no homes."""
    unknown = [
        f"{quoted(value)} ({times:,})"
        for value, times in Counter(values).most_common()
        if value not in _KNOWN_NON_HOMES and tags.building_kind({"building": value}) == "other"
    ]
    if not unknown:
        return None
    return left_out(
        f"Not counted as homes, as their kind of building is not known: {listed(unknown)}.", HOW_TO_TAG_HOMES
    )
