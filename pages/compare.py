"""Step 4: the front beside the map."""

from functools import partial

import streamlit as st

from fpp_app import shell
from fpp_app.views import hand_edits, map_contents, plan_tables
from fpp_app.views.charts import Series, current_series, front_chart
from fpp_app.views.chosen_plan import BEST, CURRENT, View
from fpp_app.views.citymap import show_map
from fpp_app.views.downloads import download_buttons, findings
from fpp_app.widgets import bound, heading, notice, quiet, safely
from fpp_app.work import new_results
from fpp_app.work.job import Job
from fpp_core.base.wording import count, proof
from fpp_core.exports import palette
from fpp_core.model.manual import manual_points
from fpp_core.model.problem import TRADEOFFS
from fpp_core.plans.plan import Plan
from fpp_core.plans.result import Result
from fpp_core.plans.summary import headline, walk_line

space = shell.workspace()
project, state = space.project, st.session_state


@st.fragment(run_every=1.5)
def filling_front(job: Job, reach_m: float, tradeoff: str) -> None:
    if job.front is None:
        heading("Looking for the best stations…")
        return
    heading(f"So far: up to {count(job.front.points[0].users, 'user')}", "Cancel keeps what has been found.")
    series = [Series(BEST, job.front.points)]
    if nodes := project.current(reach_m).nodes:
        series.append(current_series(manual_points(project.instance, nodes, reach_m, tradeoff)))
    front_chart(series, tradeoff, 480)


def chosen_result() -> Result:
    """The newest, until the planner picks another."""
    results = {result.name: result for result in project.work.results}
    if state.get("results_seen") != len(results) or state.get("result") not in results:
        state.update(results_seen=len(results), result=project.work.results[-1].name)
    return results[state["result"]]


def header(view: View) -> None:
    words, controls = st.columns([3, 2])
    with words:
        bound_text = proof(view.point.gap)
        heading(headline(view.plan, view.manual), " · ".join(filter(None, [walk_line(view.plan), bound_text])))
    with controls, st.container(horizontal=True):
        names = [result.name for result in project.work.results]
        bound(
            st.selectbox,
            "Result",
            view.result.name,
            lambda name: state.update(result=name),
            options=names,
            label_visibility="collapsed",
        )
        download_buttons(view)


def front_tab(view: View) -> None:
    quiet(TRADEOFFS[view.result.tradeoff] + " Click a point.")
    view.show_front(330)
    notice("warning", view.result.front.notes)
    if found := findings(view):
        notice("info", found)
    elif not view.manual:
        shell.link("stations", "Add your current stations to see the gain")
    elif not (space.job and space.job.running):
        st.button(
            "Could fewer stations or a shorter walk match today's?",
            on_click=safely(new_results.match_current, space, view.result),
        )


def map_pane(view: View, rival: tuple[str, Plan] | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", height=42, border=False):
        adjusting = st.toggle("Adjust by hand")
        if adjusting:
            hand_edits.toolbar(space, view)
    radius = view.result.front.under.radius_m
    if rival:
        scene = map_contents.changes(view.plan, rival[1], radius)
        theirs = {row.node: row.name for row in rival[1].rows if row.node not in view.point.stations}
        map_contents.add_points(scene, project.stations_at(theirs), palette.CURRENT, "station of the other plan")
    else:
        scene = map_contents.coverage(view.plan, view.result.reach_m, radius, current=view.kind == CURRENT)
        map_contents.add_points(scene, view.others_today(), palette.CURRENT, "current station")
    map_contents.add_shape(scene, project.work.zones, map_contents.OUTLINE, "no-go zone", fill=0.3)
    scene.picking, scene.focus, scene.turn = (adjusting, str(hand_edits.focused(view) or ""), state.get("map_turn", 0))
    show_map(project.instance, scene, "plan_map", 525, partial(hand_edits.on_map_event, space, view))
    if adjusting:
        quiet("Click the map to add a station. Drag one to move it. Click one to choose it for removal.")


if space.job and space.job.running and (solving := space.job.solving):
    filling_front(space.job, *solving)
elif not project.work.results:
    heading("There is no plan for this area yet.")
    shell.link("solve", "Choose the number of stations, and solve")
    if space.shelf():
        shell.link("project", "Results for other areas or residents are under Project, Earlier work")
else:
    result = chosen_result()
    label = "Made by hand" if result.front.under.by_hand else BEST
    if said := state.pop("toast", None):
        st.toast(said)
    view = View(project, result, [Series(label, result.front.points)], f"{id(project.instance)}_{result.name}")
    header(view)
    left, right = st.columns([9, 11], gap="medium")
    rival = None
    with left:
        titles = ["Trade-off", "Stations", "Gains and losses", *["Districts"] * bool(project.instance.about.districts)]
        front, stations, gains, *districts = st.tabs(titles, key="insight", on_change="rerun")
        if stations.open:
            with stations:
                plan_tables.station_table(space, view)
        elif gains.open:
            with gains:
                if rival := plan_tables.choose_rival(view):
                    plan_tables.against(view, *rival)
        elif districts and districts[0].open:
            with districts[0]:
                plan_tables.district_table(view)
        else:
            with front:
                front_tab(view)
    with right:
        map_pane(view, rival)
