"""Projects of earlier formats."""

from dataclasses import replace
from typing import Any

from shapely.geometry import shape

from fpp_core.base.geometry import as_geojson, polygons_in
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.instance import Instance
from fpp_core.plans.project import Project
from fpp_core.plans.result import EDITED, Pick, Result
from fpp_core.plans.work import Work
from fpp_core.solvers.options import Options
from fpp_core.storage.records import restore


def from_format_1(instance: Instance, document: dict[str, Any]) -> Project:
    """Its zones were one geometry. Its results had no ids, and no basis."""
    parts = polygons_in(shape(document["zones"])) if document.get("zones") else []
    no_go = tuple(Zone(f"Zone {number}", as_geojson(part)) for number, part in enumerate(parts, 1))
    project = Project(instance, restore(Work, document)).updated(no_go=no_go)
    return project.updated(
        results=tuple(_upgraded(project, result, f"result-{n}") for n, result in enumerate(project.work.results)),
        trials=tuple(_upgraded(project, result, f"trial-{n}") for n, result in enumerate(project.work.trials)),
    )


def _upgraded(project: Project, result: Result, result_id: str) -> Result:
    under, options = result.front.under, restore(Options, result.front.settings)
    kept = tuple(n for n, entry in enumerate(project.current(under.reach_m).entries) if entry.node in under.keep)
    then = project.configured(
        stations=under.stations,
        walk_m=under.walk_m,
        radius_m=under.radius_m,
        tradeoff=under.tradeoff,
        options=replace(options, solver="auto") if under.by_hand else options,
        keep="some" if kept else "none",
        kept=kept,
    )
    # Whether it had zones or sites is known, but not which: the project's are the best guess.
    basis = replace(then.basis, places_known=False) if under.sites_limited else then.updated(no_go=(), sites=None).basis
    return replace(result, id=result_id, basis=basis, chosen=Pick(EDITED) if len(result.edits) > 1 else Pick())
