"""The formats that GDAL reads for us: GeoPackage, shapefile, GML, TopoJSON and Esri JSON.

GDAL can be made to follow references to other files and addresses. So it gets binary files checked, text files
written anew without such references, and all under names of our own.
"""

import json
import math
import re
import sqlite3
import warnings
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

from fpp_core.base import limits
from fpp_core.base.disk import scratch_folder
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.notes import Note
from fpp_core.tables.archives import Archive
from fpp_core.tables.table import Table, choose_layer, cut_short, from_records, note_layers
from fpp_core.tables.text import decode

SHAPEFILE_MARK = b"\0\0\x27\x0a"
UNTELLING_MARKS = 0, 0x03, 0x57  # of a table's language: none, or what programs write whatever the text is


def read_geopackage(content: bytes, name: str, wanted: str | None) -> Table:
    with scratch_folder() as folder, unreadable_as(f"{name} is a damaged GeoPackage. Export it again."):
        path = folder / "data.gpkg"
        path.write_bytes(content)
        with closing(sqlite3.connect(path)) as database:
            schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
            contents = database.execute("SELECT table_name FROM gpkg_contents WHERE data_type = 'features'")
            listed = [row[0] for row in contents]
        stored = {table for kind, table, page, _ in schema if kind == "table" and page}
        computed = [(table, sql) for kind, table, page, sql in schema if kind in ("table", "view") and not page]
        rtree = r"""CREATE VIRTUAL TABLE ("rtree_([^"]|"")*"|'rtree_[^']*'|rtree_\w+) USING rtree ?\([\w\s,"']*\)"""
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
    with scratch_folder() as folder, unreadable_as(f"{name} holds a damaged shapefile. Export it again."):
        path = folder / "data.shp"
        for ending in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
            members = [m for m in archive.names if m.lower() == chosen[:-4].lower() + ending]
            if members:
                path.with_suffix(ending).write_bytes(archive.read(members[0]))
            elif ending in (".shx", ".dbf"):
                raise FppError(f"{name} lacks the shapefile's {ending} file. Zip all of its files together.")
        with path.open("rb") as file:
            if file.read(4) != SHAPEFILE_MARK:
                raise ValueError("not a shapefile")
        page, notes = _code_page(path, name, encoding)
        table = _through_gdal(path, name, encoding=page and "ISO-8859-1")
        if page:  # Latin-1 has handed over each byte as it is, and Python knows more code pages than GDAL
            table.columns, *table.rows = (
                [cell.encode("latin-1").decode(page, "replace") for cell in row] for row in (table.columns, *table.rows)
            )
        table.notes += notes
        return note_layers(table, layers, chosen, wanted)


def _code_page(path: Path, name: str, given: str | None) -> tuple[str | None, tuple[Note, ...]]:
    """With notes. None where the table's own mark tells it, which GDAL reads."""
    if given:
        return decode(b"", name, given).encoding, ()
    with suppress(OSError, LookupError, ValueError):
        stated = path.with_suffix(".cpg").read_text("ascii").strip().removeprefix("ANSI").removeprefix("OEM").strip()
        page = re.sub(r"^8859-?", "iso8859-", stated) if not stated.isdecimal() or "8859" in stated else f"cp{stated}"
        b"a".decode(page, "replace")  # a name that Python does not know is ignored
        return page, ()
    content = path.with_suffix(".dbf").read_bytes()
    records = content[int.from_bytes(content[8:10], "little") :]
    decoded = decode(b" ".join(records.replace(b"\0", b" ").split()), name)
    marked = content[29] not in UNTELLING_MARKS and decoded.encoding != "utf-8"
    return (None, ()) if marked else (decoded.encoding, decoded.notes)


def read_topojson(document: dict[str, Any], name: str, wanted: str | None, crs: str | None) -> Table:
    layers = list(document["objects"])
    chosen = choose_layer(name, layers, wanted)
    if not all(math.isfinite(number) for arc in document.get("arcs", ()) for corner in arc for number in corner):
        raise ValueError("GDAL would read such a corner as 0")
    one = {key: document[key] for key in ("type", "transform", "arcs") if key in document}
    table = _from_text(json.dumps(one | {"objects": {"data": document["objects"][chosen]}}), name, "TopoJSON")
    table.crs = crs
    return note_layers(table, layers, chosen, wanted)


def read_esri_json(document: dict[str, Any], name: str) -> Table:
    parts = {key: document[key] for key in ("geometryType", "fields", "features") if key in document}
    table = _from_text(json.dumps(parts), name, "ESRIJSON")
    own = (document["features"][0].get("geometry") or {}).get("spatialReference")
    system = document.get("spatialReference") or own or {}
    code = int(system.get("latestWkid") or system.get("wkid") or 0)
    table.crs = f"{'ESRI' if code > 50_000 else 'EPSG'}:{code}" if code else system.get("wkt")
    return table


def read_gml(root: Element, name: str, wanted: str | None) -> Table:
    """GDAL chooses its driver by tags that it finds. With a prefix of our own on each, only GML's can match."""
    for element in root.iter():
        element.tag = element.tag if element.tag.startswith("{") else "{urn:data}" + element.tag
        element.attrib = {
            key: value for key, value in element.items() if not re.search("href|schemaLocation", key, re.I)
        }
    with scratch_folder() as folder, unreadable_as(f"{name} is GML that cannot be read. Use GeoJSON."):
        import pyogrio  # slow to import

        # GDAL looks for a schema's address in the raw bytes, and would find one in a field's text too.
        content = tostring(root, "utf-8", xml_declaration=True).replace(b"schemaLocation=", b"schemaLocation&#61;")
        (path := folder / "data.gml").write_bytes(content)
        with warnings.catch_warnings(action="ignore"):
            layers = [layer for layer, _ in pyogrio.list_layers(path)]
        chosen = choose_layer(name, layers, wanted)
        table = _through_gdal(path, name, layer=chosen, DOWNLOAD_SCHEMA="NO")
    if zone := re.search(rb"urn:adv:crs:ETRS89_UTM(3[23])", content):  # Germany's own names, which GDAL does not know
        table.crs = f"EPSG:258{zone[1].decode()}"
    if (matched := root.get("numberMatched", "")).isdecimal() and int(matched) > len(table.rows) and not layers[1:]:
        table.notes.append(cut_short(name))
    return note_layers(table, layers, chosen, wanted)


def _from_text(text: str, name: str, driver: str) -> Table:
    with scratch_folder() as folder:
        (path := folder / "data.json").write_text(text, "ascii")
        return _through_gdal(f"{driver}:{path}", name)


def _through_gdal(path: Path | str, name: str, **options: str | None) -> Table:
    import geopandas  # slow to import, and only these formats need it

    with warnings.catch_warnings(action="ignore"):
        frame = geopandas.read_file(path, rows=int(limits.ROWS.most) + 1, on_invalid="fix", **options)
    if not isinstance(frame, geopandas.GeoDataFrame):  # it has no shapes
        frame = geopandas.GeoDataFrame(frame, geometry=[None] * len(frame))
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
