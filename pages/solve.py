"""Step 3: what to solve for."""

import streamlit as st

from fpp_app import shell
from fpp_app.uploads.census import waiting_census
from fpp_app.views.chosen_plan import look_at
from fpp_app.views.solver_settings import solver_settings
from fpp_app.widgets import bound, heading, notice, numbers_in, quiet, safely
from fpp_app.work import new_results
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.model.problem import TRADEOFFS
from fpp_core.model.snapping import Snapped
from fpp_core.plans.summary import minutes
from fpp_core.solvers.options import EFFORTS
from fpp_core.solvers.registry import SOLVERS

tab = shell.tab()
space = tab.space
project = tab.project
settings, options = project.work.settings, project.work.settings.options
current = project.current(project.reach_m)


def start() -> None:
    look_at(new_results.solve(tab))
    shell.go("compare")


def ask(tradeoff: str) -> None:
    tab.configure(tradeoff=tradeoff)
    tab.set_options(at=())  # metres are no counts


def main_settings() -> None:
    stations, walk, radius = st.columns(3)
    with stations:
        bound(st.number_input, "Stations in all", project.stations, lambda n: tab.configure(stations=n), step=1)
        today = len(current.nodes)
        if today and today != project.stations:
            st.button(f"Use {today:,}, as today", type="tertiary", on_click=safely(tab.configure, stations=today))
        elif today:
            quiet("As many as today.")
    with walk:
        metres_input("Walk at most (m)", "walk_m")
        quiet(f"About {minutes(settings.walk_m)} on foot.")
    with radius:
        metres_input("Parking radius (m)", "radius_m")
        quiet(f"Homes count within {project.reach_m:g} m of a station's centre.")


def metres_input(label: str, setting: str) -> None:
    value, looks = float(getattr(settings, setting)), {"step": 50.0, "format": "%g", "max_value": 10_000.0}
    bound(st.number_input, label, value, lambda metres: tab.configure(**{setting: metres}), **looks)


def describe(index: int, entry: Snapped) -> str:
    street = project.instance.nodes.street[project.instance.positions([entry.node or 0])[0]]
    return f"{index + 1}. {entry.station.name}" + (f" ({street})" if street else "")


def kept_stations() -> None:
    choices = {"none": "Place all afresh", "all": "Keep all, and add new ones", "some": "Keep some"}
    looks = {"options": list(choices), "format_func": choices.get, "horizontal": True}
    bound(st.radio, "Your current stations", settings.keep, lambda keep: tab.configure(keep=keep), **looks)
    if settings.keep == "some":
        names = {i: describe(i, e) for i, e in enumerate(current.entries) if e.node is not None}
        looks = {"options": list(names), "format_func": names.get}
        chosen = [index for index in settings.kept if index in names]
        bound(st.multiselect, "Stations to keep", chosen, lambda kept: tab.keep(tuple(kept)), **looks)
    if 0 < (kept := len(project.kept.nodes)) <= project.stations:
        quiet(f"{kept:,} kept and {project.stations - kept:,} new. Raise the stations in all to add more.")


left, right = st.columns([3, 2], gap="large")
with left:
    heading("What shall be planned?", project.instance.about.name)
    if name := waiting_census():
        notice("warning", f"The residents in {name} have not been applied, so a solve would not use them.")
        shell.link("residents", "Apply them")
    main_settings()
    bound(st.radio, "Your question", settings.tradeoff, ask, options=list(TRADEOFFS), format_func=TRADEOFFS.get)
    if current.nodes:
        kept_stations()
    if options.solver == "auto":
        looks = {
            "options": EFFORTS,
            "format_func": str.capitalize,
            "horizontal": True,
            "help": "Thorough takes about four times as long.",
        }
        bound(st.radio, "Search", options.effort, lambda effort: tab.set_options(effort=effort), **looks)
    ready = False
    try:
        project.check()
        ready = True
    except FppError as error:
        notice("error", str(error))
    st.button("Find stations", type="primary", on_click=safely(start), disabled=space.busy or not ready)

with right:
    with st.container(border=True):
        rules = ["no-go zones"] * bool(project.work.zones)
        rules += [count(len(project.work.sites.stations), "allowed site")] if project.work.sites else []
        quiet(
            f"New stations are limited by {' and '.join(rules)}."
            if rules
            else "New stations may stand on any public street."
        )
        shell.link("parking", "Where cars may park")
    with st.expander("Solver and its settings"):
        bound(st.selectbox, "Solver", options.solver, lambda name: tab.set_options(solver=name), options=list(SOLVERS))
        quiet(SOLVERS[options.solver].summary)
        bound(
            st.text_input,
            "Solve only at these " + ("numbers of stations" if settings.tradeoff == "stations" else "walks (m)"),
            " ".join(f"{value:g}" for value in options.at),
            lambda text: tab.set_options(at=numbers_in(text, "values")),
            placeholder="the solver spreads its own",
        )
        solver_settings(tab, [options.solver])
        shell.link("solvers", "Compare several solvers")
