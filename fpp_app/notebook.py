"""The app's chart and map, for a notebook or a web page. This module is public; docs/api.md describes it."""

from pathlib import Path

import folium
import plotly.graph_objects as go

from fpp_app.views import leaflet, map_contents
from fpp_app.views.front_figure import current_series, figure_of_fronts, front_series
from fpp_core.inputs.arguments import checked_plan, require, require_front
from fpp_core.model.front import Front, point_at
from fpp_core.model.instance import Instance
from fpp_core.plans.summary import axis_of

__all__ = ["front_chart", "plan_map"]


def front_chart(front: Front, point: int = 0, *, today: Front | None = None) -> go.Figure:
    """Return the Plotly chart of a front, with a ring around one point. `today` is what `evaluate` returns."""
    require_front(front, point)
    point_at(front, point)
    series = [front_series(front)]
    if today is not None:
        require("today", today, Front, "Give what evaluate(instance, stations) returns.")
        series.append(current_series(today.points))
    return figure_of_fronts(series, axis_of(front.under), (0, point)).update_layout(template="plotly_white")


def plan_map(instance: Instance, front: Front, point: int = 0) -> folium.Map:
    """Return the Folium map of one point: its stations, and the homes coloured by their walk.

    The map holds its streets, its homes and Leaflet itself, so a saved copy needs the internet only for its tiles.
    """
    plan = checked_plan(instance, front, point)
    under = front.under
    scene = map_contents.coverage(plan, under.reach_m, under.radius_m, under.by_hand)
    city = leaflet.blank_map(instance)
    jquery = [script for script in city.default_js if script[0] == "jquery"]  # for popups that the caller adds
    city.default_js = [*map(_embedded, (leaflet.LEAFLET_FILES / "leaflet.js", leaflet.OUR_FILES / "map.js")), *jquery]
    city.default_css = [*map(_embedded, (leaflet.LEAFLET_FILES / "leaflet.css", leaflet.OUR_FILES / "map.css"))]
    _, arrays = leaflet.base_of(instance)
    arrays_url = _data_url(arrays, "application/octet-stream")
    leaflet.Script(leaflet.start_code(instance, city.get_name(), arrays_url)).add_to(city)
    leaflet.Script(leaflet.show_code(instance, scene)).add_to(city)
    return city


def _embedded(path: Path) -> tuple[str, str]:
    """Return a script or a style sheet as Folium lists them: a name, and an address that holds the whole file."""
    kind = "text/css" if path.suffix == ".css" else "text/javascript"
    return path.name, _data_url(path.read_bytes(), f"{kind};charset=utf-8")


def _data_url(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{leaflet.encoded(content)}"
