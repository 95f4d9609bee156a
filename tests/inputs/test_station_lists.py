import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fpp_core import FppError, read_stations
from fpp_core.base.notes import Weight
from fpp_core.inputs.areas import area_of
from fpp_core.inputs.counts import own_counts
from fpp_core.inputs.crs_offers import CrsNeededError
from fpp_core.inputs.districts import read_outlines
from fpp_core.storage.projects import parse_project
from fpp_core.tables.formats import read_table
from tests.support.projects import town_instance
from tests.support.samples import NEAR, assert_our_stations, damaged, formats, frame, in_system, read, table, zipped
from tests.support.towns import latlon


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
    assert [offer.code for offer in question.value.offers].count("EPSG:25832") == 1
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
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "a picture"),
        (b"IHDR" + bytes(4) + bytes(range(256)), "not in a format"),
        (b"PK\3\4 cut off", "damaged"),
        (zipped({"a.shp": b"\0\0\x27\x0a"}), "lacks"),
    ],
)
def test_unusable_files_name_the_cause(content, cause):
    with pytest.raises(FppError, match=cause):
        read(content)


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


def in_metres(code, places, header="name,x,y"):
    return header + "".join("\nA,{:.1f},{:.1f}".format(*in_system(code, *place).coords[0]) for place in places)


@pytest.mark.parametrize(
    ("code", "lat", "lon"),
    [(3857, 46.95, 7.44), (31370, 50.85, 4.35), (31256, 48.21, 16.37), (27700, 51.5, -0.12), (2263, 40.75, -73.98)],
)
def test_the_usual_system_is_offered_before_its_twins(code, lat, lon):
    with pytest.raises(CrsNeededError, match=rf"--crs EPSG:{code} .* lands [12].\d km"):
        read(in_metres(code, [(lat + 0.01, lon), (lat, lon + 0.02)]), near=(lat, lon))


def test_the_streets_decide_for_a_rare_system():
    with pytest.raises(CrsNeededError) as question:
        read(in_metres(3395, [latlon(200, 400), latlon(800, 200)]), near=town_instance().centre)
    assert question.value.offers[0].code == "EPSG:3857"
    best = question.value.on_streets(town_instance()).offers[0]
    assert (best.code, best.landing) == ("EPSG:3395", "100% land in the area, typically 0 m from a street")


@pytest.mark.parametrize(
    "header", ["name,x_31370,y_31370", "name,X (EPSG:31370),Y (EPSG:31370)", "name,X Lambert 72,Y Lambert 72", "srid"]
)
def test_a_system_that_the_file_names_is_honoured(header):
    text = in_metres(31370, [(50.85, 4.35)], header)
    if header == "srid":
        text = text.replace("srid", "name,x,y,srid") + ",31370"
    listed = read(text, near=None)
    assert (listed.stations[0].lat, listed.stations[0].lon) == pytest.approx((50.85, 4.35), abs=1e-5)
    assert "EPSG:31370" in listed.notes[0].cause


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("district_name,location", "North,{name}"),
        ("nom_commune,adresse", "Town {n},{name}"),
        ("id,gebiet,lage", "4{n},North,{name}"),
        ("station,bezeichnung_lang", "DE-041{n},{name}"),
        ("title,wo", "Car sharing,{name}"),
        ("NAME,STANDORT", "cambio,{name}"),
        ("nom_com,nom_station", "Town {n},{name}"),
        ("시군구명,주차장명", "{n}구,{name}"),
        ("zone name,station name", "Zone {n},{name}"),
    ],
)
def test_a_district_or_an_id_is_not_the_name(header, row):
    names = ["Alder Yard", "Birch Corner", "Cedar Gate"]
    rows = "".join(f"{row.format(n=n, name=name)},50.7{n},6.1\n" for n, name in enumerate(names))
    listed = read(f"{header},lat,lon\n{rows}")
    assert [station.name for station in listed.stations] == names
    assert header.split(",")[-1] in " ".join(map(str, listed.notes)) or header.endswith(("station name", "STANDORT"))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("status", ("active", "Temporarily closed", "planned")),
        ("Betriebsstatus", ("in Betrieb", "außer Betrieb", "in Planung")),
        ("état", ("ouverte", "fermée", "en projet")),
        ("Status", ("Open - closes 22:00", "NOT_IN_SERVICE", "Pending")),
        ("Station en fonctionnement", ("OUI", "NON", "NON")),
        ("is_installed", ("true", "false", "0")),
        ("removalDate", ("9999-12-31", "2020-01-31", "1577836800000")),
    ],
)
def test_closed_and_planned_stations_are_told_and_can_be_left_out(fpp, tmp_path, header, cells):
    rows = "".join(f"{name},{cell},50.7,6.1\n" for name, cell in zip("ABC", cells, strict=True))
    (path := tmp_path / "list.csv").write_text(f"name,{header},lat,lon\nNowhere,,,\n{rows}", "utf-8")
    counted, left = fpp("stations", path), fpp("stations", path, "--only-open")
    assert ([row["name"] for row in counted.rows], [row["name"] for row in left.rows]) == ([*"ABC"], ["A"])
    assert f"closed by the column “{header}”: “B”" in counted.err
    assert "Skipped line 4 (B): closed" in left.err
    assert [len(read_stations(path, only_open=only).stations) for only in (False, True)] == [3, 1]


def test_one_thousands_mark_in_metres_and_degrees_without_their_point():
    plain, marked = (
        read(f"name;x;y\nA;{xy}", (51.5, 0), "27700").stations for xy in ("530100;180400", "530,100;180,400")
    )
    assert plain == marked
    assert_our_stations(read(table(row=lambda n, y, x: (n, round(y * 1e6), round(x * 1e6)))))


def test_a_status_that_is_not_understood_is_named():
    listed = read("name,status,lat,lon\nA,in Betrieb,50.7,6.1\nB,Säule angeschlossen,50.7,6.1")
    assert (listed.not_open, "“Säule angeschlossen” may mean" in listed.notes[0].cause) == ((), True)


def test_only_cells_beyond_the_header_suggest_a_decimal_comma():
    rows = "A,50.77,6.08\nB,51,6,7\n"
    assert "more cells than the header" in read("name,lat,lon\n" + rows).skipped[0].reason
    assert [station.name for station in read("name,lat,lon,Column 4\n" + rows).stations] == ["A", "B"]


def test_only_what_needs_no_check_is_mere_information():
    def weight(text, words):
        (note,) = [note for note in read(text).notes if words in note.cause]
        return note.weight

    assert weight(formats()["wkt with its system"], "as the file says") is Weight.INFO
    assert weight("name,lat,lon,cars\nA,50.77,6.08,2\n", "cars from") is Weight.INFO
    assert weight("name,lat,lon,cars\nA,50.77,6.08,2\nB,50.78,6.08,many\n", "taken as unknown") is Weight.WARNING
    assert weight(formats()["swapped"], "wrong way round") is Weight.WARNING
    assert weight(formats()["title and blanks"], "taken for a title") is Weight.WARNING
