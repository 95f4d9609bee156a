"""Project files: a zip archive of project.json, an instance folder, and the earlier users of some results."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from fpp_core.base import limits
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.json_text import to_json
from fpp_core.model.instance import Instance
from fpp_core.plans.project import Project
from fpp_core.plans.work import Work
from fpp_core.storage.instances import ABOUT, HOMES, TABLES, home_files, instance_files, parse_instance, with_homes
from fpp_core.storage.records import check_format, restore
from fpp_core.storage.soundness import check_project
from fpp_core.storage.upgrading import from_format_1
from fpp_core.tables.archives import Archive

FORMAT = 2
INDEX = "project.json"
# Packing a city takes seconds, and the app saves after every change.
_packed: WeakKeyDictionary[Instance, tuple[tuple[str, ...], bytes]] = WeakKeyDictionary()


def project_file(project: Project) -> bytes:
    """Only of a project that will open again."""
    with unreadable_as("That change would damage the project, so it was not made. Reload the page, and try again."):
        index = _index(project)
        try:
            check_project(Project(project.instance, restore(Work, json.loads(index)), project.earlier))
        except FppError as error:
            raise ValueError from error
    earlier = dict(_earlier(project))
    keys, packed = _packed.get(project.instance, ((), b""))
    if not packed or keys != tuple(earlier):
        files = {f"instance/{name}": content for name, content in instance_files(project.instance).items()}
        for key, instance in earlier.items():
            files |= {f"users/{key}/{name}": content for name, content in home_files(instance).items()}
        _, packed = _packed[project.instance] = tuple(earlier), _zipped(b"", files)
    return _zipped(packed, {INDEX: index})


def fingerprint(project: Project) -> str:
    """The same for the same work on the same area."""
    about = project.instance.about
    return hashlib.sha256(_index(project) + to_json([project.instance.users_key, about.name, about.area])).hexdigest()[
        :16
    ]


def parse_project(content: bytes, name: str) -> Project:
    limits.MAP_FILE.check(len(content) / limits.MB, name)
    damaged = f"{name} is damaged, or is not a project file. Open another copy, or save the project again."
    with unreadable_as(damaged):
        archive = Archive(content, name, damaged)
        document = json.loads(archive.read(INDEX))
        check_format(document, FORMAT, name)
        files = {table: archive.read(f"instance/{table}") for table in (*TABLES, ABOUT)}
        instance = parse_instance(files)
        try:
            if document["format"] == 1:
                project = from_format_1(instance, document)
            else:
                work = restore(Work, document)
                earlier = (
                    with_homes(instance, {file: archive.read(f"users/{key}/{file}") for file in (HOMES, ABOUT)})
                    for key in sorted(_users_keys(work) - {instance.users_key})
                )
                project = Project(instance, work, tuple(earlier))
            check_project(project)
        except FppError as error:
            raise ValueError from error
        if document["format"] == FORMAT and not project.earlier:  # or the first click would write the city out anew
            _packed[instance] = (), _zipped(b"", {f"instance/{table}": content for table, content in files.items()})
        return project


def _index(project: Project) -> bytes:
    return to_json({"format": FORMAT, **vars(project.work)})


def _users_keys(work: Work) -> set[str]:
    return {result.basis.users_key for result in work.results + work.trials}


def _earlier(project: Project) -> Iterator[tuple[str, Instance]]:
    wanted = _users_keys(project.work) - {project.instance.users_key}
    return ((instance.users_key, instance) for instance in project.earlier if instance.users_key in wanted)


def _zipped(start: bytes, files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO(start)
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
