"""The command `fpp stations`, and the reading of a list that other commands share."""

import sys
from argparse import Namespace
from dataclasses import fields

from fpp_core.cli.terminal import tell
from fpp_core.inputs.columns import Columns
from fpp_core.inputs.crs import LatLon
from fpp_core.inputs.crs_offers import offers_for
from fpp_core.inputs.station_lists import understand
from fpp_core.model.instance import Instance
from fpp_core.model.stations import StationList
from fpp_core.tables.formats import table_at
from fpp_core.tables.safe_csv import to_csv


def run(given: Namespace) -> None:
    """Print the stations of a list as CSV, and the notes on how it was read."""
    listed = _read(given.file, given, given.near)
    tell(listed.remarks)
    sys.stdout.flush()
    rows = [(station.name, round(station.lat, 8), round(station.lon, 8)) for station in listed.stations]
    sys.stdout.buffer.write(to_csv(("name", "lat", "lon"), rows).encode(errors="replace"))
    sys.stdout.flush()


def station_list(path: str, given: Namespace, instance: Instance) -> StationList:
    """Read a list as the flags say. The instance helps to tell its coordinate system and the order of its axes."""
    with offers_for(instance):
        return _read(path, given, instance.centre)


def _read(path: str, given: Namespace, near: LatLon | None) -> StationList:
    columns = Columns(**{role.name: getattr(given, f"{role.name}_column") for role in fields(Columns)})
    listed = understand(table_at(path, given.layer, given.encoding), columns, given.crs, near)
    return listed.only_open() if given.only_open else listed
