"""The job that builds an area, and the uploaded map that it may build from."""

import json
from contextlib import suppress
from pathlib import Path

from shapely import box, total_bounds

from fpp_app.work.job import Job
from fpp_app.work.tab import Tab
from fpp_core.base import limits
from fpp_core.base.disk import move_into_place, read_file, write_file, write_files, writing
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape
from fpp_core.base.json_text import to_json
from fpp_core.base.progress import Watch
from fpp_core.inputs.graphs import is_graphml
from fpp_core.inputs.map_sources import build_area
from fpp_core.maps.assembly import DEFAULT_MAX_WALK_M
from fpp_core.maps.downloads.choosing import MapOffer
from fpp_core.maps.features import Features
from fpp_core.maps.map_files import WORLD, Box, open_osm
from fpp_core.projects.new_area import in_new_area
from fpp_core.storage.buildings import buildings_file, parse_buildings


def map_file(tab: Tab) -> Path:
    """Return where the workspace keeps its uploaded map, whatever that file's format."""
    return tab.space.folder / "map.osm"


def take_map(tab: Tab, content: bytes, name: str) -> Box | None:
    """Keep an upload in place of the earlier one, if it is a map. Return the extent that it states."""
    with tab.live():
        tab.space.require_idle()
        arrival = tab.space.private_folder() / "arriving.osm"
        write_file(arrival, content)
        with writing(arrival):
            try:
                extent = open_osm(arrival).box
                write_files(_description(tab, name.partition(".osm")[0].removesuffix(".pbf"), extent))
                move_into_place(arrival, map_file(tab))
            finally:
                arrival.unlink(missing_ok=True)
            _buildings_file(tab).unlink(missing_ok=True)
    return extent


def take_graph(tab: Tab, content: bytes, name: str, buildings: Features) -> Box:
    """Keep GraphML and its buildings in place of the earlier map. Return the extent of the buildings."""
    extent: Box = tuple(total_bounds(buildings.shape).tolist())
    with tab.live():
        tab.space.require_idle()
        tab.space.private_folder()
        files = {_buildings_file(tab): buildings_file(buildings), map_file(tab): content}
        write_files(files | _description(tab, name.partition(".graphml")[0], extent))
    return extent


def _buildings_file(tab: Tab) -> Path:
    return map_file(tab).with_suffix(".buildings")


def _description(tab: Tab, label: str, extent: Box | None) -> dict[Path, bytes]:
    """Return the small files beside a map that tell its name and where it lies."""
    return {
        map_file(tab).with_suffix(".txt"): label.encode(errors="replace"),
        map_file(tab).with_suffix(".box"): to_json(extent or WORLD),
    }


def map_may_hold(tab: Tab, area: Shape) -> bool:
    """Tell whether there is an uploaded map, and it does not say that it lies elsewhere."""
    with suppress(FppError, ValueError):
        return bool(box(*json.loads(read_file(map_file(tab).with_suffix(".box")))).intersects(area))
    return map_file(tab).exists()


def build_from_map(tab: Tab, area: Shape, name: str = "") -> None:
    """Start building an area from the uploaded map, or all of it where `area` is None.

    Without a `name`, it takes that of the map's file.
    """
    name = name or read_file(map_file(tab).with_suffix(".txt")).decode()
    build(tab, file=map_file(tab), name=name, area=area)


def build(
    tab: Tab, *, file: Path | None = None, name: str = "", area: Shape = None, offer: MapOffer | None = None
) -> None:
    """Start the job that builds an area and moves the project into it.

    Without a `file`, the map is downloaded. `offer` spares that download the look for a regional file.
    """
    space = tab.space

    def work(job: Job) -> None:
        watch = Watch(job.monitor)
        max_walk = min(10_000, max(DEFAULT_MAX_WALK_M, space.project.scenario.settings.walk_m))
        buildings = None
        if file and is_graphml(file):
            buildings = parse_buildings(read_file(_buildings_file(tab), limits.MAP_FILE))
        homes = build_area(file, buildings, area, name, max_walk, watch, offer=offer)
        watch.report(0.95, "Saving")
        with space.lock:
            project, job.notes = in_new_area(space.project, homes)
            space.open(project)

    with tab.live():
        space.start(Job("Building the area", work))
