"""The buttons that take a plan away. Each file is made only when it is asked for."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st

from fpp_app.widgets import explained
from fpp_app.work.edits.results import set_texts
from fpp_app.work.tab import Tab
from fpp_core.exports import plan_files
from fpp_core.exports.report import report_html
from fpp_core.exports.workbook import workbook
from fpp_core.projects.result import EDITED, LONGEST_REMARKS, LONGEST_TITLE
from fpp_core.selections.selection import Selection

KINDS = {
    "html": "text/html",
    "geojson": "application/geo+json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def file_button(label: str, selection: Selection, ending: str, make: Callable[[], bytes], **looks: Any) -> None:
    """The file is named after the result, in letters that every system allows."""
    name = re.sub(r"\W+", "-", selection.result.name).strip("-")[:80] or "plan"
    name += "-adjusted" * (selection.pick.series == EDITED)
    st.download_button(label, make, f"{name}-{ending}", KINDS[ending.rpartition(".")[2]], on_click="ignore", **looks)


# A dialogue, as a click on Report straight after typing would race with the saving of the text.
@st.dialog("The report's first page", dismissible=False)
def _texts(tab: Tab, selection: Selection) -> None:
    result, usual = selection.result, f"Station plan for {selection.plan.instance.about.name}"
    with st.form("texts", border=False):
        title = st.text_input("Title of the report", result.title, max_chars=LONGEST_TITLE, placeholder=usual)
        remarks = st.text_area("Your notes", result.remarks, max_chars=LONGEST_REMARKS)
        with st.container(horizontal=True):
            save, discard = st.form_submit_button("Save", type="primary"), st.form_submit_button("Discard")
    if save:
        with explained():
            set_texts(tab, result.id, title=title, remarks=remarks)
            st.rerun()
    elif discard:
        st.rerun()


def download_buttons(tab: Tab, selection: Selection, with_texts: bool) -> None:
    """A page that redraws by itself would close the dialogue for the texts."""
    plan, result, users_a_car = selection.plan, selection.result, selection.project.scenario.settings.users_a_car

    def stations() -> bytes:
        return plan_files.stations_geojson(plan, users_a_car, selection.cars.planned, selection.outdated.sentences)

    icon, meaning = ":material/download:", "To hand over: open it in a browser, and print it or save it as a PDF"
    file_button(
        "Report", selection, "report.html", lambda: report_html(selection), type="primary", icon=icon, help=meaning
    )
    if with_texts and result in tab.project.results and st.button("Title, notes"):
        _texts(tab, selection)
    file_button("GeoJSON", selection, "stations.geojson", stations, icon=icon, help="This plan's stations, for a GIS")
    with st.popover("More files"):
        for label, ending, make in (
            ("All tables (Excel)", "tables.xlsx", lambda: workbook(selection)),
            (
                "Stations (CSV)",
                "stations.csv",
                lambda: plan_files.stations_csv(plan, users_a_car, selection.cars.planned),
            ),
            ("Coverage of homes (GeoJSON)", "coverage.geojson", lambda: plan_files.coverage_geojson(plan)),
        ):
            file_button(label, selection, ending, make, width="stretch")
