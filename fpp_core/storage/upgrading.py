"""Projects of earlier formats."""

from dataclasses import replace
from typing import Any

from shapely.geometry import shape

from fpp_core.base.geometry import as_geojson, polygons_in
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.instance import Instance
from fpp_core.projects.project import Project
from fpp_core.projects.questions import keeping_only
from fpp_core.projects.result import EDITED, Pick, Result
from fpp_core.projects.scenario import Scenario
from fpp_core.solvers.options import Options
from fpp_core.storage.project_records import StoredProject, from_stored
from fpp_core.storage.records import restore


def from_format_1(instance: Instance, document: dict[str, Any]) -> Project:
    """Return a project of format 1. Its zones were one geometry, and its results had no ids and no scenarios."""
    parts = polygons_in(shape(document["zones"])) if document.get("zones") else []
    no_go = tuple(Zone(f"Zone {number}", as_geojson(part)) for number, part in enumerate(parts, 1))
    project = from_stored(restore(StoredProject, document), instance, lambda _: instance).updated(no_go=no_go)
    return replace(
        project,
        results=tuple(_upgraded(project.scenario, one, f"result-{n}") for n, one in enumerate(project.results)),
        trials=tuple(_upgraded(project.scenario, one, f"trial-{n}") for n, one in enumerate(project.trials)),
    )


def _upgraded(now: Scenario, result: Result, result_id: str) -> Result:
    """Give a result the scenario that its front's settings and the project's lists suggest."""
    under = result.front.under
    options = restore(Options, result.front.settings)
    then = now.configured(
        stations=under.stations,
        walk_m=under.walk_m,
        radius_m=under.radius_m,
        tradeoff=under.tradeoff,
        options=replace(options, solver="auto") if under.by_hand else options,
    )
    # Whether it had zones or sites is known, but not which: the project's are the best guess.
    if not under.sites_limited:
        then = replace(then, no_go=(), sites=None)
    return replace(
        result,
        id=result_id,
        scenario=keeping_only(then, under.keep),
        places_known=not under.sites_limited,
        chosen=Pick(EDITED) if result.is_edited else Pick(),
    )
