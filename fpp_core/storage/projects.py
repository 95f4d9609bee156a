"""Project files: a zip archive of project.json, an instance folder, and the earlier users of some results."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from weakref import WeakKeyDictionary

from fpp_core.base import limits
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.json_text import to_json
from fpp_core.model.instance import Instance
from fpp_core.projects.project import Project
from fpp_core.storage.instances import ABOUT, HOMES, TABLES, home_files, instance_files, parse_instance, with_homes
from fpp_core.storage.project_records import StoredProject, from_stored, to_stored
from fpp_core.storage.records import check_format, restore, stored_document
from fpp_core.storage.soundness import check_project
from fpp_core.storage.surroundings import SURROUNDINGS
from fpp_core.storage.upgrading import from_format_1
from fpp_core.tables.archives import Archive

FORMAT = 3  # format 2 lacks only keys that have defaults
INDEX = "project.json"
# Packing a city takes seconds, and the app saves after every change. So each instance's archive is remembered,
# with the keys of the earlier users in it.
_packed: WeakKeyDictionary[Instance, tuple[tuple[str, ...], bytes]] = WeakKeyDictionary()


def project_file(project: Project) -> bytes:
    """Return the content of a project's file, after checking that it will open again."""
    earlier = _earlier_instances(project)
    with unreadable_as("That change would damage the project, so it was not made.", "Reload the page, and try again."):
        index = _index(project)
        _check_opens_again(index, project.instance, earlier)
    return _zipped(_packed_instances(project.instance, earlier), {INDEX: index})


def _check_opens_again(index: bytes, instance: Instance, earlier: dict[str, Instance]) -> None:
    """Read a project's index back as `parse_project` will, and raise whatever error that leads to."""
    instances = earlier | {instance.users_key: instance}
    with _without_own_words():
        stored = restore(StoredProject, json.loads(index))
        check_project(from_stored(stored, instance, instances.__getitem__))


@contextmanager
def _without_own_words() -> Iterator[None]:
    """Let `unreadable_as` speak for our own errors too, whose remedies are for settings and not for a damaged file."""
    try:
        yield
    except FppError as error:
        raise ValueError from error


def _packed_instances(instance: Instance, earlier: dict[str, Instance]) -> bytes:
    """Return an archive of the instance and the earlier users, packed anew only if they have changed."""
    keys, packed = _packed.get(instance, ((), b""))
    if not packed or keys != tuple(earlier):
        files = {f"instance/{name}": content for name, content in instance_files(instance).items()}
        for key, earlier_instance in earlier.items():
            files |= {f"users/{key}/{name}": content for name, content in home_files(earlier_instance).items()}
        packed = _zipped(b"", files)
        _packed[instance] = tuple(earlier), packed
    return packed


def fingerprint(project: Project) -> str:
    """Return a short text that is the same for the same work on the same area."""
    about = project.instance.about
    area = to_json([project.instance.users_key, about.name, about.area])
    return hashlib.sha256(_index(project) + area).hexdigest()[:16]


def parse_project(content: bytes, name: str) -> Project:
    """Open a project file of any released format. `name` stands for it in messages."""
    limits.MAP_FILE.check(len(content) / limits.MB, name)
    cause, remedy = f"{name} is damaged, or is not a project file.", "Open another copy, or save the project again."
    with unreadable_as(cause, remedy):
        archive = Archive(content, name, cause=cause, remedy=remedy)
        document = json.loads(archive.read(INDEX))
        check_format(document, FORMAT, name)
        files = {table: archive.read(f"instance/{table}") for table in (*TABLES, ABOUT)}
        with suppress(FppError):  # the instance opens without it, and says so
            files[SURROUNDINGS] = archive.read(f"instance/{SURROUNDINGS}")
        instance = parse_instance(files)

        @cache
        def instance_with(users_key: str) -> Instance:
            if users_key == instance.users_key:
                return instance
            return with_homes(instance, {file: archive.read(f"users/{users_key}/{file}") for file in (HOMES, ABOUT)})

        with _without_own_words():
            if document["format"] == 1:
                project = from_format_1(instance, document)
            else:
                project = from_stored(restore(StoredProject, document), instance, instance_with)
            check_project(project)
    if document["format"] > 1 and not _earlier_instances(project):  # or the first click would pack the city anew
        _packed[instance] = (), _zipped(b"", {f"instance/{table}": content for table, content in files.items()})
    return project


def _index(project: Project) -> bytes:
    """Return the content of project.json."""
    return stored_document(FORMAT, to_stored(project))


def _earlier_instances(project: Project) -> dict[str, Instance]:
    """Return the instances whose users some results were solved for, but the project no longer has, by their keys."""
    scenarios = (result.scenario for result in project.results + project.trials)
    return {one.users_key: one.instance for one in scenarios if one.users_key != project.instance.users_key}


def _zipped(start: bytes, files: dict[str, bytes]) -> bytes:
    """Return the archive `start`, which may be empty, with the files added."""
    buffer = io.BytesIO(start)
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
