"""The solvers' own settings, one level below the planner's path."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from fpp_app.widgets import bound, numbers_in
from fpp_app.work.edits.settings import set_options
from fpp_app.work.tab import Tab

WEIGHTED_SOLVERS = {"greedy-weighted", "iterative-weighted"}


def solver_settings(tab: Tab, solvers: Sequence[str]) -> None:
    """Show the settings that all solvers have, and those that only the named ones need."""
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
    bound(
        right.number_input,
        "Seed",
        options.seed,
        lambda seed: set_options(tab, seed=seed),
        step=1,
        help="The same seed gives the same result.",
    )
    if WEIGHTED_SOLVERS.intersection(solvers):
        bound(
            st.text_input,
            "Weights of users",
            " ".join(f"{weight:g}" for weight in options.weights),
            lambda text: set_options(tab, weights=numbers_in(text, "weights")),
            help="From 0 (walk alone) to 1 (users alone). Each gives one plan, such as 0.2 0.5 0.8.",
        )
    if "nsga2" in solvers:
        _nsga2_settings(tab)


def _nsga2_settings(tab: Tab) -> None:
    shown = tab.project.scenario.settings.options.nsga2

    def setting(widget: Callable[..., Any], label: str, field: str, **options: Any) -> None:
        def save(value: Any) -> None:
            with tab.live() as project:
                stored = project.scenario.settings.options.nsga2
                set_options(tab, nsga2=replace(stored, **{field: value}))

        bound(widget, label, getattr(shown, field), save, **options)

    left, middle, right = st.columns(3)
    setting(left.number_input, "NSGA-II population", "population", step=10)
    setting(middle.number_input, "Generations", "generations", step=50)
    setting(right.number_input, "Runs", "runs", step=1, help="On consecutive seeds, joined into one front.")
    left, middle, right = st.columns(3, vertical_alignment="bottom")
    setting(left.number_input, "Crossover rate", "crossover", step=0.01, format="%g")
    setting(
        middle.number_input, "Mutation rate", "mutation", step=0.01, format="%g", value=None, placeholder="1 / stations"
    )
    setting(right.checkbox, "Seed with the heuristics", "seeding")
