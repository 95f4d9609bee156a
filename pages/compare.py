"""Step 4: the front beside the map."""

from functools import partial

import streamlit as st

from fpp_app import shell
from fpp_app.views import change_lists, hand_edits, map_contents, plan_tables
from fpp_app.views.all_results import all_results
from fpp_app.views.cars import cars_tab
from fpp_app.views.chosen_plan import View, look_at, view_of_result
from fpp_app.views.citymap import show_map
from fpp_app.views.downloads import download_buttons
from fpp_app.widgets import bound, heading, notice, quiet, safely
from fpp_app.work import new_results
from fpp_app.work.edits.results import choose_result, compare_with_today, open_match
from fpp_app.work.job import Job
from fpp_core.base.wording import proof
from fpp_core.exports import palette
from fpp_core.model.front import Point
from fpp_core.model.problem import TRADEOFFS
from fpp_core.model.snapping import stations_on
from fpp_core.plans.changes import change_line
from fpp_core.plans.plan import Plan
from fpp_core.plans.summary import headline, walk_line
from fpp_core.projects.result import EDITED, TODAY
from fpp_core.selections import findings
from fpp_core.selections.outdated import marked_name
from fpp_core.selections.selection import Selection
from fpp_core.solvers.matching import Matches

tab = shell.tab()
space = tab.space
project, state = tab.project, st.session_state
solving = space.job if space.job and space.job.running and space.job.solving else None


@st.fragment(run_every=0.5)
def follow(job: Job, versions: int) -> None:
    if job.versions != versions:
        st.rerun()
    if not versions:
        heading(f"{job.message}." if job.queued else "Looking for the best stations…")


def turn_to(result_id: str) -> None:
    choose_result(tab, result_id)
    look_at(result_id)


def header(selection: Selection) -> None:
    words, files = st.columns([3, 2])
    with words:
        current = selection.result.scenario.current
        details = [
            change_line(selection.changes) if selection.plan.kept else "",
            walk_line(selection.plan),
            proof(findings.proved_gap(selection)),
        ]
        details += ["still improving"] if solving and solving.result_id == selection.result.id else []
        details += ["today's stations are made up"] if current and current.made_up else []
        heading(headline(selection.plan, selection.today), " · ".join(filter(None, details)))
    with files, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall", key="files"):
        download_buttons(tab, selection, with_texts=not solving)


def result_list(selection: Selection, roomy: bool) -> None:
    names = {result.id: marked_name(project.scenario, result) for result in project.results}
    looks = {"options": list(names), "format_func": names.get, "label_visibility": "collapsed"}
    bound(st.selectbox, "Result", selection.result.id, turn_to, key=f"result_{hash(tuple(names.values()))}", **looks)
    if roomy and st.button("All results"):
        all_results(selection, lambda result_id: safely(turn_to, result_id)())


def match_links(selection: Selection, matches: Matches) -> None:
    def show_match(point: Point, name: str) -> None:
        look_at(open_match(tab, selection.result.id, point, name))

    quiet(matches.sentences()[0])
    with st.container(gap=None):
        for sentence, point in matches.better():
            name = f"{sentence.partition(':')[0]} than today"
            st.button(
                sentence, type="tertiary", icon=":material/arrow_forward:", on_click=safely(show_match, point, name)
            )


def outdated_mark(selection: Selection) -> None:
    if broken := findings.broken_quotas(selection):
        notice("error", "This plan breaks a quota. " + " ".join(one.breach for one in broken[:3]))
    outdated, result_id = selection.outdated, selection.result.id
    if not outdated.sentences:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        notice("warning", outdated.sentences)
        if outdated.stations and not outdated.rests_on_today:
            st.button("Compare with the new list", on_click=safely(compare_with_today, tab, result_id))
        again = safely(lambda: look_at(new_results.solve_again(tab, result_id)))
        st.button("Solve again", type="primary", on_click=again, disabled=space.busy)


def front_tab(view: View) -> None:
    selection, front = view.selection, view.selection.result.front
    unproved = not front.under.by_hand and not all(proof(point.gap) for point in front.points)
    quiet(TRADEOFFS[selection.result.tradeoff] + " Click a point." + " Hollow ones have no guarantee." * unproved)
    view.show_front()
    change_lists.busy_offer(tab, selection)
    notice("warning", selection.result.front.notes)
    if cost := findings.quota_cost(selection):
        notice("info", cost.sentence())
    if matches := findings.valid_matches(selection):
        match_links(selection, matches)
    elif not selection.today:
        shell.link("stations", "Add your current stations to see the gain")
    elif selection.outdated.proofs_hold and not (space.job and space.job.running):
        st.button(
            "Could fewer stations or a shorter walk match today's?",
            on_click=safely(new_results.match_current, tab, selection.result.id),
        )


def map_pane(selection: Selection, rival: tuple[str, Plan] | None, listing_changes: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        adjusting = st.toggle("Adjust by hand")
        if editing := adjusting or selection.pick.series == EDITED:
            hand_edits.toolbar(tab, selection)
        result_list(selection, roomy=not (editing or solving))
    found = hand_edits.fallback_card(tab, selection)
    plan, under = selection.plan, selection.result.front.under
    if rival:
        scene = map_contents.changes(plan, rival[1], under.radius_m)
        theirs = {row.node: row.name for row in rival[1].rows if row.node not in plan.stations}
        map_contents.add_points(
            scene, stations_on(project.instance, theirs), palette.CURRENT, "station of the other plan"
        )
    else:
        scene = map_contents.coverage(plan, under.reach_m, under.radius_m, current=selection.pick.series == TODAY)
        if listing_changes or under.today or under.keep:  # from scratch, arrows for all stations would hide the map
            map_contents.add_changes(scene, selection.changes)
        else:
            map_contents.add_points(scene, findings.closed_today(selection), palette.CURRENT, "current station")
    areas_then = [zone.area for zone in selection.result.scenario.no_go]
    new_zones = [zone for zone in project.scenario.no_go if zone.area not in areas_then]
    map_contents.add_zones(scene, new_zones, map_contents.CHANGED, "new no-go zone", 0.15)
    map_contents.add_rules(scene, selection.result.scenario)
    map_contents.add_fallbacks(scene, found)
    scene.picking, scene.turn = adjusting, state.get("map_turn", 0)
    scene.focus = str(hand_edits.focused(selection) or "")
    if adjusting:
        scene.legend.append(("", ("", ""), "Click to add a station; drag to move one. Or Tab, arrow keys, Enter."))
    show_map(plan.instance, scene, "plan_map", 525, partial(hand_edits.on_map_event, tab, selection))


if solving and not tab.versions:
    follow(solving, 0)
elif not project.results:
    heading("There is no plan for this area yet.")
    shell.link("solve", "Choose the number of stations, and solve")
    if space.shelf.entries():
        shell.link("project", "Results for other areas are under Project, Earlier work")
else:
    view = view_of_result(tab)
    selection = view.selection
    header(selection)
    with st.container(key="outdated"):
        outdated_mark(selection)
    left, right = st.columns([9, 11], gap="medium")
    rival = None
    with left:
        offered = {
            "Trade-off": True,
            "Changes": selection.today,
            "Stations": True,
            "Cars": True,
            "Gains and losses": True,
            "Quotas": selection.quotas,
            "Demand": findings.layer_shares(selection),
            "Districts": selection.plan.instance.about.districts,
        }
        titles = [title for title, applies in offered.items() if applies]
        panes = st.tabs(titles, key="insight", on_change="rerun")
        title, pane = next((both for both in zip(titles, panes, strict=True) if both[1].open), (titles[0], panes[0]))
        with pane:
            match title:
                case "Changes":
                    change_lists.change_list(tab, selection)
                case "Stations":
                    plan_tables.station_table(selection)
                case "Cars":
                    cars_tab(tab, selection)
                case "Gains and losses":
                    if rival := plan_tables.choose_rival(selection):
                        plan_tables.against(selection, *rival)
                case "Quotas":
                    change_lists.quota_table(tab, selection)
                case "Demand":
                    plan_tables.layer_table(selection)
                case "Districts":
                    plan_tables.district_table(selection)
                case _:
                    front_tab(view)
    with right, st.container(key="map_pane"):
        map_pane(selection, rival, title == "Changes")
if solving and tab.versions:
    follow(solving, tab.versions)
