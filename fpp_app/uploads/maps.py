"""Uploading a map: an OpenStreetMap extract, or a street graph and then its buildings."""

from collections.abc import Callable

import streamlit as st

from fpp_app.uploads.outlines import outline_import
from fpp_app.widgets import drafts, notice, upload
from fpp_app.work import new_area
from fpp_app.work.tab import Tab
from fpp_core.inputs.buildings import buildings_of
from fpp_core.inputs.graphs import holds_graphml
from fpp_core.maps.features import Features
from fpp_core.maps.map_files import Box

GRAPH, BUILDINGS = "waiting_graph", "graph_buildings"  # in the drafts


def map_import(tab: Tab, then: Callable[[Box | None], object]) -> None:
    """Take a map, and call `then` with its extent. A graph waits here until its buildings have come too."""

    def take(content: bytes, name: str) -> None:
        if holds_graphml(content):
            drafts()[GRAPH] = content, name
        else:
            then(new_area.take_map(tab, content, name))

    def take_buildings(buildings: Features) -> None:
        content, name = drafts()[GRAPH]
        extent = new_area.take_graph(tab, content, name, buildings)
        _forget_graph()
        then(extent)

    if GRAPH not in drafts():
        formats = (
            "Such as .osm.pbf, .osm or .osm.gz; or a street graph from OSMnx, as GraphML. "
            "A chosen place or a drawn outline crops it."
        )
        upload("OpenStreetMap extract, or GraphML", "map", take, help=formats, disabled=tab.space.busy)
        return
    _, graph_name = drafts()[GRAPH]
    notice("info", f"{graph_name} has the streets. Now add the buildings, as polygons or points.")
    instance = tab.project.instance
    outline_import("Its buildings", BUILDINGS, instance, lambda table, crs, _: buildings_of(table, crs), take_buildings)
    st.button("Use another map", on_click=_forget_graph)


def _forget_graph() -> None:
    drafts().pop(GRAPH, None)
    drafts().pop(BUILDINGS, None)
