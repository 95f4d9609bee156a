import io
import pickle
import zipfile
import zlib
from dataclasses import replace

import numpy as np
import pytest

from fpp_core import FppError, build, load_instance, save_instance
from fpp_core.base import limits
from fpp_core.model import packed_surroundings
from fpp_core.model.packed_surroundings import PackedSurroundings
from fpp_core.model.packing import pack, unpack
from fpp_core.model.site_kinds import SiteKind
from fpp_core.model.stretches import stretch_ids
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.storage.instances import home_files, instance_files, parse_instance, with_homes
from fpp_core.storage.projects import parse_project, project_file
from tests.support.graphs import street
from tests.support.towns import furnished_town, town

FILE = "fpp_surroundings.bin"


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return build(furnished_town().write(tmp_path_factory.mktemp("map") / "map.osm"))


@pytest.fixture
def folder(city, tmp_path):
    save_instance(city, tmp_path / "city")
    return tmp_path / "city"


def assert_whole(loaded, city):
    assert (loaded.ways, loaded.notes) == (city.ways, city.notes)
    assert np.array_equal(loaded.nodes.kinds, city.nodes.kinds)
    assert np.array_equal(loaded.nodes.car_park, city.nodes.car_park)
    assert np.array_equal(loaded.edges.way, city.edges.way)
    assert loaded.surroundings.car_parks[1].name == "Market"


def notes_on_the_file(instance):
    return sum(FILE in note for note in instance.notes)


def test_folders_projects_new_homes_and_other_processes_keep_them(city, folder):
    assert_whole(load_instance(folder), city)
    assert_whole(with_homes(city, home_files(city)), city)
    assert_whole(pickle.loads(pickle.dumps(city)), city)
    project = Project(Scenario(city))
    for _ in range(2):  # the second is written from what was read
        project = parse_project(project_file(project), "a.fpp")
        assert_whole(project.instance, city)


def test_only_asking_for_them_unpacks_them(folder, monkeypatch):
    calls = []
    monkeypatch.setattr(packed_surroundings, "unpack", lambda content: calls.append(1) or unpack(content))
    loaded = load_instance(folder)
    stretch_ids(loaded)
    instance_files(loaded)
    assert not calls
    assert loaded.surroundings is replace(loaded).surroundings
    assert len(calls) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: None,
        lambda content: b"",
        lambda content: content[:-1],
        lambda content: content[:-9] + bytes([content[-9] ^ 1]) + content[-8:],
        lambda content: content[:8] + b"\2" + content[9:],
    ],
    ids=["missing", "empty", "cut off", "flipped", "newer"],
)
def test_a_bad_file_costs_one_note(city, folder, damage):
    content = damage((folder / FILE).read_bytes())
    (folder / FILE).unlink()
    if content is not None:
        (folder / FILE).write_bytes(content)
    for _ in range(2):
        loaded = load_instance(folder)
        assert (loaded.surroundings, loaded.ways, notes_on_the_file(loaded)) == (None, (), 1)
        assert np.array_equal(loaded.nodes.kinds, city.nodes.kinds)
        save_instance(loaded, folder)


def test_the_file_of_other_streets_is_not_used(city, tmp_path):
    files = instance_files(city)
    other = instance_files(build(town().write(tmp_path / "other.osm")))
    header, first, *rest = files["edges.csv"].splitlines()
    for changed in ({FILE: other[FILE]}, {"edges.csv": b"\n".join([header, *rest, first])}):
        loaded = parse_instance(files | changed)
        assert (loaded.surroundings, notes_on_the_file(loaded)) == (None, 1)


def test_a_project_opens_with_that_member_damaged(city):
    content = bytearray(project_file(Project(Scenario(city))))
    member = zipfile.ZipFile(io.BytesIO(content)).getinfo(f"instance/{FILE}")
    content[member.header_offset + 200] ^= 1
    opened = parse_project(bytes(content), "a.fpp").instance
    assert (opened.surroundings, notes_on_the_file(opened), opened.users) == (None, 1, pytest.approx(city.users))


def test_an_area_without_them_leaves_none_behind(folder):
    save_instance(street([1, 2]).instance, folder)
    loaded = load_instance(folder)
    assert not (folder / FILE).exists()
    assert (loaded.knows_kinds, loaded.surroundings, loaded.notes) == (False, None, [])


def test_kinds_follow_an_edit_of_the_candidates():
    files = {name: text.encode() for name, text in street([1, 2, 3]).files().items()}
    nodes = b"id,lon,lat,candidate,fpp_kinds\n1,6,50,1,3\n2,6,50,0,1\n3,6,50,1,%d"
    loaded = parse_instance(files | {"nodes.csv": nodes % 0})
    assert loaded.nodes.kinds.tolist() == [3, 0, SiteKind.SERVICE]
    assert "on a service road: 1 candidate" in loaded.notes[0]
    with pytest.raises(FppError, match="line 4: fpp_kinds “64” is no sum of kinds"):
        parse_instance(files | {"nodes.csv": nodes % 64})


def test_packing_keeps_every_32_bit_number():
    column = np.array([0, -1, 2**31 - 1, -(2**31), 180_000_000, -180_000_000, 5])
    document, columns = unpack(pack({"name": "a\nb"}, {"empty": column[:0], "column": column}))
    assert (document, columns["empty"].size, columns["column"].tolist()) == ({"name": "a\nb"}, 0, column.tolist())


def test_content_that_swells_or_makes_no_sense_gives_no_surroundings(city, monkeypatch):
    content = city.packed_surroundings.content
    document, columns = unpack(content)
    too_few_corners = pack(document, columns | {"footprints.size": columns["footprints.size"] + 1})
    for bad in (too_few_corners, pack(document | {"stops": [5]}, columns), zlib.compress(b"[]\n")):
        assert PackedSurroundings(bad).unpacked() is None
    assert PackedSurroundings(content).unpacked()
    monkeypatch.setattr(limits, "UNPACKED", replace(limits.UNPACKED, most=0.001))
    assert PackedSurroundings(content).unpacked() is None
