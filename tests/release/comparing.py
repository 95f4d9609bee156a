"""Compares a file that is written today with one that a release wrote."""

import csv
import io
import json
import zipfile

from shapely import union_all
from shapely.geometry import shape

NOTES = {"notes", "map_notes", "population_notes"}


def contents(name, content):
    """Return the rows of a CSV file, or the document of a JSON file."""
    text = content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text))) if name.endswith(".csv") else json.loads(text)


def read(path):
    return contents(path.name, path.read_bytes())


def assert_holds(new, old, where):
    """Keys, columns and notes may be added; nothing may go or change."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), f"{where} has lost {old.keys() - new.keys()}"
        for key in old.keys() & NOTES:
            lost = set(old[key]) - set(texts_in(new[key]))
            assert not lost, f"{where}.{key} has lost {lost}"
        for key in old.keys() - NOTES:
            assert_holds(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), f"{where} has {len(new)} entries, and had {len(old)}"
        for index, both in enumerate(zip(new, old, strict=True)):
            assert_holds(*both, f"{where}[{index}]")
    else:
        assert new == old, f"{where} is {new!r}, and was {old!r}"


def texts_in(value):
    """Yield every text, however deep, as a stored note may be a sentence or a record that holds one."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from texts_in(list(value.values()))
    elif isinstance(value, list):
        for part in value:
            yield from texts_in(part)


def assert_sentences(notes):
    """New notes may say anything, but programs print and join them."""
    assert isinstance(notes, list | tuple), notes
    assert all(isinstance(note, str) for note in notes), notes


def assert_same_result(new, old):
    """Compare a result that was just solved, but for its notes, its seconds and the walks that the solver tried."""
    assert_sentences(new["notes"])
    assert new["seconds"] >= 0, new["seconds"]
    assert all("limit_m" in point for point in new["points"]), new["points"]
    points = [without(point, "limit_m") for point in old["points"]]
    assert_holds(new, without(old, "notes", "seconds") | {"points": points}, "result")


def without(record, *keys):
    return {key: value for key, value in record.items() if key not in keys}


def assert_same_project(saved, stored):
    """The bytes `saved` hold all that the project file at the path `stored` does."""
    with zipfile.ZipFile(io.BytesIO(saved)) as new, zipfile.ZipFile(stored) as old:
        for name in old.namelist():
            now, then = contents(name, new.read(name)), contents(name, old.read(name))
            if isinstance(then, dict):
                del then["format"]
            if name == "project.json" and (zones := then.pop("zones", None)):  # one geometry in format 1
                assert union_all([shape(zone["area"]) for zone in now["no_go"]]).equals(shape(zones)), "the zones"
            assert_holds(now, then, f"{stored.name}/{name}")
