"""Who lives in the area, and how many of them are users."""

import math
from dataclasses import replace

import streamlit as st

from fpp_app import shell
from fpp_app.uploads.census import census_import
from fpp_app.views import map_contents
from fpp_app.views.citymap import show_map
from fpp_app.widgets import heading, notice, safely
from fpp_core.base.wording import count
from fpp_core.demand.residents import SPREADS, Population, check_population, populate

KEEP, TOTAL, CENSUS, ESTIMATE = "As they are", "A total", "Districts or a grid", "Estimate"

space = shell.workspace()
instance = space.project.instance
old_share = instance.about.share or 1.0


def apply(source: str, population: Population, share: float, spread: str) -> None:
    check_population(population, share, spread)
    if source == KEEP:
        homes = replace(instance.homes, users=instance.homes.users * share / old_share)
        space.move_to(replace(instance, homes=homes, about=replace(instance.about, share=share)))
    else:
        space.move_to(populate(instance, population, share, spread))
    st.session_state["applied"] = True


if st.session_state.pop("applied", False) or "source" not in st.session_state:
    st.session_state["source"] = TOTAL if instance.about.estimated else KEEP

left, right = st.columns([2, 3], gap="medium")
with left:
    heading(f"{count(instance.users / old_share, 'resident')}, {count(instance.users, 'user')}", instance.about.name)
    notice("info", instance.about.population_notes)
    source = st.radio(
        "Residents", (TOTAL, CENSUS, ESTIMATE, KEEP), horizontal=True, key="source", persist_state="session"
    )
    population: Population = None
    if source == TOTAL:
        population = st.number_input(
            "Residents of the whole area", 1, value=None, step=1000, key="total", persist_state="session"
        )
    elif source == CENSUS:
        population = census_import(instance.centre)
    shares, spreads = st.columns(2)
    percent = shares.number_input("Users among residents (%)", 0.0001, 100.0, old_share * 100, 0.5, "%g")
    spread = SPREADS[0]
    if source in (TOTAL, CENSUS):
        labels = {"floor-area": "By floor area", "equal": "Equally"}
        spread = spreads.radio(
            "Spread over the homes",
            list(labels),
            help="Floor area is closer to the census. An equal spread overstates what a plan gains.",
            format_func=labels.__getitem__,
            horizontal=True,
            key="spread",
            persist_state="session",
        )
    incomplete = source in (TOTAL, CENSUS) and population is None
    same_residents = source == KEEP or (source == ESTIMATE and instance.about.estimated)
    incomplete |= same_residents and math.isclose(percent / 100, old_share)
    with st.container(horizontal=True, vertical_alignment="center"):
        # No callback: its arguments would miss a number typed just before the click.
        if st.button("Apply", type="primary", disabled=incomplete or space.busy):
            safely(apply, source, population, percent / 100, spread)()
            st.rerun()
        shell.link("solve", "On to solving")
    if space.project.work.results:
        notice("warning", "Your results rest on the present users. Applying moves them to Project, under Earlier work.")

with right:
    show_map(instance, map_contents.density(instance), "residents_map", 680)
