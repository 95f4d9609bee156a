"""Small projects, and the planner's actions that take a job."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from fpp_core import Station, build
from fpp_core.base.geometry import as_geojson
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.stations import StationList
from fpp_core.projects import solving
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from tests.support.towns import latlon, lonlat, town


@cache
def town_instance(blocks=6):
    with tempfile.TemporaryDirectory() as folder:
        return build(town(blocks).write(Path(folder) / "town.osm"))


def node_at(x, y, blocks=6):
    """The id of the town's node that is nearest to so many metres east and north."""
    city = town_instance(blocks)
    return int(city.nodes.id[city.nearest_node.to(*lonlat(x, y))[0][0]])


def listed(*stations):
    """Each is a name, and metres east and north."""
    return StationList(tuple(Station(name, *latlon(x, y)) for name, x, y in stations))


TODAY = listed(("Corner", 0, 0), ("Next door", 200, 0))


def town_project(**settings):
    project = Project(Scenario(town_instance(), current=TODAY))
    return project.configured(**{"options": replace(project.scenario.settings.options, at=(400,))} | settings)


def solved(project):
    return project.with_result(solving.solve(project.scenario))


def finish(space):
    space.job.wait()
    assert space.job.error is None


def no_go(*shapes):
    return tuple(Zone(f"Zone {number}", as_geojson(shape)) for number, shape in enumerate(shapes, 1))
