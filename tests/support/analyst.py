"""What an analyst brings: OSMnx graphs and GeoDataFrames of the made-up towns."""

import geopandas
import networkx
import osmnx
import shapely

from tests.support.towns import lonlat


def osmnx_town(path, simplify=True):
    """OSMnx's own reading of a map file: its graph, and its buildings and land."""
    graph = osmnx.graph_from_xml(path, simplify=False, retain_all=True)
    graph.remove_edges_from([edge for *edge, tags in graph.edges(keys=True, data=True) if "highway" not in tags])
    graph.remove_nodes_from(list(networkx.isolates(graph)))
    features = osmnx.features_from_xml(path, tags={"building": True, "landuse": True, "tourism": True})
    return osmnx.simplify_graph(graph) if simplify else graph, features


def graph_of(*edges, kind=networkx.MultiDiGraph):
    """Each edge is its corners in metres, and its attributes. Its ends are nodes, numbered from 1."""
    graph, ids = kind(crs="epsg:4326"), {}
    for corners, attributes in edges:
        for end in (corners[0], corners[-1]):
            x, y = lonlat(*end)
            graph.add_node(ids.setdefault(end, len(ids) + 1), x=x, y=y)
        curve = {"geometry": shapely.LineString([lonlat(*corner) for corner in corners])} if corners[2:] else {}
        graph.add_edge(ids[corners[0]], ids[corners[-1]], **curve, **attributes)
    return graph


def points(*places, **columns):
    return geopandas.GeoDataFrame(columns, geometry=[shapely.Point(lonlat(*place)) for place in places], crs=4326)


def outlines(*shapes, **columns):
    return geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=4326)
