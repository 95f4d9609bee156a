"""How far people walk, and how much a long walk counts."""

from functools import partial

import streamlit as st

from fpp_app.widgets import bound, drafts, quiet
from fpp_app.work.edits.settings import configure, set_radius, set_reach
from fpp_app.work.tab import Tab
from fpp_core.model.decay import NO_DECAY, USUAL_DECAY, Decay, checked_shares
from fpp_core.plans.summary import minutes

WHO_COUNTS = {False: "Everyone within reach counts", True: "Fewer use it the farther they walk"}


def reach_input(tab: Tab) -> None:
    reach = float(tab.project.scenario.reach_m)
    looks = {"step": 50.0, "format": "%g", "min_value": min(10.0, reach), "max_value": max(10_000.0, reach)}
    meaning = f"From a home to a station, along streets and paths: about {minutes(reach)} on foot."
    bound(st.number_input, "Longest walk (m)", reach, partial(set_reach, tab), help=meaning, **looks)


def radius_input(tab: Tab) -> None:
    settings = tab.project.scenario.settings
    looks = {"step": 25.0, "format": "%g"}
    bound(st.number_input, "Parking radius (m)", float(settings.radius_m), partial(set_radius, tab), **looks)
    quiet(f"A car may be parked this far from its station, so the walk to the car can be up to {settings.walk_m:g} m.")


def decay_input(tab: Tab) -> None:
    decay = Decay(tab.project.scenario.settings.decay, tab.project.scenario.reach_m)
    decays = decay.shares != NO_DECAY

    def switch(on: bool) -> None:
        if decays:
            drafts()["decay"] = decay.shares
        configure(tab, decay=drafts().get("decay", USUAL_DECAY) if on else NO_DECAY)

    def set_share(band: int, percent: float) -> None:
        with tab.live() as project:
            shares = list(project.scenario.settings.decay)
            shares[band : band + 1] = [percent / 100]
            configure(tab, decay=checked_shares(shares))

    bound(st.radio, "Who counts?", decays, switch, options=list(WHO_COUNTS), format_func=WHO_COUNTS.get)
    if decays:
        ends = [*decay.edges, decay.reach_m]
        for band, place in enumerate(st.columns(len(ends), gap="xsmall")):
            looks = {"min_value": 1.0, "max_value": 100.0, "step": 5.0, "format": "%g", "key": f"share_{band}"}
            percent = round(100 * decay.shares[band], 6)
            bound(place.number_input, f"to {ends[band]:.0f} m (%)", percent, partial(set_share, band), **looks)
        quiet("These shares are an assumption. Put in your own, if you know them.")
