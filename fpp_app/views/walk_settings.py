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
    """Show the input for the reach, which planners know as the longest walk to a station."""
    reach_m = float(tab.project.scenario.reach_m)
    bound(
        st.number_input,
        "Longest walk (m)",
        reach_m,
        partial(set_reach, tab),
        # No bounds: the browser would hold a number beyond them back, and the old one be solved.
        step=50.0,
        format="%g",
        help=f"From a home to a station, along streets and paths: about {minutes(reach_m)} on foot.",
    )


def radius_input(tab: Tab) -> None:
    """Show the input for the parking radius, and what it adds to the walk."""
    settings = tab.project.scenario.settings
    radius_m = float(settings.radius_m)
    bound(st.number_input, "Parking radius (m)", radius_m, partial(set_radius, tab), step=25.0, format="%g")
    quiet(f"A car may be parked this far from its station, so the walk to the car can be up to {settings.walk_m:g} m.")


def decay_input(tab: Tab) -> None:
    """Show the choice of whether long walks count less, and if so, the share that counts in each band."""
    scenario = tab.project.scenario
    decay = Decay(scenario.settings.decay, scenario.reach_m)
    decays = decay.shares != NO_DECAY

    def switch(on: bool) -> None:
        if decays:  # the planner's own shares come back when it is switched on again
            drafts()["decay"] = decay.shares
        configure(tab, decay=drafts().get("decay", USUAL_DECAY) if on else NO_DECAY)

    bound(st.radio, "Who counts?", decays, switch, options=list(WHO_COUNTS), format_func=WHO_COUNTS.get)
    if not decays:
        return
    ends = [*decay.edges, decay.reach_m]
    for band, column in enumerate(st.columns(len(ends), gap="xsmall")):
        bound(
            column.number_input,
            f"to {ends[band]:.0f} m (%)",
            round(100 * decay.shares[band], 6),
            partial(_set_share, tab, band),
            min_value=1.0,
            max_value=100.0,
            step=5.0,
            format="%g",
            key=f"share_{band}",
        )
    quiet("These shares are an assumption. Put in your own, if you know them.")


def _set_share(tab: Tab, band: int, percent: float) -> None:
    with tab.live() as project:
        shares = list(project.scenario.settings.decay)
        shares[band : band + 1] = [percent / 100]  # a slice, as another tab may have left fewer bands
        configure(tab, decay=checked_shares(shares))
