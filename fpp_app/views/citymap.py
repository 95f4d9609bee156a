"""The map on a page. Its base never changes for an instance, so it keeps its zoom; scenes are drawn on top."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import folium
import streamlit as st
from folium.plugins import Draw
from streamlit import runtime
from streamlit.components.v1 import declare_component
from streamlit_folium import st_folium

from fpp_app.views.leaflet import LEAFLET_FILES, OUR_FILES, Script, base_of, blank_map, show_code, start_code
from fpp_app.views.scenes import Scene
from fpp_app.widgets import safely
from fpp_core.model.instance import Instance

Event = dict[str, Any]


class _UnrenderedScript(Script):
    def render(self, **kwargs: Any) -> Any:
        """Do nothing: streamlit-folium reads the macro, and Folium would compile its megabytes as a template."""


def show_map(
    instance: Instance,
    scene: Scene,
    key: str,
    height: int,
    on_event: Callable[[Event], object] | None = None,
    drawing: bool = False,
) -> None:
    leaflet, ours = _served("leaflet", LEAFLET_FILES), _served("map", OUR_FILES)
    city = blank_map(instance)
    city.default_js = [("leaflet", f"{leaflet}/leaflet.js"), ("fpp", f"{ours}/map.js")]
    city.default_css = [("leaflet", f"{leaflet}/leaflet.css"), ("fpp", f"{ours}/map.css")]
    if drawing:
        tools = dict.fromkeys(("polyline", "circle", "circlemarker", "marker"), False)
        shapes = {"rectangle": {"showArea": False}}
        draw = Draw(
            show_geometry_on_click=False, draw_options=tools | shapes, edit_options={"edit": False, "remove": False}
        )
        draw.default_js = [("draw", f"{leaflet}/draw/leaflet.draw.js")]
        draw.default_css = [("draw", f"{leaflet}/draw/leaflet.draw.css")]
        draw.add_to(city)
    _, arrays = base_of(instance)
    # As a file of its own: within the map's script, a city's megabytes would travel again with every click.
    address = runtime.get_instance().media_file_mgr.add(arrays, "application/octet-stream", f"map.{key}")
    _UnrenderedScript(start_code(instance, "map_div", "../.." + address)).add_to(city)
    group = folium.FeatureGroup()
    _UnrenderedScript(show_code(instance, scene)).add_to(group)

    def changed() -> None:
        if on_event and (event := st.session_state[key]) and "kind" in event:
            on_event(event)

    # With nothing to return, a pan or zoom reruns nothing; map.js reports its own events.
    with st.container(key=f"{key}_frame"):  # for app.css
        st_folium(city, key, height, None, [], feature_group_to_add=group, on_change=safely(changed))


def _served(name: str, folder: Path) -> str:
    """Streamlit serves a component's folder; the address is relative to the map's frame."""
    return f"../{declare_component(name, path=folder).name}"
