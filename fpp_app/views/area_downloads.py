"""Naming a place, choosing among its hits, and downloading an area once its size is known."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from fpp_app.widgets import PENDING_ERROR, drafts, explained, filling, notice, quiet, safely, titled
from fpp_app.work import new_area
from fpp_app.work.tab import Tab
from fpp_core.base import limits
from fpp_core.base.geometry import Shape, square_km
from fpp_core.base.progress import Watch
from fpp_core.maps.downloads.choosing import MapOffer, extract_in_words, look_for_map
from fpp_core.maps.downloads.places import Place, find_places

HITS, OFFER = "hits", "extract_offer"


@dataclass
class Hits:
    """The places that a search found, and the one that the map shows."""

    places: list[Place]
    chosen: Place


def hits() -> Hits | None:
    """Return the hits of this tab's last search, if there are any."""
    return drafts().get(HITS)


def place_search(tab: Tab) -> None:
    """Draw the form that searches for a place, and its hits below it."""
    with st.form("place_form", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Town or district", placeholder="Aachen, Germany", key="place")
        searching = st.form_submit_button("Search")
    if searching:
        drafts().pop(HITS, None)
        st.session_state[PENDING_ERROR] = None
        with explained(), st.spinner("Looking up the place"):
            places = find_places(name, Watch(), _browser_languages())
            drafts()[HITS] = Hits(places, places[0])
            _choose(places[0])
            st.rerun()  # the top of the page makes room for the hits
    if found := hits():
        with filling("hits"):
            for number, place in enumerate(found.places):
                _hit(tab, place, number, is_chosen=place is found.chosen)


def _browser_languages() -> str:
    """Return the browser's language, followed by any others that it accepts."""
    return f"{st.context.locale or ''},{st.context.headers.get('Accept-Language', '')}"


def _hit(tab: Tab, place: Place, number: int, is_chosen: bool) -> None:
    """Draw one hit: the chosen one with the way to its map, and any other with a button that chooses it."""
    key = "chosen" if is_chosen else number
    with st.container(border=True, gap="xsmall", key=f"hit_{key}"):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            titled(f"{place.short_name}: {place.details}", place.regions)
            if not is_chosen:
                st.button("Choose", on_click=_choose, args=(place,), key=f"choose_{key}")
                return
        if place.area is None:
            quiet("The map has no boundary for it. Draw the area around the mark, with the tools at the map's left.")
        elif square_km(place.area) > limits.AREA.most:
            quiet(f"That is more than {limits.AREA.most:,.0f} km². Choose a smaller place, or draw a part of it.")
        else:
            map_buttons(tab, "Download this place", place.area, place.short_name)


def _choose(place: Place) -> None:
    """Make a hit the chosen one, move the map to it, and forget any drawn outline."""
    if found := hits():
        found.chosen = place
        around = place.lon - 0.03, place.lat - 0.02, place.lon + 0.03, place.lat + 0.02
        west, south, east, north = around if place.area is None else place.area.bounds
        drafts().update(look_at=[[south, west], [north, east]], outline=None, area_outline=None)


def map_buttons(tab: Tab, label: str, area: Shape, name: str) -> None:
    """Draw the buttons that get an area's map: by cropping the uploaded file, or by a download, named `label`."""
    with st.container(horizontal=True, vertical_alignment="center"):
        has_map = new_area.map_may_hold(tab, area)
        if has_map:
            crop = safely(new_area.build_from_map, tab, area, name)
            st.button("Crop the map file", on_click=crop, disabled=tab.space.busy, type="primary", key=f"{label} crop")
        _download_button(tab, label, area, name, primary=not has_map)


def _download_button(tab: Tab, label: str, area: Shape, name: str, primary: bool) -> None:
    """Draw the button that downloads an area. A district starts at once; a regional file's size is told first."""

    def start(offer: MapOffer) -> Callable[[], None]:
        return safely(new_area.build, tab, area=area, name=name, offer=offer)

    busy = tab.space.busy
    offered_area, offer = drafts().get(OFFER, (None, None))
    if offered_area is area:
        notice("info", extract_in_words(offer.extract))
        confirmation = f"Download {offer.extract.megabytes}"
        st.button(confirmation, type="primary", on_click=start(offer), disabled=busy, key=f"{label} now")
    elif st.button(label, type="primary" if primary else "secondary", disabled=busy):
        with explained(), st.spinner("Looking for the smallest map that holds it"):
            offer = look_for_map(area, Watch())
            if offer.extract:
                drafts()[OFFER] = area, offer
            else:
                start(offer)()
            st.rerun()
