"""GeoJSON and other JSON, KML, GeoPackage and zipped shapefiles.

GDAL can be made to follow references to other files and addresses, so it gets only the two binary
formats, checked and under names of our own.
"""

import json
import re
import sqlite3
import tempfile
import warnings
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import shapely

from fpp_core.base import limits
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.tables.archives import Archive
from fpp_core.tables.table import Table, choose_layer, from_records, note_layers

GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection")
USUAL_LISTS = ("features", "stations", "places")
SHAPEFILE_MARK = b"\0\0\x27\x0a"


def read_json(text: str, name: str) -> Table:
    with unreadable_as(f"{name} is not a list of records or features. Export it as GeoJSON or CSV."):
        document = _parse_json(text, name)
        if isinstance(document, dict) and document.get("type") in ("Feature", *GEOMETRIES):
            records = [document]
        else:
            records = _longest_list(document)
        if not records:
            raise FppError(f"{name} holds no records. From a GBFS feed, use the file station_information.")
        if not any(record.get("type") in ("Feature", *GEOMETRIES) for record in records):
            return from_records(name, [_flat(record) for record in records], "record")
        table = from_records(name, [_flat(record.get("properties") or {}) for record in records], "feature")
        table.shapes = [_shape(record.get("geometry", record)) for record in records]
        if isinstance(document, dict) and document.get("crs"):
            stated = json.dumps(document["crs"])
            if code := re.search(r"EPSG\W+(?:[\d.]*[:/])?(\d{4,6})", stated, re.IGNORECASE):
                table.crs = f"EPSG:{code[1]}"
        return table


def _parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":  # one record a line
            with suppress(json.JSONDecodeError):
                return [json.loads(line) for line in text.split("\n") if line.strip()]
        raise FppError(f"{name}, line {error.lineno}: the JSON is broken ({error.msg}). Export it again.") from error


def _longest_list(node: Any) -> list[dict[str, Any]]:
    """The records, wherever a feed nests them."""
    if isinstance(node, dict):
        for usual in USUAL_LISTS:
            if isinstance(node.get(usual), list):
                return [item if isinstance(item, dict) else {} for item in node[usual]]
        return max(map(_longest_list, node.values()), key=len, default=[])
    if isinstance(node, list) and any(isinstance(item, dict) for item in node):
        if _holds_lists(node):  # countries of cities of stations
            return [record for item in node for record in _longest_list(item)]
        return [item if isinstance(item, dict) else {} for item in node]
    return []


def _holds_lists(node: Any) -> bool:
    if isinstance(node, dict):
        return any(isinstance(node.get(usual), list) for usual in USUAL_LISTS) or _holds_lists([*node.values()])
    return isinstance(node, list) and any(map(_holds_lists, node))


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, object]:
    flat: dict[str, object] = {}
    for key, value in record.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            value = value[0].get("text")  # GBFS 3 lists translations
        if not isinstance(value, dict):
            flat[prefix + key] = value
        elif value.get("type") in GEOMETRIES:
            if value["type"] == "Point" and (point := _shape(value)):
                flat[prefix + key] = point.wkt
        else:
            flat |= _flat(value, f"{prefix}{key}.")
    return flat


def _shape(geometry: Any) -> Any:
    with suppress(Exception):  # its row is reported as having no position
        return shapely.geometry.shape(geometry)
    return None


def read_kml(text: str, name: str) -> Table:
    from defusedxml import ElementTree

    def corners(element: Any) -> list[tuple[float, ...]]:
        listed = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "").split()
        return [tuple(map(float, corner.split(",")[:2])) for corner in listed]

    def shape(mark: Any) -> Any:
        with suppress(Exception):  # its row is reported as having no position
            if points := [shapely.Point(corners(point)[0]) for point in mark.findall(".//{*}Point")]:
                return points[0] if len(points) == 1 else shapely.MultiPoint(points)
            polygons = [
                shapely.Polygon(
                    corners(polygon.find("{*}outerBoundaryIs")),
                    [corners(hole) for hole in polygon.findall("{*}innerBoundaryIs/{*}LinearRing")],
                )
                for polygon in mark.findall(".//{*}Polygon")
            ]
            return shapely.MultiPolygon(polygons) if polygons else None
        return None

    def record(mark: Any) -> dict[str, object]:
        fields = {tag: mark.findtext("{*}" + tag) for tag in ("name", "address")}
        fields |= {data.get("name", ""): data.findtext("{*}value") for data in mark.findall(".//{*}Data")}
        fields |= {data.get("name", ""): data.text for data in mark.findall(".//{*}SimpleData")}
        return {key: value for key, value in fields.items() if value is not None}

    with unreadable_as(f"{name} is not readable KML. Export it again as KML, GeoJSON or CSV."):
        marks = ElementTree.fromstring(text).findall(".//{*}Placemark")
    if not marks:
        raise FppError(f"{name} holds no placemarks; links to other files are not followed. Export the data itself.")
    table = from_records(name, [record(mark) for mark in marks], "placemark")
    table.shapes, table.crs = [shape(mark) for mark in marks], "EPSG:4326"
    return table


def read_geopackage(content: bytes, name: str, wanted: str | None) -> Table:
    with tempfile.TemporaryDirectory() as folder, unreadable_as(f"{name} is a damaged GeoPackage. Export it again."):
        path = Path(folder) / "data.gpkg"
        path.write_bytes(content)
        with closing(sqlite3.connect(path)) as database:
            schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
            contents = database.execute("SELECT table_name FROM gpkg_contents WHERE data_type = 'features'")
            listed = [row[0] for row in contents]
        stored = {table for kind, table, page, _ in schema if kind == "table" and page}
        computed = [(table, sql) for kind, table, page, sql in schema if kind in ("table", "view") and not page]
        rtree = r'CREATE VIRTUAL TABLE "?rtree_[^"(]*"? USING rtree ?\([\w ,]*\)'
        if any(
            table.lower().startswith("gpkg")
            or not (re.fullmatch(rtree, sql, re.I) or re.match("CREATE VIEW", sql, re.I))
            for table, sql in computed
        ) or not stored.issuperset(listed):
            raise FppError(f"{name} has layers that are computed or linked. Export the layer by itself.")
        chosen = choose_layer(name, listed, wanted)
        return note_layers(_through_gdal(path, name, layer=chosen), listed, chosen, wanted)


def read_shapefile(archive: Archive, name: str, wanted: str | None, encoding: str | None) -> Table:
    layers = archive.ending_in(".shp")
    chosen = choose_layer(name, layers, wanted)
    with tempfile.TemporaryDirectory() as folder, unreadable_as(f"{name} holds a damaged shapefile. Export it again."):
        path = Path(folder) / "data.shp"
        for ending in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
            members = [m for m in archive.names if m.lower() == chosen[:-4].lower() + ending]
            if members:
                path.with_suffix(ending).write_bytes(archive.read(members[0]))
            elif ending in (".shx", ".dbf"):
                raise FppError(f"{name} lacks the shapefile's {ending} file. Zip all of its files together.")
        with path.open("rb") as file:
            if file.read(4) != SHAPEFILE_MARK:
                raise ValueError("not a shapefile")
        if encoding is None and not path.with_suffix(".cpg").exists():
            with suppress(UnicodeDecodeError):
                records = path.with_suffix(".dbf").read_bytes()
                records[int.from_bytes(records[8:10], "little") :].decode()
                encoding = "utf-8"
        return note_layers(_through_gdal(path, name, encoding=encoding), layers, chosen, wanted)


def _through_gdal(path: Path, name: str, **options: str | None) -> Table:
    import geopandas

    with warnings.catch_warnings(action="ignore"):
        frame = geopandas.read_file(path, rows=int(limits.ROWS.most) + 1, on_invalid="fix", **options)
    fields = frame.drop(columns=frame.geometry.name).astype(object)
    records = fields.where(fields.notna(), None).to_dict("records") if len(fields.columns) else [{}] * len(frame)
    table = from_records(name, records, "feature")
    table.shapes = list(frame.geometry)
    if (
        frame.crs is not None
        and (frame.crs.is_projected or frame.crs.is_geographic)
        and "Undefined" not in frame.crs.name
    ):
        table.crs = frame.crs.to_wkt()
    return table
