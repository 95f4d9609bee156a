"""The buttons that take a plan away. Each file is made only when it is asked for."""

import streamlit as st

from fpp_core.exports import plan_files
from fpp_core.exports.report import report_html
from fpp_core.plans.proposal import Proposal


def download_buttons(proposal: Proposal) -> None:
    plan, users_a_car = proposal.plan, proposal.now.work.settings.users_a_car
    geojson = "application/geo+json"
    st.download_button(
        "GeoJSON",
        lambda: plan_files.stations_geojson(plan, users_a_car, proposal.cars, proposal.outdated.sentences),
        "stations.geojson",
        geojson,
        on_click="ignore",
        type="primary",
        icon=":material/download:",
        help="This plan's stations, each with its users and walks",
    )
    with st.popover("More files"):
        for label, make, name, kind in (
            ("Report to print (HTML)", lambda: report_html(proposal), "report.html", "text/html"),
            (
                "Stations (CSV)",
                lambda: plan_files.stations_csv(plan, users_a_car, proposal.cars),
                "stations.csv",
                "text/csv",
            ),
            ("Coverage of homes (GeoJSON)", lambda: plan_files.coverage_geojson(plan), "coverage.geojson", geojson),
        ):
            st.download_button(label, make, name, kind, on_click="ignore", width="stretch")
