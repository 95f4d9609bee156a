"""No-go zones and quotas as lists, in which each can be named, changed and removed."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fpp_app.widgets import bound, drafts, quiet, safely
from fpp_app.work.edits.zones import ZoneKind, change_zone, remove_zone, remove_zones
from fpp_app.work.tab import Tab
from fpp_core.base.errors import FppError
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.quotas import Quota
from fpp_core.plans.quota_counts import held_in

ROWS_SHOWN = 4  # without scrolling


def zone_list(tab: Tab, kind: ZoneKind) -> None:
    zones = kind.zones_in(tab.project.scenario)
    if not zones:
        return
    with st.container(height=250 if len(zones) > ROWS_SHOWN else "content", border=False, gap="xsmall"):
        for number, zone in enumerate(zones):
            with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
                looks: dict[str, Any] = {"label_visibility": "collapsed" if number else "visible"}
                bound(
                    st.text_input, "Name", zone.name, partial(_rename, tab, zone), key=f"{kind.value}_{number}", **looks
                )
                if isinstance(zone, Quota):
                    _sides(tab, zone, number, looks)
                st.button("Remove", key=f"{kind.value}_remove_{number}", on_click=safely(remove_zone, tab, zone))
    if len(zones) > 1:
        with st.container(horizontal=True):
            if kind is ZoneKind.QUOTA:
                _for_all(tab)
            st.button("Clear the list", key=f"{kind.value}_clear", on_click=safely(_clear, tab, kind))


def _sides(tab: Tab, quota: Quota, number: int, looks: dict[str, Any]) -> None:
    for side, label in (("min", "At least"), ("max", "At most")):
        given, save = getattr(quota, side), partial(_set_side, tab, quota, side)
        text = "" if given is None else str(given)
        bound(st.text_input, label, text, save, key=f"{side}_{number}", width=76, placeholder="any", **looks)
    if today := tab.project.scenario.today.nodes:
        inside = held_in(quota, tab.project.instance, today)
        held = f"{inside}: unmet" if not quota.met_by(inside, len(today)) else str(inside)
        st.text_input("Today", held, key=f"today_{number}_{held}", disabled=True, width=88, **looks)


def _rename(tab: Tab, zone: Zone | Quota, name: str) -> None:
    if not name.strip():
        raise FppError("A zone needs a name. Type one.")
    change_zone(tab, zone, name=name.strip())


def _set_side(tab: Tab, quota: Quota, side: str, text: str) -> None:
    change_zone(tab, quota, **{side: text})


def _clear(tab: Tab, kind: ZoneKind) -> None:
    remove_zones(tab, kind)
    drafts().pop(kind.value, None)


def _for_all(tab: Tab) -> None:
    def apply() -> None:
        sides = {side: st.session_state[f"all_{side}"] for side in ("min", "max")}
        tab.change_scenario(lambda now: replace(now, quotas=tuple(replace(quota, **sides) for quota in now.quotas)))

    with st.popover("Give all the same"), st.form("all_quotas", border=False):
        quiet("This replaces the quota of every zone.")
        st.text_input("Each at least", key="all_min", placeholder="any")
        st.text_input("Each at most", key="all_max", placeholder="any")
        st.form_submit_button("Apply to all", on_click=safely(apply))
