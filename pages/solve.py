"""Step 3: the planner's question, and only the settings that it needs."""

from functools import partial

import streamlit as st

from fpp_app import shell
from fpp_app.uploads.census import waiting_census
from fpp_app.uploads.layers import waiting_layer
from fpp_app.views.chosen_plan import look_at
from fpp_app.views.keeping import keep_map, keep_table
from fpp_app.views.solver_settings import solver_settings
from fpp_app.views.walk_settings import decay_input, radius_input, reach_input
from fpp_app.widgets import bound, heading, notice, numbers_in, quiet, safely
from fpp_app.work import new_results
from fpp_app.work.edits.settings import ask, configure, set_options
from fpp_core.base.errors import FppError
from fpp_core.base.wording import count
from fpp_core.projects import solving
from fpp_core.solvers.options import EFFORTS
from fpp_core.solvers.registry import SOLVERS

QUESTIONS = {
    "longest-walk": ("Start from scratch", "The best places for all stations."),
    "stations": ("Add stations", "What each further station brings."),
    "moves": ("Move a few", "Which to move, and what each move brings."),
    "walk-limit": ("Promise a walk", "How many can be promised a short walk."),
}

tab = shell.tab()
project = tab.project
settings, options = project.scenario.settings, project.scenario.settings.options
question, today, kept = settings.tradeoff, project.scenario.today_plan(), len(project.scenario.kept.nodes)

choosing = bool(today) and (question in ("stations", "moves") or kept > 0)  # among today's stations


def start() -> None:
    look_at(new_results.solve(tab))
    shell.go("compare")


def set_added(added: int) -> None:
    tab.change(lambda live: live.configured(stations=len(live.scenario.kept.nodes) + added))


def numbers() -> None:
    left, right = st.columns(2)
    if question == "stations":
        bound(
            left.number_input,
            "Stations to add, at most",
            max(0, project.scenario.stations - kept),
            set_added,
            min_value=0,
        )
    else:
        bound(
            left.number_input,
            "Stations in all",
            project.scenario.stations,
            lambda n: configure(tab, stations=n),
            step=1,
        )
    with right:
        reach_input(tab)
    if today and question != "stations":
        more = project.scenario.stations - len(today.stations)
        against = f"{abs(more):,} {'more' if more > 0 else 'fewer'} than" if more else "As many as"
        quiet(f"{against} today's {count(len(today.stations), 'station')}.")
    if question == "moves" and today:
        movable = len(today.stations) - kept
        most = movable if settings.most_moves is None else min(settings.most_moves, movable)
        bound(
            st.number_input,
            "Stations to move or close, at most",
            most,
            lambda m: configure(tab, most_moves=m),
            min_value=0,
        )


def solve_button() -> None:
    ready = False
    try:
        solving.check_solvable(project.scenario)
        ready = True
    except FppError as error:
        notice("error", str(error))
    st.button("Find stations", type="primary", on_click=safely(start), disabled=tab.space.busy or not ready)


def rules() -> None:
    scenario = project.scenario
    quotas, sites = sum(quota.binds for quota in scenario.quotas), len(scenario.sites.stations) if scenario.sites else 0
    numbered = (len(scenario.no_go), "no-go zone"), (sites, "allowed site"), (quotas, "quota")
    named = ", ".join(count(number, noun) for number, noun in numbered if number)
    with st.container(horizontal=True, vertical_alignment="center"):
        quiet(f"Rules: {named}." if named else "Any public street will do.")
        shell.link("parking", "Zones and quotas")


def further_settings() -> None:
    with st.expander("More settings"):
        radius_input(tab)
        bound(st.selectbox, "Solver", options.solver, lambda name: set_options(tab, solver=name), options=list(SOLVERS))
        quiet(SOLVERS[options.solver].summary)
        if options.solver == "auto":
            looks = {
                "options": EFFORTS,
                "format_func": str.capitalize,
                "help": "Thorough takes about four times as long.",
            }
            bound(
                st.radio,
                "Search",
                options.effort,
                lambda effort: set_options(tab, effort=effort),
                horizontal=True,
                **looks,
            )
        values = {"stations": "numbers of stations in all", "moves": "numbers of moves"}.get(question, "walks (m)")
        bound(
            st.text_input,
            f"Solve only at these {values}",
            " ".join(f"{value:g}" for value in options.at),
            lambda text: set_options(tab, at=numbers_in(text, "values")),
            placeholder="the solver spreads its own",
        )
        solver_settings(tab, [options.solver])
        shell.link("solvers", "Compare several solvers")


def stations_that_stay() -> None:
    if not today:
        if question == "stations":
            quiet("There are no current stations, so these are added to an empty map.")
            shell.link("stations", "Add your current stations")
    elif choosing or (question == "walk-limit" and st.toggle("Keep some of today's")):
        verb, labels = ("lock", ("locked", "may move")) if question == "moves" else ("keep", ("kept", "not kept"))
        table, city = st.columns([6, 5], gap="small")
        with table:
            keep_table(tab, today, verb)
        with city:
            keep_map(tab, today, labels)


heading("What shall be planned?")
with st.container(key="question"):
    looks = {"options": list(QUESTIONS), "captions": [line for _, line in QUESTIONS.values()], "width": "stretch"}
    titles = {tradeoff: title for tradeoff, (title, _) in QUESTIONS.items()}
    bound(
        st.radio,
        "Your question",
        question,
        partial(ask, tab),
        format_func=titles.get,
        label_visibility="collapsed",
        **looks,
    )
own, choice = st.columns([1, 2], gap="medium")
with own:
    if name := waiting_census() or waiting_layer():
        notice("warning", f"The users in {name} have not been applied, so a solve would not use them.")
        shell.link("residents", "Apply them")
    if question == "moves" and not today:
        notice("info", "To move stations, the app must know where they are today.")
        shell.link("stations", "Add your current stations")
    else:
        numbers()
        decay_input(tab)
        solve_button()
with choice:
    stations_that_stay()
with own if choosing else choice.container(width=520):
    rules()
    further_settings()
