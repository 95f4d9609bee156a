"""Files as users bring them: the same three stations in every format, and damaged ones."""

import csv
import gzip
import io
import json
import tempfile
import zipfile
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import geopandas
import openpyxl
import shapely
import xlwt
from hypothesis import strategies as st
from shapely import Point

from fpp_core.inputs.columns import Columns
from fpp_core.inputs.station_lists import understand
from fpp_core.tables.formats import read_table

STATIONS = [("Bahnhof Süd", 50.7681, 6.0913), ("Théâtre, Nord", 50.7725, 6.0871), ("Markt", 50.7762, 6.0838)]
NEAR = (50.77, 6.08)
KML_RING = "<LinearRing><coordinates>6,50 6.2,50 6.2,51 6,51 6,50</coordinates></LinearRing>"
KML_POLYGON = f"<Polygon><outerBoundaryIs>{KML_RING}</outerBoundaryIs></Polygon>"


def table(header=("name", "lat", "lon"), row=lambda *cells: cells, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([header, *(row(*station) for station in STATIONS)])
    return text.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def through_gdal(frame, ending):
    with tempfile.TemporaryDirectory() as folder:
        frame.to_file(Path(folder) / f"layer.{ending}")
        files = {f"in/folder/{path.name}": path.read_bytes() for path in Path(folder).iterdir()}
    return zipped(files) if ending == "shp" else files[f"in/folder/layer.{ending}"]


def xlsx(rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on this file"])
    sheet = book.create_sheet("Stations")
    for row in rows:
        sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Stations")
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    book.save(buffer)
    return buffer.getvalue()


def ods(rows):
    def cell(value):
        kind = 'value-type="string"' if isinstance(value, str) else f'value-type="float" office:value="{value}"'
        return f"<table:table-cell office:{kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    lines = "".join(
        f"<table:table-row>{''.join(map(cell, row)) or '<table:table-cell/>'}</table:table-row>" for row in rows
    )
    spaces = (
        f'xmlns:{part}="urn:oasis:names:tc:opendocument:xmlns:{part}:1.0"' for part in ("office", "table", "text")
    )
    body = f'<office:body><office:spreadsheet><table:table table:name="A">{lines}</table:table></office:spreadsheet>'
    content = f"<office:document-content {' '.join(spaces)}>{body}</office:body></office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def frame():
    points = [Point(lon, lat) for _, lat, lon in STATIONS]
    return geopandas.GeoDataFrame({"name": [name for name, *_ in STATIONS]}, geometry=points, crs=4326)


def in_system(code, lat, lon):
    return geopandas.GeoSeries([Point(lon, lat)], crs=4326).to_crs(code)[0]


def _published_json(records):
    mercator = [
        {
            "attributes": {"OBJECTID": 1, "NAME": n},
            "geometry": dict(zip("xy", in_system(3857, y, x).coords[0], strict=True)),
        }
        for n, y, x in STATIONS
    ]
    columns = [
        {"name": "sid", "fieldName": ":sid"},
        {"name": "Name"},
        {"name": "Where", "subColumnTypes": ["human_address", "latitude", "longitude"]},
    ]
    nodes = [{"type": "node", "id": i, "lat": y, "lon": x, "tags": {"name": n}} for i, (n, y, x) in enumerate(STATIONS)]
    (_, y, x), way = STATIONS[2], {"type": "way", "id": 2, "nodes": [5, 6, 7, 8, 5], "tags": {"name": "Markt"}}
    ring = [(-1e-4, -1e-4), (1e-4, -1e-4), (1e-4, 1e-4), (-1e-4, 1e-4)]
    corners = [{"type": "node", "id": i, "lat": y + a, "lon": x + b} for i, (a, b) in enumerate(ring, 5)]
    corners[0]["tags"] = {"barrier": "gate"}
    points = [{"type": "Point", "coordinates": [x, y], "properties": {"name": n}} for n, y, x in STATIONS]
    documents = {
        "esri": {"geometryType": "esriGeometryPoint", "spatialReference": {"wkid": 102100}, "features": mercator},
        "topojson": {
            "type": "Topology",
            "arcs": [],
            "objects": {"a": {"type": "GeometryCollection", "geometries": points}},
        },
        "ckan": {"result": {"fields": [{"id": i, "type": "text"} for i in "abcd"], "records": records}},
        "keyed by id": {"ok": 1, "result": {f"{i:04}": record for i, record in enumerate(records)}},
        "socrata": {
            "meta": {"view": {"columns": columns}},
            "data": [[1, n, [None, str(y), str(x)]] for n, y, x in STATIONS],
        },
        "wrapped values": [
            {"zone": {"value": {"name": "N"}}} | {k: {"value": v} for k, v in r.items()} for r in records
        ],
        "overpass with corners": {"elements": [*nodes[:2], way, *corners]},
        "overpass with centres": {"elements": [*nodes[:2], way | {"center": {"lat": y, "lon": x}}]},
    }
    return {name: json.dumps(document) for name, document in documents.items()}


def _published_xml():
    def each(template):
        return "".join(template.format(n=n, y=y, x=x, id=i) for i, (n, y, x) in enumerate(STATIONS))

    point = '<gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>{y} {x}</gml:pos></gml:Point>'
    members = each("<w:member><bay><name>{n}</name><geom>" + point + "</geom></bay></w:member>")
    spaces = 'xmlns:w="http://www.opengis.net/wfs/2.0" xmlns:gml="http://www.opengis.net/gml/3.2"'
    return {
        "gpx": "<gpx>" + each('<wpt lat="{y}" lon="{x}"><name>{n}</name></wpt>') + "</gpx>",
        "wfs": f"<w:FeatureCollection {spaces}>{members}</w:FeatureCollection>",
        "osm": "<osm>" + each('<node id="{id}" lat="{y}" lon="{x}"><tag k="name" v="{n}"/></node>') + "</osm>",
        "xml elements": "<all>" + each("<one><name>{n}</name><at><lat>{y}</lat><long>{x}</long></at></one>") + "</all>",
        "xml attributes": '<m><city name="C" lat="50" lng="6">'
        + each('<place name="{n}" lat="{y}" lng="{x}"/>')
        + "</city></m>",
    }


@cache
def formats():
    def comma(value):
        return str(value).replace(".", ",")

    def sexagesimal(value, side):
        return f"{int(value)}°{int(value * 60 % 60)}'{value * 3600 % 60:.3f}\"{side}"

    marks = "".join(
        f"<Placemark><name>{escape(n)}</name><Point><coordinates>{x},{y},0</coordinates></Point></Placemark>"
        for n, y, x in STATIONS
    )
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>{marks}</Folder></Document></kml>'
    records = [{"name": name, "lat": lat, "lon": lon} for name, lat, lon in STATIONS]
    only_outline = {"name": "Markt", "station_area": frame().geometry[2].buffer(1e-4).__geo_interface__}
    translated = [record | {"name": [{"language": "de", "text": record["name"]}]} for record in records]
    nested = [{"id": 7, "title": n, "position": {"latitude": y, "longitude": x}} for n, y, x in STATIONS]
    cities = [{"name": "A", "places": records[:1]}, {"name": "B", "places": records[1:]}]
    sheet = [["Our stations"], [], ["Name", "Latitude", "Longitude"], *STATIONS]
    german = table(("STANDORT", "Breitengrad", "Längengrad"), lambda n, y, x: (n, comma(y), comma(x)), ";")
    texts = {
        "csv": table(),
        "tsv": table(separator="\t"),
        "pipes": table(separator="|"),
        "excel hint": "sep=;\r\n" + table(separator=";"),
        "title and blanks": "Stations, as of 2026\n\n" + table().replace("\r\n", "\r\r"),
        "title with a year": "List,As of,2026\n" + table(),
        "other separators in cells": table(("name", "lat", "lon", "hours"), lambda *cells: (*cells, "8-18; 9|12")),
        "letters": table(("name", "where"), lambda n, y, x: (n, f"{x}E {y}N")),
        "nested feed": json.dumps({"countries": [{"name": "DE", "lat": 51.1, "lng": 9.1, "cities": cities}]}),
        "no header": table().partition("\n")[2],
        "french": table(("Longitude (WGS84)", "Nom", "Latitude (WGS84)"), lambda n, y, x: (x, n, y)),
        "polish": table(("Nazwa", "Szerokość geograficzna", "Długość geograficzna")),
        "x and y": table(("Name", "X", "Y"), lambda n, y, x: (n, x, y)),
        "swapped": table(("name", "lon", "lat")),
        "one column": table(("name", "Geo point"), lambda n, y, x: (n, f"{y}, {x}")),
        "one column, east first": table(("name", "where"), lambda n, y, x: (n, f"{comma(x)} {comma(y)}")),
        "wkt": table(("name", "geom"), lambda n, y, x: (n, f"POINT ({x} {y})")),
        "wkt with its system": table(("name", "geom"), lambda n, y, x: (n, f"SRID=3857;{in_system(3857, y, x).wkt}")),
        "wkb": table(
            ("name", "geom"),
            lambda n, y, x: (n, shapely.to_wkb(shapely.set_srid(in_system(3035, y, x), 3035), True, include_srid=True)),
        ),
        "geojson in a cell": table(("name", "geom"), lambda n, y, x: (n, shapely.to_geojson(Point(x, y)))),
        "bays as lines": table(("name", "bay"), lambda n, y, x: (n, f"LINESTRING ({x - 1e-4} {y}, {x + 1e-4} {y})")),
        "gbfs with an outline": json.dumps({"data": {"stations": [*records[:2], only_outline]}}),
        "kml with label points": kml.replace("<Point>", f"<MultiGeometry>{KML_POLYGON}<Point>").replace(
            "</Point>", "</Point></MultiGeometry>"
        ),
        "after an address": table(("name", "Location 1"), lambda n, y, x: (n, f"1 Main St\nTown\n({y}, {x})")),
        "minutes": table(row=lambda n, y, x: (n, sexagesimal(y, "N"), sexagesimal(x, "E"))),
        "geojson": frame().to_json(),
        "geojson in metres": frame().to_crs(25832).to_json(),
        "gbfs 2": json.dumps({"version": "2.3", "data": {"stations": records}}),
        "gbfs 3": json.dumps({"version": "3.0", "data": {"stations": translated}}),
        "records": json.dumps(nested),
        "kml": kml,
        "kml with an undeclared prefix": kml.replace("<Document>", '<Document xsi:schemaLocation="a b">'),
        **_published_json(records),
        **_published_xml(),
    }
    encodings = ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")
    return {
        **{name: text.encode() for name, text in texts.items()},
        **{encoding: german.encode(encoding) for encoding in encodings},
        "gzip": gzip.compress(table().encode()),
        "gml": through_gdal(frame().to_crs(25832), "gml"),
        "kmz": zipped({"doc.kml": kml}),
        "xlsx": xlsx(sheet),
        "xls": xls(sheet),
        "ods": ods(sheet),
        "geopackage": through_gdal(frame().to_crs(25832), "gpkg"),
        "shapefile": through_gdal(frame().to_crs(3035), "shp"),
    }


AWKWARD_NAMES = ["<b>x</b>", "${1+1}", "{{7*7}}", "[a](b)", "=1+1", 'Bahnhof "Süd"']


@st.composite
def damaged(draw, originals):
    content = bytearray(draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        pieces = st.binary(max_size=4) | st.sampled_from([b'"', b",", b"\n", b"null", b"1e999", b"[]", b"-", b"9" * 25])
        content[at : at + draw(st.integers(0, 12))] = draw(pieces)
    return bytes(content)


# A release wrote these. Never write them again: every later release must open them as they are.
FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1.fpp"
FORMAT_1_FILES = FORMAT_1.with_suffix("")
FORMAT_2_FILES = FORMAT_1.with_name("format-2")


def edited(change):
    """The released project, with its project.json changed."""
    with zipfile.ZipFile(FORMAT_1) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(files["project.json"])
    change(document)
    return zipped(files | {"project.json": json.dumps(document)})


def read(content, near=NEAR, crs=None, **columns):
    content = content if isinstance(content, bytes) else content.encode()
    return understand(read_table(content, "list"), Columns(**columns), crs, near)


def assert_our_stations(listed):
    assert [(s.name, round(s.lat, 5), round(s.lon, 5)) for s in listed.stations] == STATIONS
