"""A plan against today's stations, and against the quotas."""

import streamlit as st

from fpp_app.views.chosen_plan import look_at
from fpp_app.views.downloads import file_button
from fpp_app.widgets import filling, notice, quiet, safely, sentences
from fpp_app.work import new_results
from fpp_app.work.tab import Tab
from fpp_core.exports.plan_files import changes_csv
from fpp_core.plans.changes import change_line
from fpp_core.plans.proposal import Proposal
from fpp_core.plans.quota_counts import held_in


def busy_offer(tab: Tab, proposal: Proposal) -> None:
    if warning := proposal.busy_warning:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            notice("warning", warning)
            again = safely(lambda: look_at(new_results.solve(tab, again=proposal.result.id, keep_busy=True)))
            st.button("Lock the busy ones, and solve again", on_click=again, disabled=tab.space.busy)


def change_list(tab: Tab, proposal: Proposal) -> None:
    changes = proposal.changes
    if not changes:
        notice("info", "Nothing changes: these are your current stations.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        quiet(f"Against today: {change_line(changes) or 'only cars change'}. Distances are straight lines.")
        file_button("As CSV", proposal, "changes.csv", lambda: changes_csv(changes))
    busy_offer(tab, proposal)
    with filling("list"):
        sentences(change.sentence for change in changes)


def quota_table(tab: Tab, proposal: Proposal) -> None:
    rows = []
    for one in proposal.quotas:
        today = {"Today": held_in(one.quota, proposal.plan.instance, proposal.today.stations)} if proposal.today else {}
        met = "yes" if one.met else "NO"
        rows.append(
            {"Zone": one.quota.name, "Quota": one.quota.rule(one.allowed), "This plan": one.held, **today, "Met": met}
        )
    st.dataframe(rows, height=min(360, 38 + 35 * len(rows)))
    if proposal.quota_cost:
        notice("info", proposal.quota_cost)
    elif proposal.point.allowed:
        price = safely(new_results.price_quotas, tab, proposal.result.id, proposal.point)
        st.button(
            "What do the quotas cost this plan?", on_click=price, disabled=bool(tab.space.job and tab.space.job.running)
        )
