"""Where new stations may stand."""

import streamlit as st
from shapely.geometry import shape

from fpp_app import shell
from fpp_app.uploads.outlines import outline_import
from fpp_app.uploads.station_lists import station_import
from fpp_app.views import map_contents
from fpp_app.views.citymap import show_map
from fpp_app.widgets import drafts, explained, heading, notice, quiet, safely
from fpp_core.base.wording import count
from fpp_core.exports import palette

tab = shell.tab()
project = tab.project
instance, zones, sites = project.instance, project.work.zones, project.work.sites


def remove_zones() -> None:
    tab.remove_zones()
    drafts().pop("zones", None)


def remove_sites() -> None:
    tab.set_sites(None)
    drafts().pop("sites", None)


left, right = st.columns([2, 3], gap="medium")
with left:
    heading("Where may cars park?", "These rules bind new stations. Kept ones stay where they are.")
    with st.container(), explained():
        allowed, notes = project.allowed
        places = int(instance.nodes.candidate.sum())
        free = places if allowed is None else len(allowed)
        notice(
            "info" if free else "error",
            f"New stations may stand at {free:,} of {count(places, 'point')} on public streets.",
        )
        notice("warning", notes)
    no_go, only = st.tabs(["No-go zones", "Allowed sites"])
    with no_go:
        quiet("Draw zones with the polygon or rectangle tool at the left of the map.")
        outline_import("Or upload zones", "zones", instance.centre, tab.add_zone)
        st.button("Remove all zones", on_click=safely(remove_zones), disabled=not zones)
    with only:
        station_import("The only sites allowed", "sites", instance.centre, tab.set_sites, pinnable=False)
        if sites:
            quiet(f"{count(len(sites.stations), 'site')} read.")
            notice("warning", sites.remarks)
        st.button("Allow every street again", on_click=safely(remove_sites), disabled=not sites)
    shell.link("solve", "On to solving")

with right:
    scene = map_contents.add_shape(map_contents.density(instance), zones, map_contents.OUTLINE, "no-go zone", fill=0.3)
    map_contents.add_points(
        scene,
        [entry.station for entry in project.kept.entries if entry.node is not None],
        palette.CURRENT,
        "kept station",
    )
    map_contents.add_points(scene, sites.stations if sites else (), palette.EDITED, "allowed site", "square")
    show_map(instance, scene, "parking_map", 680, lambda event: tab.add_zone(shape(event["geometry"])), drawing=True)
