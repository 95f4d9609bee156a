"""Names the formats that are not read, each with a way to one that is."""

import re

BY_GIS = "Open it in a GIS such as QGIS, and export it as GeoPackage"
BY_SHEET = "Copy its table into a spreadsheet, and save that as CSV"
FOR_THE_DATA = "Ask its publisher for the data as CSV or GeoJSON"
# By the first bytes; for a zip archive, by a member's name.
_FILES = (
    (rb"%PDF", "a PDF", BY_SHEET),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture", FOR_THE_DATA),
    (
        rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table)",
        "a web page",
        f"{BY_SHEET}; or download the file that it links to",
    ),
    (rb"\{\\rtf", "a text document", BY_SHEET),
    (rb"PAR1", "a Parquet file", BY_GIS),
    (rb"fgb\x03", "a FlatGeobuf file", BY_GIS),
    (rb"AC10\d\d\0|\s*0\s+SECTION\s+2\s", "a CAD drawing", BY_GIS),
    (rb"(?i)!table\s+!version|version \d+\s+charset", "a MapInfo file", BY_GIS),
    (rb"(?i)ncols\s+\d+\s+nrows|CDF[\x01\x02]|\x89HDF", "a raster, but no GeoTIFF", "Export it from a GIS as GeoTIFF"),
    (rb"(?s)....Standard (Jet|ACE) DB", "an Access database", "Export its table as CSV"),
    (rb"7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ", "an archive, but no zip", "Unpack it, and use the file in it"),
    (rb"(?s).{0,200}<graphml", "a street graph", "Use it as the map; here, give a list or polygons"),
    (rb"(?s).{0,20}OSMHeader", "an OpenStreetMap extract", "Use it as the map; here, give a list or polygons"),
    (
        rb"(?s)\0\0\x27\x0a|\x03.[\x01-\x0c][\x01-\x1f]..\0\0|(PROJ|GEOG)CS\[",
        "one part of a shapefile",
        "Zip its .shp, .shx, .dbf and .prj files together",
    ),
)
_ARCHIVES = (
    (r"^word/|^ppt/|^content\.xml$", "a text document or a presentation", BY_SHEET),
    (r"\.iwa$", "a Numbers workbook", "Export it as Excel or CSV"),
    (r"\.gdbtable$", "an Esri file geodatabase", BY_GIS),
    (r"(?i)\.(tab|mif)$", "a MapInfo file", BY_GIS),
    (r"\.qgs$", "a QGIS project", "Export its layer as GeoPackage"),
)


def refusal_of_file(content: bytes, name: str) -> str | None:
    return next(
        (f"{name} is {kind}. {remedy}." for mark, kind, remedy in _FILES if re.match(mark, content[:500])), None
    )


def refusal_of_archive(members: list[str], name: str) -> str | None:
    known = (
        f"{name} is {kind}. {remedy}." for mark, kind, remedy in _ARCHIVES if any(re.search(mark, m) for m in members)
    )
    return next(known, None)
