from dataclasses import replace
from pathlib import Path

import pytest

from fpp_core import FppError, build, load_instance, read_stations
from fpp_core.base import limits
from fpp_core.base.notes import Kind
from tests.support.graphs import street

# Each limit's row in docs/limits.md.
ROWS = {
    "AREA": "Area |",
    "MAP_FILE": "Map file",
    "UNPACKED_MAP": "Compressed XML map",
    "GRAPH_FILE": "GraphML",
    "DATA_FILE": "Any other upload",
    "RASTER": "A GeoTIFF",
    "UNPACKED": "A zip archive",
    "ROWS": "A table",
    "CELLS": "A table",
    "LISTED_STATIONS": "A station list |",
    "INSTANCE_ROWS": "A file of an instance |",
    "STATIONS": "Stations to place",
    "QUOTAS": "Zones with quotas",
    "CARS": "Cars",
    "PAIRS": "Pairs of",
    "SOLVE_MEMORY": "The memory of a solve",
    "SOLVE_TIME": "The time of a solve",
}


@pytest.mark.parametrize("name", [name for name, value in vars(limits).items() if isinstance(value, limits.Limit)])
def test_each_limit_is_the_documented_one(name):
    manual = (Path(__file__).parents[2] / "docs/limits.md").read_text("utf-8")
    row = next(line for line in manual.splitlines() if line.startswith(f"| {ROWS[name]}"))
    assert f"{getattr(limits, name).most:,.0f}" in row.replace(";", " ").split()


@pytest.mark.parametrize(("read", "megabytes"), [(build, 1000), (read_stations, 200)])
def test_a_file_beyond_its_limit_is_refused_unread(read, megabytes, tmp_path):
    with (tmp_path / "hollow").open("wb") as file:
        file.truncate(megabytes * 10**6 + 1)
    with pytest.raises(FppError, match=f"over the limit of {megabytes:,} MB"):
        read(tmp_path / "hollow")


def test_a_refusal_keeps_its_cause_and_its_remedy_apart():
    limit = limits.Limit(1000, "cars", "Ask for fewer.")
    limit.check(1000, "The fleet")
    with pytest.raises(FppError) as refusal:
        limit.check(1001, "The fleet")
    assert refusal.value.cause == "The fleet is over the limit of 1,000 cars."
    assert (refusal.value.remedy, refusal.value.kind) == ("Ask for fewer.", Kind.OVER_LIMIT)


def test_an_instance_of_too_many_rows_is_refused(tmp_path, monkeypatch):
    for name, text in street([1, 1, 1, 1]).files().items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(limits, "INSTANCE_ROWS", replace(limits.INSTANCE_ROWS, most=3))
    with pytest.raises(FppError, match="over the limit of 3 rows"):
        load_instance(tmp_path)
