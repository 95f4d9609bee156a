"""The buttons that take a plan away. Each file is made only when it is asked for."""

import streamlit as st

from fpp_app.views.chosen_plan import View
from fpp_core.exports import plan_files
from fpp_core.exports.report import report_html


def findings(view: View) -> list[str]:
    """What matching found, while the current stations are still the ones that were matched."""
    matches = view.result.matches
    return matches.sentences() if matches and matches.manual.stations == view.current.nodes else []


def download_buttons(view: View) -> None:
    plan, users_a_car = view.plan, view.project.work.settings.users_a_car
    front, current, found = view.result.front, view.current.nodes, findings(view)
    geojson = "application/geo+json"
    st.download_button(
        "GeoJSON",
        lambda: plan_files.stations_geojson(plan, users_a_car),
        "stations.geojson",
        geojson,
        on_click="ignore",
        type="primary",
        icon=":material/download:",
        help="This plan's stations, each with its users and walks",
    )
    with st.popover("More files"):
        for label, make, name, kind in (
            (
                "Report to print (HTML)",
                lambda: report_html(plan, front, current, users_a_car, found),
                "report.html",
                "text/html",
            ),
            ("Stations (CSV)", lambda: plan_files.stations_csv(plan, users_a_car), "stations.csv", "text/csv"),
            ("Coverage of homes (GeoJSON)", lambda: plan_files.coverage_geojson(plan), "coverage.geojson", geojson),
        ):
            st.download_button(label, make, name, kind, on_click="ignore", width="stretch")
