"""From a map file to an instance. Downloads become map files, so both pass through the same rules."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import shapely

from fpp_core.base import limits
from fpp_core.base.child import run_in_child
from fpp_core.base.disk import reading
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, check_size, inside, make_area, square_km, widened
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count
from fpp_core.maps.addresses import with_addresses
from fpp_core.maps.buildings import measure_buildings
from fpp_core.maps.destinations import with_destinations
from fpp_core.maps.download import download_map, find_place
from fpp_core.maps.homes import NO_HOMES, find_homes
from fpp_core.maps.osm import WORLD, Box, Lines, open_osm, read_osm, read_streets, stated_box
from fpp_core.maps.streets import Network, build_network
from fpp_core.model.instance import About, Instance

DEFAULT_MAX_WALK_M = 1000.0
OWN_PROCESS_MB = 4  # reading a larger map holds the interpreter for seconds, and could not be cancelled
EDGE_M = 50  # how far the mapped ground is taken to go on past the outermost street
OVERHANG_M = 150  # extracts keep whole ways, so an area may pass their box by this much


def build_homes(path: Path | None, area: Shape | None, place: str | None, max_walk_m: float, watch: Watch) -> Instance:
    """An instance whose homes have no users yet. Without a map file, the area or place is downloaded."""
    if not 0 < max_walk_m <= 10_000:
        raise FppError(f"The largest walk is {max_walk_m:g} m. Give more than 0 and at most 10,000 m.")
    if area is not None and place is not None:
        raise FppError("Both an area and a place are given. Give one of them.")
    name = path.name.partition(".")[0] if path else "Drawn area"
    if place is not None:
        found = find_place(place, watch.part(0, 0.05))
        name, area = found.name, found.area
    elif area is not None:
        area = make_area([area])
    if path is None:
        if area is None:
            raise FppError("There is nothing to build from. Give a map file, an area or a place name.")
        path, watch = download_map(area, max_walk_m, watch.part(0.05, 0.7)), watch.part(0.7, 1)
    if _is_small(path):
        return build_from_file(path, name, area, max_walk_m, watch)
    return run_in_child(build_from_file, (path, name, area, max_walk_m), watch, grace=0)


def _is_small(path: Path) -> bool:
    with reading(path):
        return path.stat().st_size < OWN_PROCESS_MB * limits.MB


def _streets(path: Path, area: Shape | None, surroundings: Shape, watch: Watch) -> tuple[Network, Shape, int]:
    """With the ground that they map, and how many are incomplete."""
    source = open_osm(path)
    lines = read_streets(source, surroundings.bounds, watch)
    if not lines.size:
        where = "The map holds no streets" + ("" if area is None else " in this area")
        raise FppError(f"{where}. Choose a built-up area that the map covers.")
    mapped = _mapped_ground(lines, stated_box(source))
    if area is None:
        check_size(mapped)
    return build_network(lines, surroundings if area is None else area, surroundings), mapped, lines.incomplete


def build_from_file(path: Path, name: str, area: Shape | None, max_walk_m: float, watch: Watch) -> Instance:
    source = open_osm(path)
    box = stated_box(source)
    if area is not None:
        check_size(area)
    elif box:
        limits.AREA.check(square_km(shapely.box(*box)), "Without an area to crop it, the map file")
    surroundings = shapely.box(*WORLD) if area is None else widened(area, max_walk_m)
    with ThreadPoolExecutor(1) as pool:
        if _is_small(path):
            (streets := pool.submit(_streets, path, area, surroundings, watch.part(0, 0.3))).result()
            watch = watch.part(0.3, 1)
        else:  # on the second core; it ends with this process
            streets = pool.submit(run_in_child, _streets, (path, area, surroundings), Watch(), 0)
        data = read_osm(source, surroundings.bounds, watch.part(0, 0.7))
        watch.step(0.7, "Measuring the buildings")
        buildings = measure_buildings(data, area) if data.buildings.id else None
        network, mapped, broken_streets = streets.result()
    watch.step(0.85, "Finding the homes")
    if buildings is None:
        raise FppError(NO_HOMES)
    homes, notes = find_homes(data, buildings, network.nodes)
    if network.parts > 1:
        notes.append(f"The streets form {network.parts:,} separate parts; all are kept.")
    if network.dropped:
        notes.append(f"Left out: {count(network.dropped, 'scrap')} of path with no link to a public street.")
    for number, kind, parts in ((broken_streets, "street", "stretches"), (data.incomplete, "building", "corners")):
        if number:
            notes.append(f"Incomplete in the map: {count(number, kind)}. We use the {parts} that remain.")
    # Extracts often hold homes beyond their box.
    corners = np.column_stack([np.r_[homes.lon, homes.lon[0]], np.r_[homes.lat, homes.lat[0]]])  # a line needs two
    mapped = mapped.union(widened(shapely.linestrings(corners).convex_hull, EDGE_M))
    if area is None:
        area, nodes = mapped, network.nodes
        if (within := nodes.candidate & inside(area, nodes.lon, nodes.lat)).any():
            nodes.candidate[:] = within
    elif not widened(mapped, OVERHANG_M).contains(area):
        notes.append("The area reaches beyond the mapped streets; only the part with streets counts.")
        area = area.intersection(mapped)
    outline = shapely.geometry.mapping(area)
    nodes, finds = with_destinations(with_addresses(network.nodes, data, buildings), data, buildings, area)
    about = About(name, outline, max_walk_m, finds=finds, map_notes=notes)
    return Instance(nodes, network.edges, homes, about)


def _mapped_ground(lines: Lines, box: Box | None) -> Shape:
    """Ways run on past an extract's box, and a box may hold ground that the extract leaves out."""
    hull = shapely.linestrings(np.column_stack([lines.lon, lines.lat])).convex_hull
    ground = widened(hull, EDGE_M)
    cut = ground.intersection(shapely.box(*box)) if box else ground
    return cut if cut.area > 0 else ground
