"""Where new stations may stand, and how many a zone must or may hold."""

from functools import partial

import streamlit as st
from shapely.geometry import shape

from fpp_app import shell
from fpp_app.uploads.outlines import outline_import
from fpp_app.uploads.station_lists import station_import
from fpp_app.views import map_contents
from fpp_app.views.citymap import show_map
from fpp_app.views.zone_lists import zone_list
from fpp_app.widgets import drafts, explained, heading, notice, quiet, safely
from fpp_app.work.edits.station_lists import set_sites
from fpp_app.work.edits.zones import ZoneKind, add_zones, draw_zone
from fpp_core.base.wording import count
from fpp_core.exports import palette
from fpp_core.inputs.station_status import as_sites
from fpp_core.inputs.zones import no_go_zones, quota_zones
from fpp_core.model.quotas import Quota
from fpp_core.solvers.contradictions import check_quotas

tab = shell.tab()
project = tab.project
instance, sites = project.instance, project.scenario.sites


def remove_sites() -> None:
    set_sites(tab, None)
    drafts().pop("sites", None)


def no_go_tab() -> None:
    quiet("No new station stands in these. Draw them with the polygon or rectangle tool at the left of the map.")
    zone_list(tab, ZoneKind.NO_GO)
    outline_import("Or upload zones", "no_go", instance, no_go_zones, partial(add_zones, tab, ZoneKind.NO_GO))


def quota_tab() -> None:
    quiet("Draw a zone on the map, then give it a least or a most: a number of stations, or a share such as 20%.")
    zone_list(tab, ZoneKind.QUOTA)
    with st.container(), explained():
        if any(quota.binds for quota in project.scenario.quotas):
            check_quotas(project.scenario.problem(), [])
    about, with_homes = instance.about, set(instance.homes.district.tolist())
    known = [quota.area for quota in project.scenario.quotas]
    if new := [n for n, area in enumerate(about.district_areas) if n in with_homes and area not in known]:
        take = safely(
            lambda: add_zones(
                tab, ZoneKind.QUOTA, [Quota(about.district_areas[n], name=about.districts[n]) for n in new]
            )
        )
        st.button(f"Take the {count(len(new), 'district')}", on_click=take)
    label = "Or upload zones or districts; columns min and max are read"
    outline_import(label, "quotas", instance, quota_zones, partial(add_zones, tab, ZoneKind.QUOTA))


def sites_tab() -> None:
    station_import("The only sites allowed", "sites", instance, partial(set_sites, tab), pinnable=False)
    if sites:
        quiet(f"{count(len(sites.stations), 'site')} read.")
        notice("warning", as_sites(sites).remarks)
    st.button("Allow every street again", on_click=safely(remove_sites), disabled=not sites)


left, right = st.columns([2, 3], gap="medium")
with left:
    heading("Where may cars park?")
    with st.container(), explained():
        allowed, notes, _ = project.scenario.allowed
        places = int(instance.nodes.candidate.sum())
        free = places if allowed is None else len(allowed)
        notice(
            "info" if free else "error",
            f"New stations may stand at {free:,} of {count(places, 'point')} on public streets.",
        )
        notice("warning", notes)
    tabs = st.tabs(["No-go zones", "Quotas", "Allowed sites"], key="rule", on_change="rerun")
    for one, show in zip(tabs, (no_go_tab, quota_tab, sites_tab), strict=True):
        if one.open:
            with one:
                show()
    shell.link("solve", "On to solving")

with right:
    scene = map_contents.add_rules(map_contents.density(instance), project.scenario)
    map_contents.add_zones(
        scene, [q for q in project.scenario.quotas if not q.binds], palette.NEW, "zone without a quota yet", 0.04
    )
    standing = [entry.station for entry in project.scenario.today.entries if entry.node is not None]
    map_contents.add_points(scene, standing, palette.CURRENT, "current station")
    map_contents.add_points(scene, sites.stations if sites else (), palette.EDITED, "allowed site", "square")
    kind = ZoneKind.QUOTA if tabs[1].open else ZoneKind.NO_GO
    show_map(
        instance, scene, "parking_map", 680, lambda event: draw_zone(tab, kind, shape(event["geometry"])), drawing=True
    )
