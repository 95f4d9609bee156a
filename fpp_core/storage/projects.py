"""Project files: a zip archive of project.json and an instance folder."""

import io
import json
import zipfile
from dataclasses import asdict
from weakref import WeakKeyDictionary

from shapely.geometry import shape

from fpp_core.base import limits
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.json_text import to_json
from fpp_core.model.front import FrontSettings
from fpp_core.model.instance import Instance
from fpp_core.model.problem import check_tradeoff
from fpp_core.plans.project import Project
from fpp_core.plans.work import Work
from fpp_core.solvers.registry import SOLVERS
from fpp_core.storage.instances import ABOUT, TABLES, instance_files, parse_instance
from fpp_core.storage.records import check_format, restore
from fpp_core.tables.archives import Archive

FORMAT = 1
INDEX = "project.json"
# Packing a city takes a second, and the app saves after every change.
_packed: WeakKeyDictionary[Instance, bytes] = WeakKeyDictionary()


def project_file(project: Project) -> bytes:
    if project.instance not in _packed:
        files = {f"instance/{name}": content for name, content in instance_files(project.instance).items()}
        _packed[project.instance] = _zipped(b"", files)
    return _zipped(_packed[project.instance], {INDEX: to_json({"format": FORMAT, **asdict(project.work)})})


def _zipped(start: bytes, files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO(start)
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def parse_project(content: bytes, name: str) -> Project:
    limits.MAP_FILE.check(len(content) / limits.MB, name)
    damaged = f"{name} is damaged, or is not a project file. Open another copy, or save the project again."
    with unreadable_as(damaged):
        archive = Archive(content, name, damaged)
        document = json.loads(archive.read(INDEX))
        check_format(document, FORMAT, name)
        instance = parse_instance({table: archive.read(f"instance/{table}") for table in (*TABLES, ABOUT)})
        try:
            project = Project(instance, restore(Work, document))
            _check(project)
        except FppError as error:
            raise ValueError from error
        return project


def _check(project: Project) -> None:
    """Whatever the pages rely on, so that a file edited by hand fails here and not later."""
    work, settings = project.work, project.work.settings
    check_tradeoff(settings.tradeoff)
    for outline in filter(None, (work.zones, project.instance.about.area)):
        shape(outline)
    sound = [
        settings.options.solver in SOLVERS and settings.keep in ("none", "all", "some"),
        settings.users_a_car > 0 and min(settings.kept, default=0) >= 0,
        len({result.name for result in work.results}) == len(work.results),
    ]
    for stations in filter(None, (work.current, work.sites)):
        sound += [abs(station.lat) <= 90 and abs(station.lon) <= 180 for station in stations.stations]
    for result in work.results + work.trials:
        check_tradeoff(restore(FrontSettings, result.front.settings).tradeoff)
        placements = [*(point.stations for point in result.front.points), *result.edits]
        sound += [result.reach_m > 0, bool(result.front.points), all(placements)]
        for nodes in (*placements, result.front.under.keep):
            project.instance.positions(nodes)
    if not all(sound):
        raise ValueError("inconsistent")
