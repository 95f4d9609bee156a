"""`fpp solve`."""

from argparse import Namespace
from dataclasses import replace

from shapely.geometry import mapping

from fpp_core.base.disk import write_files
from fpp_core.base.progress import Watch
from fpp_core.cli.reading import instance_named, scoring_settings
from fpp_core.cli.stations import station_list
from fpp_core.cli.terminal import progress_bar
from fpp_core.cli.writing import announce, check_outputs, output_files
from fpp_core.inputs.areas import area_of
from fpp_core.model.problem import reach_of
from fpp_core.model.snapping import placement_of
from fpp_core.model.stations import StationList
from fpp_core.plans.project import Project
from fpp_core.plans.setup import Settings
from fpp_core.plans.work import Work
from fpp_core.solvers.options import Nsga2Settings, Options
from fpp_core.tables.formats import table_at


def run(given: Namespace) -> None:
    settings = replace(scoring_settings(given), stations=given.stations, options=_options(given))
    check_outputs(given)
    project, notes = _project(given, settings)
    with progress_bar() as monitor:
        result = project.solve(monitor)
        notes += result.front.notes
        if given.against:
            watch = Watch(monitor, given.time_limit and given.time_limit - result.front.seconds)
            matches = None if watch.stopped else project.match(result, watch)
            notes += matches.sentences() if matches else ["The manual placement was not matched."]
        files = output_files(given, project, result, notes)
        write_files(files)  # in here, where a first Ctrl-C does not end the process
    announce(given, project, result, notes)


def _options(given: Namespace) -> Options:
    nsga2 = Nsga2Settings(
        population=given.population_size,
        generations=given.generations,
        crossover=given.crossover,
        mutation=given.mutation,
        seeding=not given.no_seeding,
        runs=given.runs,
    )
    return Options(
        given.solver, tuple(given.at), given.seed, given.time_limit, given.effort, tuple(given.weights), nsga2
    )


def _project(given: Namespace, settings: Settings) -> tuple[Project, list[str]]:
    """With notes on how its files were read."""
    instance, notes = instance_named(given.instance), list[str]()

    def in_area(path: str | None) -> StationList | None:
        if path is None:
            return None
        listed = station_list(path, given, instance.centre)
        placement = placement_of(instance, listed, reach_of(settings.walk_m, settings.radius_m))
        placement.required_nodes()
        notes.extend([*listed.remarks, *placement.notes])
        return listed

    kept, current = in_area(given.keep), in_area(given.against)
    zones = sites = None
    if given.no_go:
        table = table_at(given.no_go)
        zones = mapping(area_of(table, given.crs, instance.centre))
        notes += table.notes
    if given.sites:
        sites = station_list(given.sites, given, instance.centre)
        notes += sites.remarks
    return Project(instance, Work(settings, current=current or kept, kept_list=kept, sites=sites, zones=zones)), notes
