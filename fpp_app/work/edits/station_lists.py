"""Edits of the lists of today's stations and of the allowed sites."""

from dataclasses import replace

from fpp_app.work.tab import Tab
from fpp_core.model.stations import Station, StationList
from fpp_core.projects import new_list


def set_current(tab: Tab, listed: StationList | None) -> None:
    """Replace the list of today's stations. None removes it."""
    tab.change_as_seen(
        lambda project: new_list.with_current(project, listed),
        part=lambda scenario: scenario.current,
        if_changed="The list of stations has been changed",
    )


def pin_skipped_row(tab: Tab, row: int, lat: float, lon: float) -> None:
    """Make a station of a row that could not be read. `row` is its position among the list's skipped rows."""
    listed = tab.project.scenario.current
    assert listed
    station = Station(listed.skipped[row].name, lat, lon)
    still_skipped = listed.skipped[:row] + listed.skipped[row + 1 :]
    set_current(tab, replace(listed, stations=(*listed.stations, station), skipped=still_skipped))


def set_sites(tab: Tab, listed: StationList | None) -> None:
    """Replace the list of offered bays. None removes it."""
    tab.change_as_seen(
        lambda project: project.updated(sites=listed),
        part=lambda scenario: scenario.sites,
        if_changed="The list of sites has been changed",
    )
