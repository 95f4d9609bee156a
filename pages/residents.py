"""Demand: who lives in the area, how many of them are users, and further layers."""

import math

import streamlit as st

from fpp_app import shell
from fpp_app.uploads.census import census_import, forget_census, waiting_census
from fpp_app.uploads.layers import layer_import
from fpp_app.views import map_contents
from fpp_app.views.citymap import show_map
from fpp_app.views.layer_list import layer_list
from fpp_app.widgets import drafts, heading, notice, quiet, safely
from fpp_app.work.edits.users import set_residents, set_share
from fpp_core.base.wording import count
from fpp_core.demand.residents import SPREADS, Population

KEEP, TOTAL, CENSUS, ESTIMATE = "As they are", "A total", "Districts or a grid", "Estimate"

tab = shell.tab()
space = tab.space
instance = tab.project.instance
old_share = instance.share


def apply(new_residents: bool, population: Population, share: float, spread: str, then_solve: bool) -> None:
    seen = shell.tab_as_clicked()
    if new_residents:
        set_residents(seen, population, share, spread)
    else:
        set_share(seen, share)
    forget_census()
    drafts().pop("residents_seen", None)
    if then_solve:
        shell.go("solve")


if not drafts().get("residents_seen") or (shell.just_arrived() and not waiting_census()):
    drafts()["residents_seen"] = True
    st.session_state.update(source=TOTAL if instance.about.estimated else KEEP, total=None)


def residents_tab() -> None:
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
        population = census_import(instance)
    shares, spreads = st.columns(2)
    percent = shares.number_input("Users among residents (%)", 0.0, 100.0, old_share * 100, 0.5, "%g")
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
    unfinished = source == CENSUS and population is None and waiting_census()
    new_residents = population is not None or (source == ESTIMATE and not instance.about.estimated)
    pending = not unfinished and (new_residents or not math.isclose(percent / 100, old_share))
    with st.container(horizontal=True, vertical_alignment="center"):
        # No callbacks: their arguments would miss a number typed just before the click.
        stay = st.button("Apply", type="primary", disabled=not pending or space.busy, key="apply")
        onward = st.button("Apply, and on to solving" if pending else "On to solving", key="onward")
    if (stay or onward) and pending:
        safely(apply, new_residents, population, percent / 100, spread, onward)()
        st.rerun()
    elif onward and unfinished:
        notice(
            "error",
            f"{unfinished} has no counts yet. Say above where they are, or choose “{KEEP}” to go on without it.",
        )
    elif onward:
        forget_census()
        st.switch_page(shell.page("solve"))
    if new_residents and tab.project.results:
        notice("info", "Your results keep the users that they were solved for, and will offer to solve again.")


def layers_tab() -> None:
    quiet(
        "Not only residents use cars. Each layer adds its users, and every plan shows the share that it covers of each."
    )
    layer_list(tab)
    layer_import(tab, shell.tab_as_clicked())
    shell.link("solve", "On to solving")


left, right = st.columns([2, 3], gap="medium")
layers = instance.about.layers
with left:
    heading(f"{count(instance.residents, 'resident')}, {count(instance.users, 'user')}", instance.about.name)
    residents, further = st.tabs(["Residents", "Further demand"], key="demand", on_change="rerun")
    pane, show = (further, layers_tab) if further.open else (residents, residents_tab)
    with pane:
        show()

with right:
    shown = min(drafts().get("shown_layer", 0), len(layers) - 1) if further.open else -1
    show_map(
        instance,
        map_contents.layer(instance, shown) if shown >= 0 else map_contents.density(instance),
        "residents_map",
        680,
    )
