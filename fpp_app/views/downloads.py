"""The buttons that take a plan away. Each file is made only when it is asked for."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import streamlit as st

from fpp_app.views.report_texts import texts_button
from fpp_app.work.tab import Tab
from fpp_core.exports import plan_files
from fpp_core.exports.report import report_html
from fpp_core.exports.workbook import workbook
from fpp_core.projects.result import EDITED
from fpp_core.selections.selection import Selection

ICON = ":material/download:"
MEDIA_TYPES = {
    ".html": "text/html",
    ".geojson": "application/geo+json",
    ".csv": "text/csv",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def file_button(label: str, selection: Selection, ending: str, make: Callable[[], bytes], **options: Any) -> None:
    """Show a button that downloads what `make` returns.

    The file is named after the result, in letters that every system allows, with an `ending` such as "report.html".
    """
    name = re.sub(r"\W+", "-", selection.result.name).strip("-")[:80] or "plan"
    if selection.pick.series == EDITED:
        name += "-adjusted"
    media_type = MEDIA_TYPES[PurePath(ending).suffix]
    st.download_button(label, make, file_name=f"{name}-{ending}", mime=media_type, on_click="ignore", **options)


def download_buttons(tab: Tab, selection: Selection, with_texts: bool) -> None:
    """Show the buttons for the report and the other files.

    `with_texts` adds the button for the report's title. Leave it out on a page that redraws by itself, as that would
    close its dialogue.
    """
    plan, settings = selection.plan, selection.project.scenario.settings

    def geojson() -> bytes:
        cars, warnings = selection.cars.planned, selection.outdated.sentences
        return plan_files.stations_geojson(plan, settings.users_a_car, cars, warnings)

    def csv() -> bytes:
        return plan_files.stations_csv(plan, settings.users_a_car, selection.cars.planned)

    def coverage() -> bytes:
        return plan_files.coverage_geojson(plan)

    file_button(
        "Report",
        selection,
        "report.html",
        lambda: report_html(selection),
        type="primary",
        icon=ICON,
        help="To hand over: open it in a browser, and print it or save it as a PDF",
    )
    if with_texts:
        texts_button(tab, selection.result)
    file_button("GeoJSON", selection, "stations.geojson", geojson, icon=ICON, help="This plan's stations, for a GIS")
    with st.popover("More files"):
        file_button("All tables (Excel)", selection, "tables.xlsx", lambda: workbook(selection), width="stretch")
        file_button("Stations (CSV)", selection, "stations.csv", csv, width="stretch")
        file_button("Coverage of homes (GeoJSON)", selection, "coverage.geojson", coverage, width="stretch")
