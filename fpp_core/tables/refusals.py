"""Refuses the formats that are known but not read, each with a way to one that is read."""

import re

from fpp_core.base.errors import FppError

BY_GIS = "Open it in a GIS such as QGIS, and export it as GeoPackage."
BY_SHEET = "Copy its table into a spreadsheet, and save that as CSV."
AS_THE_MAP = "Use it as the map; here, give a list or polygons."
# Each entry has a pattern for the file's first bytes, what such a file is, and the remedy.
_FILES = (
    (rb"%PDF", "a PDF", BY_SHEET),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture", "Ask its publisher for the data as CSV or GeoJSON."),
    (
        rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table)",
        "a web page",
        "Copy its table into a spreadsheet, and save that as CSV; or download the file that it links to.",
    ),
    (rb"\{\\rtf", "a text document", BY_SHEET),
    (rb"PAR1", "a Parquet file", BY_GIS),
    (rb"fgb\x03", "a FlatGeobuf file", BY_GIS),
    (rb"AC10\d\d\0|\s*0\s+SECTION\s+2\s", "a CAD drawing", BY_GIS),
    (rb"(?i)!table\s+!version|version \d+\s+charset", "a MapInfo file", BY_GIS),
    (rb"(?i)ncols\s+\d+\s+nrows|CDF[\x01\x02]|\x89HDF", "a raster, but no GeoTIFF", "Export it from a GIS as GeoTIFF."),
    (rb"(?s)....Standard (Jet|ACE) DB", "an Access database", "Export its table as CSV."),
    (rb"7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ", "an archive, but no zip", "Unpack it, and use the file in it."),
    (rb"(?s).{0,200}<graphml", "a street graph", AS_THE_MAP),
    (rb"(?s).{0,20}OSMHeader", "an OpenStreetMap extract", AS_THE_MAP),
    (
        rb"(?s)\0\0\x27\x0a|\x03.[\x01-\x0c][\x01-\x1f]..\0\0|(PROJ|GEOG)CS\[",
        "one part of a shapefile",
        "Zip its .shp, .shx, .dbf and .prj files together.",
    ),
)
# The same for zip archives, with a pattern for the name of a member.
_ARCHIVES = (
    (r"^word/|^ppt/|^content\.xml$", "a text document or a presentation", BY_SHEET),
    (r"\.iwa$", "a Numbers workbook", "Export it as Excel or CSV."),
    (r"\.gdbtable$", "an Esri file geodatabase", BY_GIS),
    (r"(?i)\.(tab|mif)$", "a MapInfo file", BY_GIS),
    (r"\.qgs$", "a QGIS project", "Export its layer as GeoPackage."),
)


def refuse_unread_file(content: bytes, name: str) -> None:
    """Raise an error if a file's first bytes show a format that is not read."""
    for pattern, description, remedy in _FILES:
        if re.match(pattern, content[:500]):
            raise FppError(f"{name} is {description}.", remedy)


def refuse_unread_archive(members: list[str], name: str) -> None:
    """Raise an error if the names in a zip archive show a format that is not read."""
    for pattern, description, remedy in _ARCHIVES:
        if any(re.search(pattern, member) for member in members):
            raise FppError(f"{name} is {description}.", remedy)
