"""Whatever the pages rely on in a project, so that a bad one fails as it is saved or opened, and not later."""

from shapely.geometry import shape

from fpp_core.model.decay import checked_shares
from fpp_core.model.front import FrontSettings
from fpp_core.model.problem import check_tradeoff
from fpp_core.plans.project import Project
from fpp_core.plans.result import Result
from fpp_core.plans.setup import Setup
from fpp_core.solvers.registry import SOLVERS
from fpp_core.storage.records import restore


def check_project(project: Project) -> None:
    """Raises whatever comes up; callers put it into their own words."""
    work = project.work
    if area := project.instance.about.area:
        shape(area)
    _check_setup(work)
    for result in work.results + work.trials:
        _check_result(project, result)
    _require(len({r.name for r in work.results}) == len({r.id for r in work.results}) == len(work.results))


def _check_setup(setup: Setup) -> None:
    settings = setup.settings
    check_tradeoff(settings.tradeoff)
    checked_shares(settings.decay)
    for zone in setup.no_go:
        shape(zone.area)
    _require(settings.options.solver in SOLVERS and settings.keep in ("none", "all", "some"))
    _require(settings.users_a_car > 0 and min((*settings.kept, *settings.locked), default=0) >= 0)
    for listed in filter(None, (setup.current, setup.kept_list, setup.sites)):
        _require(all(abs(station.lat) <= 90 and abs(station.lon) <= 180 for station in listed.stations))


def _check_result(project: Project, result: Result) -> None:
    check_tradeoff(restore(FrontSettings, result.front.settings).tradeoff)
    checked_shares(result.front.under.decay)
    _check_setup(result.basis)
    placements = [*(point.stations for point in result.front.points), *result.edits]
    _require(result.reach_m > 0 and bool(result.front.points) and all(placements))
    project.as_solved(result).instance.positions(list(set(result.front.under.keep).union(*placements)))


def _require(sound: bool) -> None:
    if not sound:
        raise ValueError("inconsistent")
