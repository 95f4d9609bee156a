"""The public functions; docs/api.md describes them. Heavy libraries load only when they are needed."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fpp_core.base.disk import FilePath, read_file, write_file
from fpp_core.base.errors import FppError
from fpp_core.base.progress import Monitor, Watch
from fpp_core.model.front import Front
from fpp_core.model.instance import Instance
from fpp_core.model.manual import manual_points
from fpp_core.model.problem import DEFAULT_RADIUS_M, DEFAULT_WALK_M, Problem, check_tradeoff, reach_of
from fpp_core.model.snapping import snap
from fpp_core.model.stations import Station, StationList
from fpp_core.solvers.options import Nsga2Settings, Options
from fpp_core.storage.results import result_file

if TYPE_CHECKING:
    from fpp_core.demand.residents import Districts
    from fpp_core.tables.table import Table


def table_at(path: FilePath, layer: str | None = None, encoding: str | None = None) -> "Table":
    from fpp_core.tables.formats import read_table

    return read_table(read_file(path), Path(path).name, layer=layer, encoding=encoding)


def sample() -> Instance:
    """The built-in sample."""
    from fpp_core.maps.sample import sample_instance

    return sample_instance()


def build(
    map_file: FilePath | None = None,
    *,
    area: Any = None,
    place: str | None = None,
    population: "float | Districts | None" = None,
    share: float = 0.02,
    spread: str = "equal",
    max_walk_m: float = 1000,
    monitor: Monitor | None = None,
) -> Instance:
    """An instance from a map file, or else downloaded. `area` is a Shapely polygon in degrees."""
    from fpp_core.demand.residents import check_population, populate
    from fpp_core.maps.build import build_homes

    check_population(population, share, spread)
    homes = build_homes(None if map_file is None else Path(map_file), area, place, max_walk_m, Watch(monitor))
    return populate(homes, population, share, spread)


def read_population(
    path: FilePath, *, column: str | None = None, crs: str | None = None, table: FilePath | None = None
) -> "Districts":
    """Districts or grid cells with their residents, which a separate `table` may hold."""
    from fpp_core.inputs.counts import own_counts
    from fpp_core.inputs.districts import read_outlines
    from fpp_core.inputs.joining import joined_counts

    outlines = read_outlines(table_at(path), crs, None)
    return own_counts(outlines, column) if table is None else joined_counts(outlines, table_at(table), None, column)


def read_stations(path: FilePath, *, near: tuple[float, float] | None = None, crs: str | None = None) -> StationList:
    """A station list in any format. `near` is a latitude and longitude in the planning area."""
    from fpp_core.inputs.columns import Columns
    from fpp_core.inputs.station_lists import understand

    return understand(table_at(path), Columns(), crs, near)


def solve(
    problem: Problem,
    solver: str = "auto",
    *,
    at: Sequence[float] = (),
    seed: int = 0,
    time_limit: float | None = None,
    effort: str = "quick",
    weights: Sequence[float] = (0.5,),
    nsga2: Nsga2Settings | None = None,
    monitor: Monitor | None = None,
) -> Front:
    """The front of a problem. A cancelled or timed-out run returns the best so far."""
    from fpp_core.solvers.dispatch import find_front

    options = Options(solver, tuple(at), seed, time_limit, effort, tuple(weights), nsga2 or Nsga2Settings())
    return find_front(problem, options, monitor)


def evaluate(
    instance: Instance,
    stations: Sequence[Station],
    *,
    walk_m: float = DEFAULT_WALK_M,
    radius_m: float = DEFAULT_RADIUS_M,
    tradeoff: str = "longest-walk",
) -> Front:
    """The score of a manual placement: one point, or under `walk-limit` a curve."""
    reach = reach_of(walk_m, radius_m)
    check_tradeoff(tradeoff)
    placement = snap(instance, stations, reach)
    points = manual_points(instance, placement.required_nodes(), reach, tradeoff)
    settings = {"solver": "manual", "walk_m": walk_m, "radius_m": radius_m, "tradeoff": tradeoff}
    return Front(points, settings, placement.notes)


def write_result(front: Front, path: FilePath) -> None:
    """Write a result file."""
    write_file(path, result_file(front))


def write_geojson(instance: Instance, front: Front, path: FilePath, *, point: int = 0) -> None:
    """Write the stations of one of the front's points, each with its users and walks."""
    from fpp_core.exports.plan_files import stations_geojson
    from fpp_core.plans.plan import DEFAULT_USERS_A_CAR, plan_of

    if not 0 <= point < len(front.points):
        raise FppError(f"The front has no point {point}. Choose one from 0 to {len(front.points) - 1}.")
    write_file(path, stations_geojson(plan_of(instance, front, front.points[point], {}), DEFAULT_USERS_A_CAR))
