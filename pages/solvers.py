"""Several solvers on one problem, with the paper's measures of a front."""

from itertools import cycle

import streamlit as st

from fpp_app import shell
from fpp_app.views import map_contents
from fpp_app.views.chosen_plan import view_of_trials
from fpp_app.views.citymap import show_map
from fpp_app.views.downloads import download_buttons
from fpp_app.views.front_figure import SYMBOLS, Series
from fpp_app.views.solver_settings import solver_settings
from fpp_app.widgets import heading, notice, quiet, safely
from fpp_app.work.trials import try_solvers
from fpp_core.base.wording import count
from fpp_core.exports import palette
from fpp_core.model.metrics import objective_correlation, quality, reference_front
from fpp_core.plans.summary import headline
from fpp_core.projects.result import TODAY, Result
from fpp_core.solvers.registry import SOLVERS

MEANINGS = {
    "Most users": "the best coverage of any of the solver's plans.",
    "Shortest walk": "the shortest longest walk of any of them, however few users it serves.",
    "Time": "what the solver took on this server.",
    "Hypervolume": "the part of the chart that the front beats. Larger is better.",
    "IGD": "how far the reference front lies from this one. 0 is best.",
    "Spread": "how unevenly its points lie along the reference front. 0 is best; one point has none.",
}

tab = shell.tab()
space = tab.space
project, trials = tab.project, tab.project.trials


def notes_of(trials: tuple[Result, ...]) -> list[str]:
    """What all solvers say is said once."""
    shared = [note for note in trials[0].front.notes if all(note in trial.front.notes for trial in trials)]
    return shared + [f"{trial.name}: {note}" for trial in trials for note in trial.front.notes if note not in shared]


def measures(trials: tuple[Result, ...]) -> None:
    reference, exact = reference_front([trial.front for trial in trials])
    rows = []
    for trial in trials:
        points = trial.front.points
        scores = quality(points, reference, trial.scenario.instance.users, trial.reach_m)
        figures = (
            f"{points[0].users:,.0f}",
            f"{points[-1].walk_m:.1f} m",
            f"{trial.front.seconds:.1f} s",
            f"{scores.hypervolume:.3f}",
            f"{scores.igd:.4f}",
            "undefined" if scores.spread is None else f"{scores.spread:.2f}",
        )
        rows.append({"Solver": trial.name, **dict(zip(MEANINGS, figures, strict=True))})
    st.dataframe(rows, row_height=28, column_config={"Solver": st.column_config.TextColumn(width=130)})
    quiet(*(f"{name}: {meaning}" for name, meaning in MEANINGS.items()))
    quiet("The reference front is " + ("the exact one." if exact else "the best of all these fronts together."))
    notice("warning", notes_of(trials))
    if st.button("Do users and walk go together?"):
        correlation = objective_correlation(trials[0].scenario.problem())
        figure = "undefined, as one of them never varies" if correlation is None else f"{correlation:.2f}"
        quiet(f"Over 300 random placements, the correlation of users and longest walk is {figure}.")


heading(
    "Compare solvers",
    f"{count(project.scenario.stations, 'station')} and walks of up to {project.scenario.reach_m:g} m, "
    "as set under Solve. "
    "Users against the longest walk, as in the paper: without quotas, and everyone within reach counts.",
)
with st.container(horizontal=True):
    usual = ["auto", "nsga2", "iterative-coverage", "greedy-coverage"]
    chosen = st.multiselect(
        "Solvers", list(SOLVERS), usual, key="solvers", persist_state="session", label_visibility="collapsed"
    )
    with st.popover("Settings"):
        solver_settings(tab, chosen)
    st.button("Run them", type="primary", on_click=safely(try_solvers, tab, chosen), disabled=space.busy or not chosen)

if trials:
    looks = {name: look for name, *look in zip(SOLVERS, cycle(palette.SERIES), cycle(SYMBOLS))}
    view = view_of_trials(tab, [(t, Series(t.name, t.front.points, *looks.get(t.name, ()))) for t in trials])
    selection = view.selection
    notice("warning", selection.outdated.sentences)
    left, right = st.columns([5, 6], gap="medium")
    with left:
        view.show_front()
    with right:
        measures(trials)
    words, buttons = st.columns([3, 2])
    with words:
        solved = trials[0].front.under
        heading(
            headline(selection.plan, selection.today),
            f"{view.label}; solved for {count(solved.stations, 'station')} and {solved.reach_m:g} m.",
        )
    with buttons, st.container(horizontal=True, horizontal_alignment="right"):
        download_buttons(tab, selection, with_texts=False)
    scene = map_contents.coverage(
        selection.plan, trials[0].reach_m, solved.radius_m, current=selection.pick.series == TODAY
    )
    with st.columns([3, 1])[0]:  # room beside it to scroll the page
        show_map(selection.plan.instance, scene, "trials_map", 480)
else:
    quiet(*(f"{name}: {solver.summary}" for name, solver in SOLVERS.items()))
