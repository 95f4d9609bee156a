import contextlib
import io
import json
import sqlite3
import zipfile
from dataclasses import replace

import openpyxl
import pytest
import shapely

from fpp_core import FppError
from fpp_core.base import limits
from fpp_core.inputs.areas import area_of
from fpp_core.tables.formats import read_table
from fpp_core.tables.safe_csv import to_csv
from tests.support.samples import (
    AWKWARD_NAMES,
    assert_our_stations,
    formats,
    frame,
    read,
    table,
    through_gdal,
    xlsx,
    zipped,
)


@pytest.mark.parametrize("name", formats())
def test_every_format_gives_the_same_stations(name):
    listed = read(formats()[name])
    assert_our_stations(listed)
    assert not listed.skipped


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Alder Yard – North", "cp1252"),
        ("Baker’s Corner: £5 ½ price • café®", "cp1252"),
        ("Åre Östra", "cp1252"),
        ("Łódź Główna", "cp1250"),
        ("Náměstí Míru Dvořák", "cp1250"),
        ("Şişli Çağlayan", "cp1254"),
        ("Größere Straße", "mac_roman"),
        ("Вокзал", "cp1251"),
        ("ПЛОЩАДЬ ЛЕНИНА", "cp1251"),
        ("Πλατεία Συντάγματος", "cp1253"),
        ("渋谷区役所", "cp932"),
        ("もみじ駅前", "euc_jp"),
        ("서울역 시청", "cp949"),
        ("北京站 中关村", "gb18030"),
        ("捷運市政府站", "cp950"),
    ],
)
def test_code_pages_are_recognised_and_named(name, page):
    listed = read(f"name,lat,lon\n{name},50.7,6.1".encode(page))
    assert listed.stations[0].name == name
    assert page in listed.notes[0].cause


def test_a_long_list_tells_scripts_apart_that_share_their_bytes():
    places = "תחנה מרכזית כיכר רבין שדרות רוטשילד רחוב הירקון בית החולים שוק הכרמל גן העיר נמל יפו מוזיאון ספרייה"
    places += " אוניברסיטה חוף הים מגדל המים דרך השלום קניון איילון בריכה עירונית משטרה דואר תיאטרון הבימה פארק לאומי"
    rows = "".join(f"{place},50.7,6.1\n" for place in places.split())
    assert [one.name for one in read(f"name,lat,lon\n{rows}".encode("cp1255")).stations] == places.split()


def test_a_stray_byte_does_not_garble_a_utf8_file():
    listed = read(table().encode().replace(b"Markt", b"Caf\xe9"))
    assert [station.name for station in listed.stations] == ["Bahnhof Süd", "Théâtre, Nord", "Café"]
    assert "line 4" in listed.notes[0].cause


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
    asking = "&amp;SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=bay&amp;VERSION=2.0.0"
    schema = f'xsi:schemaLocation="urn:data {address}{asking}"'
    linked_crs = {"crs": {"type": "link", "properties": {"href": address}}}
    for content in (
        formats()["wfs"].decode().replace("xmlns:w=", f"{schema} xmlns:w="),
        formats()["wfs"].decode().replace("<w:member>", virtual + "<w:member>", 1),
        formats()["wfs"].decode().replace("<name>", f"<note>{schema}</note><name>", 1),
        json.dumps(json.loads(formats()["topojson"]) | linked_crs),
    ):
        assert_our_stations(read(content))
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


@pytest.mark.parametrize(
    ("name", "page", "stated", "guessed"),
    [
        ("Köln Straße", "utf-8", "65001", False),
        ("Köln Straße", "utf-8", None, False),
        ("Köln Straße", "latin-1", "88591", False),
        ("Łódź", "cp1250", "ANSI 1250", False),
        ("Ольховый двор", "cp1251", None, True),
        ("青松路口 中关村", "gb18030", "System", True),
    ],
)
def test_a_shapefiles_text(name, page, stated, guessed):
    with zipfile.ZipFile(io.BytesIO(through_gdal(frame().assign(name="x" * 30), "shp"))) as archive:
        files = {member: archive.read(member) for member in archive.namelist() if not member.endswith(".cpg")}
    files["in/folder/layer.dbf"] = files["in/folder/layer.dbf"].replace(b"x" * 30, name.encode(page).ljust(30))
    listed = read(zipped(files | ({"in/folder/layer.cpg": stated} if stated else {})))
    assert (listed.stations[0].name, "encoding" in " ".join(map(str, listed.notes))) == (name, guessed)


def test_a_geopackage_with_brackets_in_its_name_and_quotes_in_its_index(tmp_path):
    frame().to_file(path := tmp_path / "a.gpkg", layer="Stationen (2024)")
    assert_our_stations(read(path.read_bytes()))
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        quoted = """replace(sql, '(id, minx, maxx, miny, maxy)', '("id", "minx", "maxx", "miny", "maxy")')"""
        assert database.execute(f"UPDATE sqlite_master SET sql = {quoted} WHERE sql LIKE '%rtree(id,%'").rowcount
    assert_our_stations(read(path.read_bytes()))


def test_a_stray_cell_in_a_workbooks_far_corner_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(content := io.BytesIO())
    with pytest.raises(FppError, match=r"over the limit.*Remove"):
        read(content.getvalue())


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"%PDF-1.7", "a PDF"),
        (b"PAR1\0\0", "Parquet.*QGIS"),
        ("<!DOCTYPE html><html><body>Not found</body></html>", "web page"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "text document"),
        (zipped({"a.gdb/a01.gdbtable": ""}), "geodatabase"),
        ('<gpx><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>', "GPX without waypoints"),
        ("<ExceptionReport><Exception/></ExceptionReport>", "error message"),
        ('{"data": {"feeds": [{"name": "station_information", "url": "a"}]}}', "index of a GBFS feed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_format(content, named):
    with pytest.raises(FppError, match=named):
        read(content)


def test_a_list_that_its_server_cut_short_says_so():
    for kind, said in (
        ("esri", {"exceededTransferLimit": True}),
        ("geojson", {"numberMatched": 4}),
        ("gbfs 2", {"total_count": 9}),
    ):
        assert "left rows out" in read(json.dumps(json.loads(formats()[kind]) | said)).notes[0].cause
    assert "left rows out" in read(formats()["wfs"].replace(b" xmlns:w", b' numberMatched="4" xmlns:w')).notes[0].cause
    assert not read(json.dumps(json.loads(formats()["geojson"]) | {"numberMatched": 3})).notes


def test_a_feeds_only_station_is_not_its_city():
    feed = '<m><city name="C" lat="50" lng="6"><place name="A" lat="50.7" lng="6.1"/></city></m>'
    assert [station.name for station in read(feed).stations] == ["A"]


OUTER, HOLE = (
    [[6, 50], [6, 51], [7, 51], [7, 50], [6, 50]],
    [[6.2, 50.2], [6.7, 50.2], [6.7, 50.7], [6.2, 50.7], [6.2, 50.2]],
)
RINGED = shapely.Polygon(OUTER, [HOLE])


@pytest.mark.parametrize(
    "content",
    [
        "area\n1\n{}END\n!2\n{}END\nEND\n".format(
            *("".join(f" {x:E} {y:E}\n" for x, y in ring) for ring in (OUTER, HOLE))
        ),
        json.dumps({"features": [{"attributes": {"a": 1}, "geometry": {"rings": [OUTER, HOLE]}}]}),
        json.dumps(
            {"type": "Topology", "arcs": [OUTER, HOLE], "objects": {"a": {"type": "Polygon", "arcs": [[0], [1]]}}}
        ),
        to_csv(("name", "centre", "outline"), [("A", "POINT (6.1 50.1)", shapely.to_geojson(RINGED))]),
        shapely.to_geojson(shapely.GeometryCollection([shapely.Point(6.1, 50.1), RINGED])),
    ],
    ids=["poly", "esri", "topojson", "cell", "label point"],
)
def test_an_outline_keeps_its_hole_in_every_format(content):
    assert area_of(read_table(content.encode(), "area"), None, None).equals(RINGED)
