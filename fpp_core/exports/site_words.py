"""A site's place in the words of a parking office."""

from fpp_core.base.wording import count, quoted
from fpp_core.exports import tag_words
from fpp_core.exports.local_map import FARTHEST_SPOT_M, Spot
from fpp_core.exports.site_places import Corner, Place
from fpp_core.model.surroundings import CarPark, Rank

KINDS = {
    "side-street": "side street",
    "car-park": "public car park",
    "charger": "near a charger",
    "main-road": "main road",
    "junction": "junction",
    "service": "service road",
}
KERB_A_CAR_M = 6
LONGEST_TAGS = 260  # letters; more would push a sheet over its page


def short_name(place: Place) -> str:
    """Return a few words for a heading or a table. They name no street but `place.street`, and none for a bay."""
    if place.bay:
        return place.bay
    is_named = bool(place.way and place.way.name)
    near = f" near {place.street}" if place.street else ""
    if place.car_park and place.is_in_car_park:
        if place.car_park.name == place.street:
            near = ""
        return _car_park_name(place.car_park) + near
    if is_named:
        return place.street
    return f"Unnamed {_noun(place)}{near}"


def facts(place: Place, radius_m: float, knows_surroundings: bool) -> dict[str, str]:
    """Return the rows of a sheet that describe the place, by heading. A row with nothing to say is left out."""
    rows = {
        "Kind of site": "Offered bay" if place.bay else _capital(", ".join(KINDS[kind] for kind in place.kinds)),
        "Nearest street" if place.bay else "Street": _street(place),
        "A street nearby": place.other_street.name if place.other_street else "",
        "Class": _capital(tag_words.STREET_CLASSES.get(place.way.highway, place.way.highway)) if place.way else "",
        "Spaces": _spaces(place, radius_m),
        "Parking today": _parking(place),
        "Car park": _car_park(place),
        "Nearest address": place.address,
    }
    if knows_surroundings:
        rows["Nearest stop"] = _spot(place.stop)
        rows["Nearest charger"] = _spot(place.charger)
    return {heading: text for heading, text in rows.items() if text}


def caution(place: Place, cars: int) -> str:
    """Return what on the map speaks against parking so many cars here, or "" if nothing does."""
    if "junction" in place.kinds:
        return "This point lies in a junction, where no car may park. Look for a kerb nearby."
    if 0 < place.kerb.length < cars * KERB_A_CAR_M:
        return f"The marked stretch may be too short for {count(cars, 'car')}, at {KERB_A_CAR_M} m of kerb a car."
    return ""


def distance(metres: float) -> str:
    """Return a distance no more exactly than a map can give it."""
    if metres < 7.5:
        return "under 10 m"
    return f"{round(metres, -1):,.0f} m" if metres < 995 else f"{metres / 1000:.1f} km"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _noun(place: Place) -> str:
    return "service road" if place.way and place.way.rank is Rank.SERVICE else "street"


def _car_park_name(car_park: CarPark) -> str:
    return f"Car park {quoted(car_park.name)}" if car_park.name else "Unnamed car park"


def _street(place: Place) -> str:
    """Return the site's street with those on either side, such as "X between Y and Z"."""
    if not place.way:
        return f"Off the street, near {place.street}" if place.street else ""
    own = place.way.name
    if not own:
        own = f"An unnamed {_noun(place)}" + (f" near {place.street}," if place.street else "")
    if place.corner and _is_fork(place.corner):
        return f"{own} where it branches"
    if place.corner:
        return f"{own} where it meets {_cross_street(place.corner)}"
    corners = [end for end in place.ends if end]
    if not corners:
        return own.removesuffix(",")
    ends = [_cross_street(corner) for corner in corners if not _is_fork(corner)]
    if len(corners) == 1:
        return f"{own} between {ends[0]} and its end" if ends else f"A dead-end branch of {own}"
    if not ends:
        return f"{own} between two junctions at which it branches"
    if len(ends) == 1:
        return f"{own} between {ends[0]} and the junction at which {own} branches"
    if ends[0] == ends[1]:
        return f"{own} between two junctions, each with {ends[0]}"
    return f"{own} between {ends[0]} and {ends[1]}"


def _is_fork(corner: Corner) -> bool:
    """Tell whether all streets at a corner bear the name of the site's own."""
    return bool(corner.way.name) and not corner.names


def _cross_street(corner: Corner) -> str:
    if corner.names:
        return " / ".join(corner.names)
    return "an unnamed service road" if corner.way.rank is Rank.SERVICE else "an unnamed street"


def _spaces(place: Place, radius_m: float) -> str:
    """Return where the station's spaces may lie. It never reaches as far as a fallback."""
    if place.bay:
        return ""
    if place.is_in_car_park:
        return "In the marked car park"
    if not radius_m:
        return "At this point"
    if place.kerb.is_empty:
        return f"At a kerb within {radius_m:g} m of this point"
    return f"On the marked stretch, {distance(place.kerb.length)} long and within {radius_m:g}\N{NBSP}m of this point"


def _parking(place: Place) -> str:
    if not (place.way and place.way.highway) or place.is_in_car_park:
        return ""
    return _cut(tag_words.street_parking(place.way.parking)) or "The map does not say"


def _car_park(place: Place) -> str:
    if not place.car_park:
        return ""
    text = quoted(place.car_park.name) if place.car_park.name else "Unnamed"
    if not place.is_in_car_park:
        text += ", close by"
    if said := tag_words.car_park_facts(place.car_park.tags):
        text += f": {_cut(said)}"
    return text


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_TAGS else f"{text[:LONGEST_TAGS]}…"


def _spot(spot: Spot | None) -> str:
    if not spot:
        return f"None on the map within {FARTHEST_SPOT_M / 1000:g} km"
    away = f"{distance(spot.metres)} away"
    return f"{quoted(spot.name)}, {away}" if spot.name else _capital(away)
