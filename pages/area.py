"""Step 1: the planning area."""

import streamlit as st
from shapely.geometry import box, mapping, shape

from fpp_app import shell
from fpp_app.uploads.maps import map_import
from fpp_app.uploads.outlines import outline_import
from fpp_app.views import chosen_plan, map_contents
from fpp_app.views.area_downloads import HITS, hits, map_buttons, place_search
from fpp_app.views.citymap import Event, show_map
from fpp_app.widgets import drafts, heading, notice, quiet, safely
from fpp_app.work import new_area, new_results
from fpp_app.work.edits.settings import ask
from fpp_core.base.geometry import Shape, make_area, square_km
from fpp_core.base.wording import count, listed
from fpp_core.exports import palette
from fpp_core.inputs.areas import area_of
from fpp_core.maps.map_files import Box
from fpp_core.projects import questions

tab = shell.tab()
space = tab.space
project, state = tab.project, drafts()
instance, about = project.instance, project.instance.about


def look_at(area: Shape) -> None:
    west, south, east, north = area.bounds
    state["look_at"] = [[south, west], [north, east]]


def add_drawing(event: Event) -> None:
    state["outline"] = make_area([state.get("outline"), shape(event["geometry"])])


def take_outline(area: Shape) -> None:
    state["outline"] = area
    look_at(area)


def build_uploaded(extent: Box | None) -> None:
    if extent:
        look_at(box(*extent))
    found = hits()
    if found and state.get("outline") is None and found.chosen.area and new_area.map_may_hold(tab, found.chosen.area):
        new_area.build_from_map(tab, found.chosen.area, found.chosen.short_name)
    else:
        new_area.build_from_map(tab, state.get("outline"))


def solve_now() -> None:
    ask(tab, "longest-walk")
    chosen_plan.look_at(new_results.solve(tab))
    shell.go("compare")


def back() -> None:
    state[HITS] = None
    look_at(instance.outline)


def present_area() -> None:
    heading(about.name or "Planning area")
    figures = {
        "Streets": f"{instance.edges.length_m.sum() / 1000:,.0f} km",
        "Homes": f"{instance.home_count:,}",
        "Residents": f"{'≈' * about.estimated}{instance.residents:,.0f}",
        "Users": f"{instance.users:,.0f}",
    }
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        for label, figure in figures.items():
            st.metric(label, figure, width="content")
    with st.container(horizontal=True, vertical_alignment="center"):
        label = f"Find the best {count(questions.asking(project.scenario, 'longest-walk').stations, 'station')}"
        st.button(label, type="primary", on_click=safely(solve_now), disabled=space.busy)
        made_up = project.scenario.current and project.scenario.current.made_up
        shell.link("stations", "Replace its made-up stations" if made_up else "Add your current stations")
    with st.container(horizontal=True, vertical_alignment="center"):
        source = (
            "estimated from floor area"
            if about.estimated
            else "partly estimated"
            if about.estimated_homes
            else "as you gave them"
        )
        layers = f" Also: {listed([layer.name for layer in about.layers], 3)}." if about.layers else ""
        quiet(f"Residents are {source}; {instance.share * 100:g}% are users.{layers}")
        shell.link("residents", "Change")
    with st.expander("What was found, and what was left out"):
        notice("info", instance.notes)
    st.subheader("Plan your own area", anchor=False)


left, right = st.columns([2, 3], gap="medium")
with left:
    with st.container():
        if hits():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                heading("Which place do you mean?")
                st.button("Back", on_click=back)
        else:
            present_area()
    with st.container():
        if (outline := state.get("outline")) is not None:
            notice("info", f"Your outline covers {square_km(outline):,.1f} km². Draw again to add to it.")
            with st.container(horizontal=True, vertical_alignment="center"):
                name = found.chosen.short_name if (found := hits()) and found.chosen.area is None else ""
                with st.container(width="content"):
                    map_buttons(tab, "Download this area", outline, name)
                st.button("Clear", on_click=lambda: state.update(outline=None, area_outline=None))
    by_name, by_file, by_drawing = st.tabs(["Name a place", "Upload a map file", "Draw or upload an outline"])
    with by_name:
        place_search(tab)
    with by_file:
        if (found := hits()) and found.chosen.area:
            quiet(f"It will be cropped to {found.chosen.short_name}, if it holds that place.")
        map_import(tab, build_uploaded)
    with by_drawing:
        quiet("Use the polygon or rectangle tool at the left of the map.")
        outline_import("Or upload an outline", "area_outline", instance, area_of, take_outline)

with right:
    scene = map_contents.density(instance)
    map_contents.add_shape(scene, outline and mapping(outline), palette.NEW, "your outline", fill=0.1)
    if (current := project.scenario.current) and current.made_up and not hits():
        map_contents.add_points(scene, current.stations, palette.CURRENT, "made-up station, as an example")
    if found := hits():
        map_contents.add_places(scene, found.places, found.chosen)
    scene.fit = state.get("look_at")
    show_map(instance, scene, "area_map", 680, add_drawing, drawing=True)
