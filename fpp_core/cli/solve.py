"""`fpp solve`."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from fpp_core.base.errors import FppError
from fpp_core.base.notes import Note, in_words
from fpp_core.base.progress import Watch
from fpp_core.cli.reading import instance_named, scoring_settings
from fpp_core.cli.stations import station_list
from fpp_core.cli.terminal import progress_bar
from fpp_core.cli.writing import check_outputs, write_outputs
from fpp_core.inputs.crs import LatLon
from fpp_core.inputs.crs_offers import offers_for
from fpp_core.inputs.station_status import as_sites
from fpp_core.inputs.zones import binding_quotas, no_go_zones
from fpp_core.model.problem import reach_of
from fpp_core.model.snapping import snapped_list
from fpp_core.model.stations import StationList
from fpp_core.plans.quota_counts import QuotaCost
from fpp_core.projects import solving
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.projects.settings import Settings
from fpp_core.solvers.options import Nsga2Settings, Options
from fpp_core.tables.formats import table_at
from fpp_core.tables.table import Table

Zones = TypeVar("Zones")


def run(given: Namespace) -> None:
    settings = replace(
        scoring_settings(given), stations=given.stations, most_moves=given.most_moves, options=_options(given)
    )
    if not given.against and (given.changes or given.tradeoff == "moves"):
        raise FppError(
            f"{'--changes' if given.changes else 'The trade-off moves'} needs today's stations. Add --against."
        )
    if given.most_moves is not None and given.tradeoff != "moves":
        raise FppError("--most-moves belongs to the trade-off moves. Add --tradeoff moves.")
    settings.fleet.check_for(
        min(given.stations, max(given.at)) if given.at and given.tradeoff == "stations" else given.stations
    )
    check_outputs(given)
    project, reading_notes = _project(given, settings)
    notes = list(in_words(reading_notes))
    with progress_bar() as monitor:
        result = solving.solve(project.scenario, monitor)
        notes += result.front.notes
        watch = Watch(monitor, given.time_limit and given.time_limit - result.front.seconds)
        if given.quotas and (unbound := solving.without_quotas(result, result.front.points[0], watch)):
            result = replace(result, without_quotas=(unbound,))
            notes.append(QuotaCost(result.front.points[0], unbound).sentence())
        if given.against and given.tradeoff != "moves" and not given.no_match:
            matches = None if watch.stopped else solving.match_today(result, watch)
            notes += matches.sentences() if matches else ["The manual placement was not matched."]
        write_outputs(given, project, result, notes)  # in here, where a first Ctrl-C does not end the process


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


def _project(given: Namespace, settings: Settings) -> tuple[Project, list[Note]]:
    """With notes on how its files were read."""
    instance, notes = instance_named(given.instance), list[Note]()

    def in_area(path: str | None) -> StationList | None:
        if path is None:
            return None
        listed = station_list(path, given, instance)
        placement = snapped_list(instance, listed, reach_of(settings.walk_m, settings.radius_m))
        placement.required_nodes()
        notes.extend([*listed.remarks, *placement.notes])
        return listed

    kept, current = in_area(given.keep), in_area(given.against)

    def zones(path: str | None, read: Callable[[Table, str | None, LatLon], tuple[Zones, ...]]) -> tuple[Zones, ...]:
        if path is None:
            return ()
        with offers_for(instance):
            found = read(table := table_at(path), given.crs, instance.centre)
        notes.extend(table.notes)
        return found

    no_go, quotas, sites = zones(given.no_go, no_go_zones), zones(given.quotas, binding_quotas), None
    if given.sites:
        sites = as_sites(station_list(given.sites, Namespace(**vars(given) | {"only_open": False}), instance))
        notes += sites.remarks
    scenario = Scenario(instance, settings, current or kept, kept_list=kept, sites=sites, no_go=no_go, quotas=quotas)
    return Project(scenario), notes
