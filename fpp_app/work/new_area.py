"""The job that builds an area."""

from dataclasses import replace
from pathlib import Path

from fpp_app.work.job import Job
from fpp_app.work.workspace import Workspace
from fpp_core.base.geometry import Shape
from fpp_core.base.progress import Watch
from fpp_core.demand.residents import DEFAULT_SHARE, populate
from fpp_core.maps.build import DEFAULT_MAX_WALK_M, build_homes


def build(
    space: Workspace, *, file: Path | None = None, name: str = "", area: Shape = None, place: str | None = None
) -> None:
    share = space.project.instance.about.share or DEFAULT_SHARE
    max_walk = min(10_000, max(DEFAULT_MAX_WALK_M, space.project.work.settings.walk_m))

    def work(job: Job) -> None:
        watch = Watch(job.monitor)
        homes = build_homes(file, area, place, max_walk, watch)
        homes = replace(homes, about=replace(homes.about, name=name or homes.about.name))
        watch.step(0.95, "Saving")
        space.move_to(populate(homes, None, share, "equal"), from_job=True)

    space.start(Job("Building the area", work))
