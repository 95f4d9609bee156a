"""Builds an area from whatever gives its streets: a map file, GraphML, a graph in memory, or a download."""

from pathlib import Path

from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape
from fpp_core.base.progress import Watch
from fpp_core.inputs.graphs import Graph, edges_of, is_graphml, read_graphml
from fpp_core.maps.assembly import AreaRequest
from fpp_core.maps.build import build_homes, build_on_graph, in_child_if_large
from fpp_core.maps.downloads.choosing import MapOffer
from fpp_core.maps.features import FETCH_CALL, Features
from fpp_core.model.instance import Instance

GRAPH_NAME = "Street graph"


def build_area(
    source: Path | Graph | None,
    buildings: Features | None,
    area: Shape | None,
    name: str,
    max_walk_m: float,
    watch: Watch,
    offer: MapOffer | None = None,
) -> Instance:
    """Return an instance whose homes have no users yet. Without a source, the area is downloaded.

    A graph needs `buildings`. Given with a map, they take the place of the map's own.
    `offer` spares a download the look for a regional file.
    """
    if isinstance(source, Path):
        name = name or source.name.partition(".")[0]
    if source is None or (isinstance(source, Path) and not is_graphml(source)):
        return build_homes(source, AreaRequest(name or "Drawn area", area, max_walk_m, buildings, offer), watch)
    if buildings is None:
        raise FppError(
            "A street graph holds no buildings, and so no homes.",
            "Give their polygons or points too (buildings= in Python, --buildings for the command), such as "
            f"{FETCH_CALL} finds.",
        )
    request = AreaRequest(name or GRAPH_NAME, area, max_walk_m, buildings)
    if isinstance(source, Path):
        return in_child_if_large(_build_on_graphml, source, request, watch)
    watch.step(0, "Reading the graph")
    return build_on_graph(edges_of(source), request, watch)


def _build_on_graphml(path: Path, request: AreaRequest, watch: Watch) -> Instance:
    watch.step(0, "Reading the graph")
    return build_on_graph(edges_of(read_graphml(path)), request, watch)
