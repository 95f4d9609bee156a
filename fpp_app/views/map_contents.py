"""What each map shows."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import shapely

from fpp_app.views.scenes import Colour, Pin, Scene
from fpp_core.base.geometry import as_geojson
from fpp_core.base.wording import count
from fpp_core.exports import palette
from fpp_core.maps.downloads.places import Place
from fpp_core.model.allowed_sites import Zone
from fpp_core.model.instance import Instance
from fpp_core.model.quotas import Quota
from fpp_core.model.stations import Station
from fpp_core.plans.changes import Change
from fpp_core.plans.fallbacks import Fallback
from fpp_core.plans.plan import Plan
from fpp_core.plans.summary import GAIN_LABELS, gain_bands, walk_bands
from fpp_core.projects.scenario import Scenario

DENSITY_CELL_M = 200
OUTLINE, CHANGED = palette.NO_GO, "#7A1F1F"


def _both(colour: str) -> Colour:
    return colour, colour


def _homes_key(title: str, colours: Sequence[Colour], labels: Sequence[str]) -> list[tuple[str, Colour, str]]:
    entries = [("■", colour, label) for colour, label in zip(colours, labels, strict=True)]
    return [("", _both(""), title + ":"), *entries[1:], entries[0]]


def add_shape(scene: Scene, geometry: Any, colour: str, label: str, fill: float = 0.0) -> Scene:
    if geometry:
        scene.shapes.append({"geometry": geometry, "color": colour, "weight": 2, "fillOpacity": fill})
        scene.legend.insert(0, ("▭", _both(colour), label))
    return scene


def add_zones(scene: Scene, zones: Sequence[Zone | Quota], colour: str, label: str, fill: float) -> Scene:
    scene.shapes += [
        {"geometry": z.area, "name": z.name, "color": colour, "weight": 2, "fillOpacity": fill} for z in zones
    ]
    scene.legend[:0] = [("▭", _both(colour), label)] if zones else []
    return scene


def add_rules(scene: Scene, scenario: Scenario) -> Scene:
    add_zones(scene, [quota for quota in scenario.quotas if quota.binds], palette.QUOTA, "zone with a quota", 0.04)
    return add_zones(scene, scenario.no_go, OUTLINE, "no-go zone", 0.3)


def add_changes(scene: Scene, changes: Sequence[Change]) -> Scene:
    """What closes, and an arrow for each move. What opens is on the map already."""
    changes = [change for change in changes if change.action != "cars"]
    for change in changes:
        if old := change.old:
            scene.stations.append(
                Pin(old.lat, old.lon, change.sentence, palette.CURRENT, "cross", "✕", caption=old.name[:24])
            )
            scene.arrows += [[[old.lat, old.lon], [change.new.lat, change.new.lon]]] if change.new else []
    scene.legend[:0] = [("✕", _both(palette.CURRENT), "closes or moves away")] * any(change.old for change in changes)
    scene.legend[:0] = [("→", ("#1C2530", "#E6EAEF"), "moves")] * bool(scene.arrows)
    return scene


def add_fallbacks(scene: Scene, found: Sequence[Fallback]) -> Scene:
    for one in found:
        text = f"Fallback {one.letter}: {one.verdict}\nClick to take it"
        scene.stations.append(Pin(one.lat, one.lon, text, palette.FALLBACK, "fallback", one.letter, str(one.node)))
    return scene


def add_points(scene: Scene, stations: Sequence[Station], colour: str, label: str, shape: str = "diamond") -> Scene:
    if stations:
        scene.stations += [Pin(station.lat, station.lon, station.name, colour, shape) for station in stations]
        scene.legend.insert(0, ("◆" if shape == "diamond" else "■", _both(colour), label))
    return scene


def add_places(scene: Scene, places: Sequence[Place], chosen: Place) -> Scene:
    if others := [place.area for place in places if place is not chosen and place.area is not None]:
        add_shape(scene, as_geojson(shapely.GeometryCollection(others).simplify(2e-4)), OUTLINE, "other hits")
    if chosen.area is None:
        return add_points(scene, [Station(chosen.name, chosen.lat, chosen.lon)], palette.NEW, "the chosen place")
    return add_shape(scene, as_geojson(chosen.area), palette.NEW, "the chosen place", fill=0.1)


def density(instance: Instance) -> Scene:
    """Homes by the residents of the square around them."""
    homes = instance.homes
    metres = instance.to_metres(homes.lon, homes.lat)
    east, north = (metres // DENSITY_CELL_M).astype(np.int64).T
    cell = np.unique(east * 2**24 + north, return_inverse=True)[1]
    per_hectare = np.bincount(cell, homes.residents)[cell] / (DENSITY_CELL_M / 100) ** 2
    dense = float(f"{np.quantile(per_hectare[homes.residents > 0] if instance.residents else 1, 0.8):.1g}")
    steps = [dense, dense / 2, dense / 4]
    bands = np.where(homes.residents > 0, 1 + np.digitize(per_hectare, steps), 0)
    high, middle, low = (f"{step:,.10g}" for step in steps)
    labels = ["nobody", f"{high} or more", f"{middle}–{high}", f"{low}–{middle}", f"under {low}"]
    scene = Scene(bands, palette.WALKS, _homes_key("Residents per hectare", palette.WALKS, labels))
    return add_shape(scene, instance.about.area, OUTLINE, "planning area")


def layer(instance: Instance, index: int) -> Scene:
    """Its street points by their users."""
    homes = instance.homes
    ours = homes.layer == index
    many = float(f"{np.quantile(homes.users[ours], 0.9):.1g}")
    bands = np.where(ours, 1 + np.digitize(homes.users, [many / 4, many]), 0)
    colours = palette.UNCOVERED, *map(_both, ("#F2B880", palette.NEW, CHANGED))
    low, high = f"{many / 4:,.10g}", f"{many:,.10g}"
    labels = ["homes", f"under {low}", f"{low}–{high}", f"{high} or more"]
    scene = Scene(bands, colours, _homes_key(f"{instance.about.layers[index].name}, users at a point", colours, labels))
    scene.sizes = [1, 2, 3, 4.5]
    return add_shape(scene, instance.about.area, OUTLINE, "planning area")


def coverage(plan: Plan, reach_m: float, radius_m: float, current: bool = False) -> Scene:
    bands, labels = walk_bands(plan, reach_m)
    scene = Scene(bands, palette.WALKS, _homes_key("Homes by walk", palette.WALKS, labels))
    return _with_stations(scene, plan, radius_m, current)


def choice_of(today: Plan, kept: Collection[int], labels: tuple[str, str]) -> Scene:
    colours = palette.UNCOVERED, palette.RAMP[-1]
    scene = Scene(today.walks.covered.astype(int), colours, _homes_key("Homes", colours, ["not covered", "covered"]))
    for row in today.rows:
        colour, shape = (palette.CURRENT, "square") if row.node in kept else (palette.NEW, "round")
        text = f"{row.name}\nserves {count(row.users, 'user')}\n{labels[row.node not in kept]}"
        scene.stations.append(Pin(row.lat, row.lon, text, colour, shape, node=str(row.node)))
    scene.legend[:0] = [("■", _both(palette.CURRENT), labels[0]), ("●", _both(palette.NEW), labels[1])]
    return scene


def changes(plan: Plan, other: Plan, radius_m: float) -> Scene:
    scene = Scene(gain_bands(plan, other), palette.CHANGES, _homes_key("Homes", palette.CHANGES, GAIN_LABELS))
    return _with_stations(scene, plan, radius_m, current=False)


def _with_stations(scene: Scene, plan: Plan, radius_m: float, current: bool) -> Scene:
    for row in sorted(plan.rows, key=lambda row: row.kept):  # the keyboard comes to new ones first
        text = "\n".join(filter(None, [row.name, row.street, f"serves {count(row.users, 'user')}"]))
        old = current or row.kept
        colour, shape = (palette.CURRENT, "square") if old else (palette.NEW, "round")
        label = "" if old else row.label
        scene.stations.append(Pin(row.lat, row.lon, text, colour, shape, label, str(row.node), ringed=True))
    shapes = {pin.shape for pin in scene.stations}
    ring = _both(palette.NEW if "round" in shapes else palette.CURRENT)
    scene.legend[:0] = [
        *([("●", _both(palette.NEW), "new station")] if "round" in shapes else []),
        *(
            [("■", _both(palette.CURRENT), "current station" if current else "kept station")]
            if "square" in shapes
            else []
        ),
        *([("○", ring, f"parking, {radius_m:g} m")] if radius_m else []),
        ("◌", ring, f"{plan.reach_m:.0f} m in a straight line"),
    ]
    scene.reach, scene.radius = plan.reach_m, radius_m
    return scene
