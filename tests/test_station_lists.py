import contextlib
import sqlite3
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fpp_core import FppError
from fpp_core.base import limits
from fpp_core.inputs.areas import area_of
from fpp_core.inputs.columns import Columns
from fpp_core.inputs.crs import CrsNeededError
from fpp_core.inputs.population import own_counts, read_outlines
from fpp_core.inputs.station_lists import understand
from fpp_core.storage.instances import parse_instance
from fpp_core.storage.projects import parse_project
from fpp_core.tables.formats import read_table
from tests.graphs import street
from tests.samples import NEAR, STATIONS, formats, frame, table, through_gdal, xlsx, zipped

AWKWARD_NAMES = ["<b>x</b>", "${1+1}", "{{7*7}}", "[a](b)", "=1+1", 'Bahnhof "Süd"']


def read(content, near=NEAR, crs=None, **columns):
    content = content if isinstance(content, bytes) else content.encode()
    return understand(read_table(content, "list"), Columns(**columns), crs, near)


def assert_our_stations(listed):
    assert [(s.name, round(s.lat, 5), round(s.lon, 5)) for s in listed.stations] == STATIONS


@pytest.mark.parametrize("name", formats())
def test_every_format_gives_the_same_stations(name):
    listed = read(formats()[name])
    assert_our_stations(listed)
    assert not listed.skipped


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Łódź Główna", "cp1250"),
        ("Náměstí Míru Dvořák", "cp1250"),
        ("Вокзал", "cp1251"),
        ("Şişli Çağlayan", "cp1254"),
    ],
)
def test_code_pages_are_recognised_and_named(name, page):
    listed = read(f"name,lat,lon\n{name},50.7,6.1".encode(page))
    assert listed.stations[0].name == name
    assert page in listed.notes[0]


def test_a_stray_byte_does_not_garble_a_utf8_file():
    listed = read(table().encode().replace(b"Markt", b"Caf\xe9"))
    assert [station.name for station in listed.stations] == ["Bahnhof Süd", "Théâtre, Nord", "Café"]
    assert "line 4" in listed.notes[0]


def test_every_bad_row_is_listed_by_line():
    rows = [
        "name,lat,lon,address",
        '"Two\nlines",50.7,6.1,',
        "",
        "Pin me,,,Markt 1",
        "Half,50.7,,",
        "Word,north,6.1,",
        "Null,0,0,",
        "Sign,-50.7,6.1,",
        "Point,507,61,",
        "Turned,6.1,50.7,",
        "Comma,50,7,6,1",
        "Total,50.71,6.11,",
        "Fine,50.72,6.12,",
        "Summe,,,",
    ]
    listed = read("\n".join(rows))
    assert [station.name for station in listed.stations] == ["Two\nlines", "Total", "Fine"]
    causes = [
        "no coordinates",
        "missing",
        "north",
        "0, 0",
        "sign",
        "decimal point",
        "swapped",
        "decimal comma",
        "total",
    ]
    assert [row.where for row in listed.skipped] == [f"line {n}" for n in (*range(5, 13), 15)]
    assert all(cause in row.reason for cause, row in zip(causes, listed.skipped, strict=True))
    assert listed.skipped[0].address == "Markt 1"


def test_projected_coordinates_get_a_question_with_an_offer():
    points = frame().to_crs(25832)
    text = "name;Rechtswert;Hochwert\n" + "".join(f"{n};{p.x:.2f};{p.y:.2f}\n" for n, p in points.to_numpy())
    with pytest.raises(CrsNeededError) as question:
        read(text)
    assert "EPSG:25832" in [offer.code for offer in question.value.offers]
    assert_our_stations(read(text, crs=question.value.offers[0].code))


def test_thousands_marks_in_metres_and_a_system_that_is_not_needed():
    plain, marked = (read(f"name;x;y\nA;{xy}", crs="25832").stations for xy in ("294123;5628456", "294.123;5.628.456"))
    assert plain == marked
    assert_our_stations(read(formats()["kml"], crs="25832"))


def test_an_ambiguous_file_asks_and_takes_the_answer():
    text = table(("name", "start lat", "start lon", "end lat", "end lon"), lambda n, y, x: (n, 50.1, 6.1, y, x))
    with pytest.raises(FppError, match="several pairs"):
        read(text)
    assert_our_stations(read(text, lat="END LAT", lon="end lon"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("name,lat,lon\n", "lists no stations"),
        ("name,city\nA,Aachen\n", "no coordinates"),
        ('name,lat,lon\n"A,50.7,6.1\nB,50.8,6.1\n', "line 2: a quotation mark"),
        ('{"data": {"stations": [{"lat": 5', "JSON is broken"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not in a format"),
        (b"PK\3\4 cut off", "damaged"),
        (zipped({"a.shp": b"\0\0\x27\x0a"}), "lacks"),
    ],
)
def test_unusable_files_name_the_cause(content, cause):
    with pytest.raises(FppError, match=cause):
        read(content)


def test_names_stay_text_from_a_workbook():
    listed = read(xlsx([["name", "lat", "lon"], *([name, 50.7, 6.1] for name in AWKWARD_NAMES)]))
    assert [station.name for station in listed.stations] == AWKWARD_NAMES


def test_no_upload_reads_another_file(tmp_path, osm):
    other = tmp_path / "other.csv"
    other.write_text(table())
    address = osm.settings["FPP_NOMINATIM_URL"] + "/search?q=x"
    virtual = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource>"
    virtual += "</OGRVRTLayer></OGRVRTDataSource>"
    mark = "<Placemark><name>&x;</name><Point><coordinates>6.1,50.7</coordinates></Point></Placemark>"
    linked = tmp_path / "linked.gpkg"
    linked.write_bytes(through_gdal(frame(), "gpkg"))
    with contextlib.closing(sqlite3.connect(linked)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        link = f"CREATE VIRTUAL TABLE more USING VirtualOGR('{other}')"
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'more', 'more', 0, ?)", [link])
    for content in (
        virtual,
        zipped({"a.shp": virtual, "a.shx": "", "a.dbf": ""}),
        f'<!DOCTYPE kml [<!ENTITY x SYSTEM "{other.as_uri()}">]><kml>{mark}</kml>',
        f"<kml><NetworkLink><Link><href>{address}</href></Link></NetworkLink></kml>",
        linked.read_bytes(),
    ):
        with pytest.raises(FppError):
            read(content)
    with pytest.raises(FppError, match="no coordinate system"):
        read(table(), crs=f"+init={other}:1")
    assert not osm.requests


def test_an_archive_writes_nothing_under_its_own_names(tmp_path):
    target = tmp_path / "escaped.csv"
    assert_our_stations(read(zipped({f"../../../../../..{target}": table()})))
    assert not target.exists()


@pytest.mark.parametrize(
    ("limit", "most", "content"),
    [
        ("DATA_FILE", 0.00001, table()),
        ("UNPACKED", 1, zipped({"a.csv": " " * 2_000_000})),
        ("ROWS", 2, table()),
        ("CELLS", 5, table()),
        ("LISTED_STATIONS", 2, table()),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_limits(limit, most, content, monkeypatch):
    monkeypatch.setattr(limits, limit, replace(getattr(limits, limit), most=most))
    with pytest.raises(FppError, match="over the limit"):
        read(content)


@st.composite
def damaged(draw, originals):
    content = bytearray(draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        pieces = st.binary(max_size=4) | st.sampled_from([b'"', b",", b"\n", b"null", b"1e999", b"[]", b"-", b"9" * 25])
        content[at : at + draw(st.integers(0, 12))] = draw(pieces)
    return bytes(content)


@settings(max_examples=500)
@given(st.binary(max_size=200) | damaged(list(formats().values())), st.sampled_from([None, NEAR]))
def test_any_bytes_give_a_result_or_our_own_error(content, near):
    with contextlib.suppress(FppError):
        listed = read(content, near)
        assert listed.stations
        assert all(abs(station.lat) <= 90 and abs(station.lon) <= 180 for station in listed.stations)
    with contextlib.suppress(FppError):
        assert area_of(read_table(content, "area"), None, None).is_valid
    with contextlib.suppress(FppError):
        assert (own_counts(read_outlines(read_table(content, "census"), None, None), None).residents >= 0).all()
    with pytest.raises(FppError):
        parse_project(content, "project")


INSTANCE = {name: text.encode() for name, text in street([1, 2, 3]).files().items()}


@settings(max_examples=300)
@given(st.sampled_from(list(INSTANCE)).flatmap(lambda n: st.tuples(st.just(n), damaged([INSTANCE[n]]))))
def test_any_damage_to_an_instance_gives_an_instance_or_our_own_error(file):
    with contextlib.suppress(FppError):
        assert parse_instance(INSTANCE | dict([file])).users > 0
