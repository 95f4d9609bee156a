"""Where new stations may stand, and how many a zone must or may hold."""

from functools import partial

import streamlit as st
from shapely.geometry import shape

from fpp_app import shell
from fpp_app.uploads.outlines import outline_import
from fpp_app.uploads.station_lists import station_import
from fpp_app.views import map_contents
from fpp_app.views.citymap import Event, show_map
from fpp_app.views.zone_lists import zone_list
from fpp_app.widgets import Tone, drafts, explained, heading, notice, notices, quiet, safely
from fpp_app.work.edits.station_lists import set_sites
from fpp_app.work.edits.zones import ZoneKind, add_zones, draw_zone
from fpp_core.base.wording import count
from fpp_core.exports import palette
from fpp_core.inputs.station_status import as_sites
from fpp_core.inputs.zones import no_go_zones, quota_zones
from fpp_core.model.quotas import Quota
from fpp_core.solvers.contradictions import check_quotas

tab = shell.tab()
scenario = tab.project.scenario
instance = scenario.instance


def free_places() -> None:
    """Say at how many points the zones and the sites still allow a new station."""
    allowed = scenario.allowed
    places = int(instance.nodes.candidate.sum())
    free = places if allowed.nodes is None else len(allowed.nodes)
    tone: Tone = "info" if free else "error"
    notice(tone, f"New stations may stand at {free:,} of {count(places, 'point')} on public streets.")
    notices(*allowed.notes)


def no_go_tab() -> None:
    quiet("No new station stands in these. Draw them with the polygon or rectangle tool at the left of the map.")
    zone_list(tab, ZoneKind.NO_GO)
    add = partial(add_zones, tab, ZoneKind.NO_GO)
    outline_import("Or upload zones", ZoneKind.NO_GO.value, instance, no_go_zones, add)


def districts_without_quota() -> list[Quota]:
    """Return a zone for each district of the census that has homes, and is not in the list of quotas yet."""
    about, with_homes = instance.about, set(instance.homes.district.tolist())
    known = [quota.area for quota in scenario.quotas]
    return [
        Quota(area, name=about.districts[number])
        for number, area in enumerate(about.district_areas)
        if number in with_homes and area not in known
    ]


def quota_tab() -> None:
    quiet("Draw a zone on the map, then give it a least or a most: a number of stations, or a share such as 20%.")
    zone_list(tab, ZoneKind.QUOTA)
    with st.container(), explained():
        if any(quota.binds for quota in scenario.quotas):
            check_quotas(scenario.problem(), [])
    add = partial(add_zones, tab, ZoneKind.QUOTA)
    if districts := districts_without_quota():
        st.button(f"Take the {count(len(districts), 'district')}", on_click=safely(add, districts))
    label = "Or upload zones or districts; columns min and max are read"
    outline_import(label, ZoneKind.QUOTA.value, instance, quota_zones, add)


def remove_sites() -> None:
    set_sites(tab, None)
    drafts().pop("sites", None)


def sites_tab() -> None:
    station_import("The only sites allowed", "sites", instance, partial(set_sites, tab), pinnable=False)
    if scenario.sites:
        quiet(f"{count(len(scenario.sites.stations), 'site')} read.")
        notices(*as_sites(scenario.sites).remarks)
    st.button("Allow every street again", on_click=safely(remove_sites), disabled=not scenario.sites)


def zone_map(drawn_as: ZoneKind) -> None:
    """Show the zones, the sites and today's stations. What the planner draws becomes a zone of the given kind."""

    def add_drawing(event: Event) -> None:
        draw_zone(tab, drawn_as, shape(event["geometry"]))

    scene = map_contents.density(instance)
    map_contents.add_rules(scene, scenario)
    unbound = [quota for quota in scenario.quotas if not quota.binds]
    map_contents.add_zones(scene, unbound, palette.NEW, "zone without a quota yet", fill=0.04)
    standing = [entry.station for entry in scenario.today.entries if entry.node is not None]
    map_contents.add_points(scene, standing, palette.CURRENT, "current station")
    if scenario.sites:
        map_contents.add_points(scene, scenario.sites.stations, palette.EDITED, "allowed site", shape="square")
    show_map(instance, scene, key="parking_map", height=680, on_event=add_drawing, drawing=True)


left, right = st.columns([2, 3], gap="medium")
with left:
    heading("Where may cars park?")
    with st.container(), explained():
        free_places()
    no_go, quotas, sites = st.tabs(["No-go zones", "Quotas", "Allowed sites"], key="rule", on_change="rerun")
    for pane, show in ((no_go, no_go_tab), (quotas, quota_tab), (sites, sites_tab)):
        if pane.open:
            with pane:
                show()
    shell.link("solve", "On to solving")
with right:
    zone_map(drawn_as=ZoneKind.QUOTA if quotas.open else ZoneKind.NO_GO)
