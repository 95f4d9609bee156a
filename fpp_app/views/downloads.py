"""The buttons that take a plan away. Each file is made only when it is asked for."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from fpp_app.widgets import bound
from fpp_app.work.tab import Tab
from fpp_core.exports import plan_files
from fpp_core.exports.report import report_html
from fpp_core.exports.workbook import workbook
from fpp_core.plans.proposal import Proposal
from fpp_core.plans.result import LONGEST_REMARKS, LONGEST_TITLE

KINDS = {
    "html": "text/html",
    "geojson": "application/geo+json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def file_button(label: str, proposal: Proposal, ending: str, make: Callable[[], bytes], **looks: Any) -> None:
    """The file is named after the result, in letters that every system allows."""
    name = re.sub(r"\W+", "-", proposal.result.name).strip("-")[:80] or "plan"
    st.download_button(label, make, f"{name}-{ending}", KINDS[ending.rpartition(".")[2]], on_click="ignore", **looks)


def download_buttons(tab: Tab, proposal: Proposal) -> None:
    plan, result, users_a_car = proposal.plan, proposal.result, proposal.now.work.settings.users_a_car

    def with_texts() -> Proposal:
        """A title that was typed just before the click is not in the run that drew the button."""
        live = next((one for one in tab.space.project.work.results if one.id == result.id), result)
        return replace(proposal, result=replace(result, title=live.title, remarks=live.remarks))

    def stations() -> bytes:
        return plan_files.stations_geojson(plan, users_a_car, proposal.cars, proposal.outdated.sentences)

    icon, meaning = ":material/download:", "To hand over: open it in a browser, and print it or save it as a PDF"
    file_button(
        "Report", proposal, "report.html", lambda: report_html(with_texts()), type="primary", icon=icon, help=meaning
    )
    if result in tab.project.work.results:
        with st.popover("Title, notes"):
            looks = {
                "max_chars": LONGEST_TITLE,
                "placeholder": f"Station plan for {plan.instance.about.name}",
                "width": 420,
            }
            bound(
                st.text_input,
                "Title of the report",
                result.title,
                lambda text: tab.set_texts(result.id, title=text),
                **looks,
            )
            looks = {"max_chars": LONGEST_REMARKS, "placeholder": "Shown on the first page", "width": 420}
            bound(
                st.text_area, "Your notes", result.remarks, lambda text: tab.set_texts(result.id, remarks=text), **looks
            )
    file_button("GeoJSON", proposal, "stations.geojson", stations, icon=icon, help="This plan's stations, for a GIS")
    with st.popover("More files"):
        for label, ending, make in (
            ("All tables (Excel)", "tables.xlsx", lambda: workbook(with_texts())),
            ("Stations (CSV)", "stations.csv", lambda: plan_files.stations_csv(plan, users_a_car, proposal.cars)),
            ("Coverage of homes (GeoJSON)", "coverage.geojson", lambda: plan_files.coverage_geojson(plan)),
        ):
            file_button(label, proposal, ending, make, width="stretch")
