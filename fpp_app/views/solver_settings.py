"""The solvers' own settings, one level below the planner's path."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fpp_app.widgets import bound, numbers_in
from fpp_app.work.edits.settings import set_options
from fpp_app.work.tab import Tab


def solver_settings(tab: Tab, solvers: list[str]) -> None:
    options = tab.project.scenario.settings.options
    left, right = st.columns(2)
    bound(
        left.number_input,
        "Time limit (seconds)",
        options.time_limit,
        lambda seconds: set_options(tab, time_limit=seconds),
        value=None,  # so that it can be emptied again
        placeholder="none",
        format="%g",
        step=10.0,
        help="For each solver. The best so far is kept.",
    )
    seed_help = "The same seed gives the same result."
    bound(right.number_input, "Seed", options.seed, lambda seed: set_options(tab, seed=seed), step=1, help=seed_help)
    if any(solver.endswith("weighted") for solver in solvers):
        bound(
            st.text_input,
            "Weights of users",
            " ".join(f"{weight:g}" for weight in options.weights),
            lambda text: set_options(tab, weights=numbers_in(text, "weights")),
            help="From 0 (walk alone) to 1 (users alone). Each gives one plan, such as 0.2 0.5 0.8.",
        )
    if "nsga2" in solvers:
        _nsga2(tab)


def _nsga2(tab: Tab) -> None:
    settings = tab.project.scenario.settings.options.nsga2
    rate: dict[str, Any] = {"step": 0.01, "format": "%g"}
    fields: dict[str, tuple[str, dict[str, Any]]] = {
        "population": ("NSGA-II population", {"step": 10}),
        "generations": ("Generations", {"step": 50}),
        "runs": ("Runs", {"step": 1, "help": "On consecutive seeds, joined into one front."}),
        "crossover": ("Crossover rate", rate),
        "mutation": ("Mutation rate", rate | {"value": None, "placeholder": "1 / stations"}),
        "seeding": ("Seed with the heuristics", {}),
    }
    places = [*st.columns(3), *st.columns(3, vertical_alignment="bottom")]
    for place, (name, (label, looks)) in zip(places, fields.items(), strict=True):

        def save(value: Any, name: str = name) -> None:
            with tab.live() as project:
                set_options(tab, nsga2=replace(project.scenario.settings.options.nsga2, **{name: value}))

        bound(
            place.checkbox if name == "seeding" else place.number_input, label, getattr(settings, name), save, **looks
        )
