"""The API's `Problem`, which takes GeoDataFrames where the model's takes node ids and quotas."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fpp_core.base.errors import FppError
from fpp_core.base.frames import Frame, is_frame
from fpp_core.base.notes import Note
from fpp_core.inputs.columns import Columns
from fpp_core.inputs.station_lists import understand
from fpp_core.inputs.station_status import as_sites
from fpp_core.inputs.zones import binding_quotas
from fpp_core.model import problem
from fpp_core.model.allowed_sites import allowed_nodes
from fpp_core.model.instance import Instance
from fpp_core.model.snapping import snapped_list
from fpp_core.model.stations import Station, StationList
from fpp_core.tables.frames import frame_table


def listed_stations(stations: Sequence[Station] | Frame, instance: Instance) -> StationList:
    """Return the stations that a caller gives, as `Station`s or as a frame, with notes on how a frame was read."""
    if is_frame(stations):
        return understand(frame_table(stations, "stations"), Columns(), None, instance.centre)
    if isinstance(stations, str) or not all(isinstance(station, Station) for station in stations):
        raise FppError("The stations are neither Stations nor a GeoDataFrame.", "For a file, use read_stations.")
    return StationList(tuple(stations))


@dataclass(frozen=True, eq=False)
class Problem(problem.Problem):
    """What is asked: how many stations, how far people walk, and where stations must or may stand.

    The stations in `keep` stay open and count toward `stations`. New stations go on `sites` alone. Under the trade-off
    `moves`, up to `most_moves` of `today` may close. Each of the three is node ids or a GeoDataFrame of stations.
    `quotas` is `Quota`s, or a GeoDataFrame of polygons with the columns `min`, `max` or both.
    """

    # What was guessed or left out in reading the frames. A front that is solved for the problem repeats it.
    reading_notes: tuple[Note, ...] = field(default=(), init=False, repr=False)

    def __post_init__(self) -> None:
        notes: list[Note] = []
        for name in ("keep", "today"):
            if is_frame(frame := getattr(self, name)):
                listed = listed_stations(frame, self.instance)
                placement = snapped_list(self.instance, listed, self.reach_m)
                object.__setattr__(self, name, placement.required_nodes())
                notes += [*listed.remarks, *placement.notes]
        if is_frame(self.sites):
            sites = as_sites(listed_stations(self.sites, self.instance))
            allowed = allowed_nodes(self.instance, None, sites.stations)
            object.__setattr__(self, "sites", allowed.nodes)
            notes += [*sites.remarks, *allowed.notes]
        if is_frame(self.quotas):
            table = frame_table(self.quotas, "zones")
            object.__setattr__(self, "quotas", binding_quotas(table, None, self.instance.centre))
            notes += table.notes
        object.__setattr__(self, "reading_notes", tuple(notes))
        super().__post_init__()
