"""What OpenStreetMap's tags say about barriers, car parks and chargers, and what a site's sheet quotes of them."""

import re
from collections.abc import Mapping
from enum import IntEnum

from fpp_core.maps.tags import OPEN_TO_CARS, number_in
from fpp_core.model.surroundings import WayKind

Tags = Mapping[str, str]

_WALLS = {"wall", "fence", "city_wall", "retaining_wall", "hedge"}
_GATES = {
    "gate", "door", "sliding_gate", "wicket_gate", "kissing_gate", "hampshire_gate", "bump_gate", "turnstile",
    "full-height_turnstile", "yes",
}  # fmt: skip
_OPEN_TO_WALKERS = {"yes", "designated", "permissive", "public", "destination"}
_CAR_SOCKETS = ("socket:type1", "socket:type2", "socket:type3", "socket:chademo", "socket:tesla", "socket:nacs")
_BICYCLE_SOCKETS = ("socket:bosch", "socket:shimano", "socket:ropd", "socket:xlr")
_BICYCLE_WORDS = re.compile(r"\b(e?bikes?|v[ée]los?|bici)\b|bicycle|bicicl|pedelec|fahrr[aä]d|fiets|scooter")
_CAR_WORDS = re.compile(r"\b(e|elektro)?(autos?|cars?|pkws?|voitures?)\b")
_CAR_PARK_FACTS = "access", "capacity", "fee", "maxheight", "maxstay", "opening_hours", "operator", "parking"


class Barrier(IntEnum):
    """Whom a node keeps from walking on."""

    NONE = 0
    PRIVATE = 1  # all but those who live behind it
    SHUT = 2


def barrier_kind(tags: Tags) -> Barrier:
    """Return whom a node stops. Walkers pass bollards, blocks and lift gates, whose `access` is meant for cars."""
    barrier, foot, access = (tags.get(key, "") for key in ("barrier", "foot", "access"))
    if barrier in ("", "no") or foot in _OPEN_TO_WALKERS:
        return Barrier.NONE
    if foot == "no" or barrier in _WALLS:
        return Barrier.SHUT
    if foot == "private":
        return Barrier.PRIVATE
    if barrier not in _GATES:
        return Barrier.NONE
    if access == "no":
        return Barrier.SHUT
    if access == "private" or tags.get("locked") == "yes":
        return Barrier.PRIVATE
    return Barrier.NONE


def is_public(tags: Tags) -> bool:
    """Tell whether anybody may drive into a car park or up to a charger. One that does not say is public."""
    rights = [tags[key] for key in ("motorcar", "motor_vehicle", "vehicle", "access") if tags.get(key)]
    if not rights:
        return True
    # With access=customers, motorcar=yes tells what the customers may bring. Only access=no is overruled by it.
    return rights[0] in OPEN_TO_CARS and tags.get("access", "") in {*OPEN_TO_CARS, "no"}


def is_underground(tags: Tags) -> bool:
    """Tell whether a car park lies below the streets that cross its outline."""
    if "parking" in tags:
        return tags["parking"] == "underground"
    return tags.get("location") == "underground" or number_in(tags.get("layer", "")) < 0


def charges_cars(tags: Tags) -> bool:
    """Tell whether a charger is for cars. It is, unless its tags, sockets or words speak of bicycles and not of cars.

    Scooters count as bicycles here.
    """
    stated = tags.get("motorcar") or tags.get("car") or tags.get("motor_vehicle")
    if stated:
        return stated != "no"
    words = f"{tags.get('name', '')} {tags.get('description', '')}".lower()
    if _has_socket(tags, _CAR_SOCKETS):
        return True
    if any(tags.get(key, "no") != "no" for key in ("bicycle", "scooter")) or _has_socket(tags, _BICYCLE_SOCKETS):
        return False
    return not _BICYCLE_WORDS.search(words) or bool(_CAR_WORDS.search(words))


def _has_socket(tags: Tags, sockets: tuple[str, ...]) -> bool:
    return any(key.startswith(sockets) and value not in ("no", "0") for key, value in tags.items())


def car_park_facts(tags: Tags) -> tuple[tuple[str, str], ...]:
    """Return those tags of a car park that a parking office cares about."""
    return tuple((key, tags[key]) for key in _CAR_PARK_FACTS if tags.get(key))


def way_kind(tags: Tags) -> WayKind:
    """Return a way's name, its class and its tags on parking."""
    parking = sorted(tag for tag in tags.items() if tag[0].startswith("parking:"))
    return WayKind(tags.get("name", ""), tags.get("highway", ""), tuple(parking))
