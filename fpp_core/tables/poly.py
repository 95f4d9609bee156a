"""Osmosis's .poly outlines, which come with regional extracts."""

import re

import shapely

from fpp_core.base.errors import unreadable_as
from fpp_core.base.geometry import mended
from fpp_core.tables.table import Table


def is_poly(text: str) -> bool:
    """Tell whether a text ends as a .poly file does: its last section ends, and then the file."""
    return text[-100:].split()[-2:] == ["END", "END"]


def read_poly(text: str, name: str) -> Table:
    """Return a table whose one row is the outline.

    The file has a title, and then sections of corners. A section whose name starts with ! is a hole.
    """
    title, _, body = "\n".join(text.splitlines()).partition("\n")
    shape = shapely.Polygon()
    with unreadable_as(f"{name} is a broken .poly file.", "Each line of a section needs a longitude and a latitude."):
        for section in filter(str.strip, re.split(r"(?m)^[ \t]*END[ \t]*$", body)):
            label, *corners = filter(str.strip, section.splitlines())
            ring = mended(shapely.Polygon([[*map(float, corner.split())] for corner in corners]))
            shape = shape.difference(ring) if label.strip().startswith("!") else shape.union(ring)
    return Table(name, columns=["name"], rows=[[title.strip()]], lines=[1], shapes=[shape], crs="EPSG:4326")
