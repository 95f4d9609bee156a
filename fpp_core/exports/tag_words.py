"""OpenStreetMap's classes of street and its tags on parking, in plain words. An unknown value is shown as it is."""

from collections.abc import Sequence

Tags = Sequence[tuple[str, str]]

STREET_CLASSES = {
    "residential": "residential street",
    "living_street": "living street, with traffic at walking pace",
    "unclassified": "minor street",
    "road": "street of unknown class",
    "tertiary": "local through road",
    "tertiary_link": "slip road of a local through road",
    "secondary": "main road",
    "secondary_link": "slip road of a main road",
    "primary": "major main road",
    "primary_link": "slip road of a major main road",
    "service": "service road",
}
_SIDES = "both", "left", "right"
_PLACES = {
    "yes": "parking",
    "lane": "parking on the carriageway",
    "on_street": "on the carriageway",
    "street_side": "bays beside the carriageway",
    "on_kerb": "parking on the pavement",
    "half_on_kerb": "parking half on the pavement",
    "shoulder": "parking on the shoulder",
    "separate": "parking that is mapped by itself",
    "marked": "marked bays",
    "parallel": "parallel to the kerb",
    "diagonal": "at an angle",
    "perpendicular": "at right angles",
    "no": "no parking",
    "no_stopping": "no stopping",
    "free": "free of charge",
    "ticket": "with a ticket",
    "disc": "with a parking disc",
    "residents": "for residents",
    "permit": "with a permit",
    "customers": "for customers",
    "disabled": "for the disabled",
    "surface": "at ground level",
    "multi-storey": "multi-storey",
    "rooftop": "on a roof",
}
_PHRASES = {
    ("fee", "yes"): "for a fee",
    ("fee", "no"): "free of charge",
    ("access", "yes"): "open to all",
    ("access", "public"): "open to all",
    ("access", "permissive"): "open to all by the owner's leave",
    ("access", "private"): "private",
    ("access", "no"): "closed to the public",
    ("restriction", "none"): "no restriction",
    ("markings", "yes"): "marked",
    ("markings", "no"): "not marked",
    ("park_ride", "yes"): "park and ride",
}
_PATTERNS = {
    "capacity": "{} spaces",
    "maxstay": "longest stay {}",
    "maxheight": "height limit {}",
    "zone": "zone {}",
    "residents": "residents' zone {}",
    "operator": "run by {}",
    "opening_hours": "open {}",
    "time_interval": "at {}",
}
# The keys whose value says all by itself.
_PLAIN_KEYS = {"", "parking", "orientation", "restriction", "access", "parallel", "diagonal", "perpendicular"}


def street_parking(tags: Tags) -> str:
    """Return what a street's tags say about parking on each side, or "" if they say nothing.

    Left and right follow the direction in which the way was drawn. No reader can see that, so they are not named.
    """
    left, right, both = (_phrases(_tags_of_side(tags, side)) for side in ("left", "right", "both"))
    parts = []
    if both:
        parts.append(f"Both sides: {both}.")
    if left and left == right:
        parts.append(f"{'Also' if both else 'Both sides'}: {left}.")
    elif left and right:
        parts += [f"One side: {left}.", f"The other: {right}."]
    elif left or right:
        parts.append(f"One side: {left or right}.")
    if others := _phrases([(key.removeprefix("parking:"), value) for key, value in tags if not _side_of(key)]):
        parts.append(f"Also: {others}." if parts else f"{others[0].upper()}{others[1:]}.")
    return " ".join(parts)


def car_park_facts(tags: Tags) -> str:
    """Return what a car park's tags say, such as "40 spaces, for a fee"."""
    return _phrases(tags)


def _side_of(key: str) -> str:
    return next((part for part in key.split(":") if part in _SIDES), "")


def _tags_of_side(tags: Tags, side: str) -> Tags:
    """Return the tags of one side, with what follows the side as their key. The one that says where comes first."""
    found = [(key.partition(f":{side}")[2].removeprefix(":"), value) for key, value in tags if _side_of(key) == side]
    return sorted(found, key=lambda tag: tag[0] != "")


def _phrases(tags: Tags) -> str:
    return ", ".join(dict.fromkeys(_phrase(key, value) for key, value in tags))


def _phrase(key: str, value: str) -> str:
    if (key, value) in _PHRASES:
        return _PHRASES[key, value]
    if key in _PATTERNS:
        return _PATTERNS[key].format(value)
    if key in _PLAIN_KEYS:
        return " or ".join(_PLACES.get(part, part.replace("_", " ")) for part in value.split(";"))
    subject = key.replace(":conditional", " at times").replace(":", " ")
    return f"{subject} “{value}”".replace("_", " ")
