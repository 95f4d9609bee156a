"""No-go zones, allowed areas and quotas as lists, in which each can be named, changed and removed."""

from functools import partial
from typing import Literal

import streamlit as st

from fpp_app.widgets import bound, drafts, quiet, safely
from fpp_app.work.edits.zones import AnyZone, ZoneKind, change_zone, remove_zone, remove_zones, set_all_quotas
from fpp_app.work.tab import Tab
from fpp_core.base.errors import FppError
from fpp_core.model.quotas import Quota
from fpp_core.plans.quota_counts import held_in

ROWS_SHOWN = 4  # without scrolling


def zone_list(tab: Tab, kind: ZoneKind) -> None:
    """Show a row for each zone of one kind, and below several of them the buttons that act on all."""
    zones = kind.zones_in(tab.project.scenario)
    if not zones:
        return
    with st.container(height=250 if len(zones) > ROWS_SHOWN else "content", border=False, gap="xsmall"):
        for number, zone in enumerate(zones):
            with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
                key, rename = f"{kind.value}_{number}", partial(_rename, tab, kind, zone)
                bound(st.text_input, "Name", zone.name, rename, key=key, label_visibility=_labels_of_row(number))
                if isinstance(zone, Quota):
                    _quota_inputs(tab, zone, number)
                st.button("Remove", key=f"{kind.value}_remove_{number}", on_click=safely(remove_zone, tab, kind, zone))
    if len(zones) > 1:
        with st.container(horizontal=True):
            if kind is ZoneKind.QUOTA:
                _same_quota_for_all(tab)
            st.button("Clear the list", key=f"{kind.value}_clear", on_click=safely(_clear, tab, kind))


def _labels_of_row(number: int) -> Literal["visible", "collapsed"]:
    """Return whether a row's inputs show their labels. Those of the first row serve as the list's header."""
    return "visible" if number == 0 else "collapsed"


def _quota_inputs(tab: Tab, quota: Quota, number: int) -> None:
    """Show a quota's least and most, and how many of today's stations its zone holds."""
    labels = _labels_of_row(number)
    for side, label, given in (("min", "At least", quota.min), ("max", "At most", quota.max)):
        bound(
            st.text_input,
            label,
            "" if given is None else str(given),
            partial(_set_side, tab, quota, side),
            key=f"{side}_{number}",
            width=76,
            placeholder="any",
            label_visibility=labels,
        )
    scenario = tab.project.scenario
    if today := scenario.today.nodes:
        held = held_in(quota, scenario.instance, today)
        text = str(held) if quota.met_by(held, len(today)) else f"{held}: unmet"
        st.text_input("Today", text, key=f"today_{number}_{text}", disabled=True, width=88, label_visibility=labels)


def _rename(tab: Tab, kind: ZoneKind, zone: AnyZone, name: str) -> None:
    if not name.strip():
        raise FppError("A zone needs a name.", "Type one.")
    change_zone(tab, kind, zone, name=name.strip())


def _set_side(tab: Tab, quota: Quota, side: str, text: str) -> None:
    change_zone(tab, ZoneKind.QUOTA, quota, **{side: text})


def _clear(tab: Tab, kind: ZoneKind) -> None:
    remove_zones(tab, kind)
    drafts().pop(kind.value, None)  # the upload that they may have come from


def _same_quota_for_all(tab: Tab) -> None:
    def apply() -> None:
        set_all_quotas(tab, least=st.session_state["all_min"], most=st.session_state["all_max"])

    with st.popover("Give all the same"), st.form("all_quotas", border=False):
        quiet("This replaces the quota of every zone.")
        st.text_input("Each at least", key="all_min", placeholder="any")
        st.text_input("Each at most", key="all_max", placeholder="any")
        st.form_submit_button("Apply to all", on_click=safely(apply))
