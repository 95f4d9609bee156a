"""What each command does. Libraries that only some runs need are imported there, to start fast."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from fpp_core import api
from fpp_core.base.disk import check_writable, write_files
from fpp_core.base.errors import FppError
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count, proof
from fpp_core.cli.progress import progress_bar
from fpp_core.model.front import Front
from fpp_core.model.instance import Instance
from fpp_core.model.problem import Problem, reach_of
from fpp_core.model.snapping import snap
from fpp_core.model.stations import Station
from fpp_core.solvers.options import Nsga2Settings
from fpp_core.storage.instances import load_instance, save_instance
from fpp_core.storage.results import result_file
from fpp_core.tables.safe_csv import to_csv


def app(given: Namespace) -> None:
    if given.port is not None and not 0 < given.port < 65536:
        raise FppError(f"There is no port {given.port}. Choose one from 1 to 65535.")
    # The interface is started by name: the core never imports it.
    command = [sys.executable, "-P", "-m", "fpp_app", given.address, str(given.port or 0), given.base_path]
    os.execv(sys.executable, [*command, "no-browser" if given.no_browser else "browser"])


def build(given: Namespace) -> None:
    from fpp_core.demand.residents import check_population, populate
    from fpp_core.inputs.areas import area_of
    from fpp_core.inputs.counts import own_counts
    from fpp_core.inputs.districts import read_outlines
    from fpp_core.inputs.joining import joined_counts
    from fpp_core.maps.build import build_homes

    if given.population is not None and given.population_file:
        raise FppError("Both --population and --population-file are given. Give one of them.")
    if not given.population_file and (given.population_column or given.population_table):
        raise FppError("A population column or table needs its districts. Add --population-file.")
    if given.population_keys and not given.population_table:
        raise FppError("--population-keys needs a table to join. Add --population-table.")
    check_population(given.population, given.share, given.spread)
    check_writable(Path(given.out) / "nodes.csv")
    area, notes = None, []
    if given.area:
        outline = api.table_at(given.area)
        area, notes = area_of(outline, given.area_crs, None), outline.notes
    census = given.population_file and api.table_at(given.population_file, given.population_layer)
    joined = given.population_table and api.table_at(given.population_table)
    with progress_bar() as monitor:
        homes = build_homes(given.map and Path(given.map), area, given.place, given.max_walk, Watch(monitor))
    population = given.population
    if census:
        outlines, column = read_outlines(census, given.crs, homes.centre), given.population_column
        keys = given.population_keys
        population = joined_counts(outlines, joined, keys, column) if joined else own_counts(outlines, column)
    instance = populate(homes, population, given.share, given.spread)
    save_instance(instance, given.out)
    _tell([*notes, *instance.notes])
    print(
        f"Wrote {given.out}: {count(len(instance.nodes.id), 'node')}, "
        f"{count(instance.nodes.candidate.sum(), 'candidate')}, {count(len(instance.homes.id), 'home')}, "
        f"{count(instance.users / given.share, 'resident')}, {count(instance.users, 'user')}."
    )


def solve(given: Namespace) -> None:
    reach = reach_of(given.walk, given.radius)
    nsga2 = Nsga2Settings(
        population=given.population_size,
        generations=given.generations,
        crossover=given.crossover,
        mutation=given.mutation,
        seeding=not given.no_seeding,
        runs=given.runs,
    )
    _check_outputs(given)
    instance, notes = _instance(given.instance), list[str]()

    def placed(path: str | None) -> dict[int, str]:
        if path is None:
            return {}
        placement = snap(instance, _read(path, given, instance.centre, notes), reach)
        notes.extend(placement.notes)
        placement.required_nodes()
        return placement.names

    kept, manual = placed(given.keep), placed(given.against)
    problem = Problem(
        instance,
        given.stations,
        walk_m=given.walk,
        radius_m=given.radius,
        tradeoff=given.tradeoff,
        keep=tuple(kept),
        sites=_allowed_sites(given, instance, tuple(kept), notes),
    )
    with progress_bar() as monitor:
        options = {name: getattr(given, name) for name in ("at", "seed", "time_limit", "effort", "weights")}
        front = api.solve(problem, given.solver, nsga2=nsga2, monitor=monitor, **options)
        notes += front.notes
        if manual:
            from fpp_core.solvers.matching import match

            left = given.time_limit and given.time_limit - front.seconds
            matches = match(problem, tuple(manual), front.points, given.seed, Watch(monitor, left))
            notes += matches.sentences() if matches else ["The manual placement was not matched."]
    _write(given, instance, replace(front, notes=tuple(notes)), kept, tuple(manual or kept))


def evaluate(given: Namespace) -> None:
    reach = reach_of(given.walk, given.radius)
    _check_outputs(given)
    instance, notes = _instance(given.instance), list[str]()
    listed = _read(given.stations, given, instance.centre, notes)
    front = api.evaluate(instance, listed, walk_m=given.walk, radius_m=given.radius, tradeoff=given.tradeoff)
    _write(given, instance, replace(front, notes=(*notes, *front.notes)), snap(instance, listed, reach).names)


def stations(given: Namespace) -> None:
    notes: list[str] = []
    listed = _read(given.file, given, given.near, notes)
    _tell(notes)
    sys.stdout.flush()
    rows = [(station.name, round(station.lat, 8), round(station.lon, 8)) for station in listed]
    sys.stdout.buffer.write(to_csv(("name", "lat", "lon"), rows).encode(errors="replace"))
    sys.stdout.flush()


def _instance(name: str) -> Instance:
    return api.sample() if name == "sample" and not Path(name).is_dir() else load_instance(name)


def _read(path: str, given: Namespace, near: tuple[float, float] | None, notes: list[str]) -> tuple[Station, ...]:
    from fpp_core.inputs.columns import Columns
    from fpp_core.inputs.station_lists import understand

    columns = Columns(
        name=given.name_column, lat=given.lat_column, lon=given.lon_column, position=given.position_column
    )
    listed = understand(api.table_at(path, given.layer, given.encoding), columns, given.crs, near)
    notes += [*listed.notes, *map(str, listed.skipped)]
    return listed.stations


def _allowed_sites(
    given: Namespace, instance: Instance, keep: tuple[int, ...], notes: list[str]
) -> tuple[int, ...] | None:
    if not (given.no_go or given.sites):
        return None
    from fpp_core.inputs.areas import area_of
    from fpp_core.model.allowed_sites import allowed_nodes

    zones = None
    if given.no_go:
        table = api.table_at(given.no_go)
        zones = area_of(table, given.crs, instance.centre)
        notes += table.notes
    sites = _read(given.sites, given, instance.centre, notes) if given.sites else ()
    allowed, remarks = allowed_nodes(instance, zones, sites, keep)
    notes += remarks
    return allowed


def _check_outputs(given: Namespace) -> None:
    paths = [
        Path(path) for path in (given.out, given.geojson, given.csv, given.coverage, given.report) if path is not None
    ]
    if any(a.resolve().is_relative_to(b.resolve()) for a, b in permutations(paths, 2)):
        raise FppError("Two outputs name the same file. Give each its own.")
    if not given.users_per_car >= 0.01:
        raise FppError(f"The users per car are {given.users_per_car:g}. Give at least 0.01.")
    for path in paths:
        check_writable(path)


def _write(
    given: Namespace, instance: Instance, front: Front, names: dict[int, str], manual: tuple[int, ...] = ()
) -> None:
    files, top = {Path(given.out): result_file(front)}, front.points[0]
    if given.geojson or given.csv or given.coverage or given.report:
        from fpp_core.exports import plan_files, report
        from fpp_core.plans.plan import plan_of

        plan = plan_of(instance, front, top, names)
        if given.geojson:
            files[Path(given.geojson)] = plan_files.stations_geojson(plan, given.users_per_car)
        if given.csv:
            files[Path(given.csv)] = plan_files.stations_csv(plan, given.users_per_car)
        if given.coverage:
            files[Path(given.coverage)] = plan_files.coverage_geojson(plan)
        if given.report:
            files[Path(given.report)] = report.report_html(plan, front, manual, given.users_per_car)
    write_files(files)
    _tell(front.notes)
    print(
        f"Wrote {given.out}: {count(len(front.points), 'point')}. The first has "
        f"{count(len(top.stations), 'station')}, {top.users:,.0f} of {count(instance.users, 'user')} and a "
        f"longest walk of {top.walk_m:.1f} m{'; ' + proof(top.gap) if proof(top.gap) else ''}."
    )


def _tell(notes: Iterable[str]) -> None:
    for note in notes:
        # A name must not start a line of its own, or steer the terminal.
        print("".join(c if c.isprintable() else " " for c in note), file=sys.stderr)
