"""A plan's stations and coverage as GeoJSON (RFC 7946) and CSV."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fpp_core.base.json_text import to_json
from fpp_core.plans.cars import Allocation
from fpp_core.plans.changes import Change
from fpp_core.plans.plan import Plan, StationRow
from fpp_core.tables.safe_csv import to_csv

FORMAT = 1
CREDIT = "Streets and buildings © OpenStreetMap contributors, ODbL"


def _fields(row: StationRow, users_a_car: float, cars: Allocation | None) -> dict[str, Any]:
    def rounded(value: float | None) -> float | None:
        return None if value is None else round(value, 3)

    return {
        "name": row.name,
        "node": row.node,
        "street": row.street,
        "kept": row.kept,
        "opening_order": row.order,
        "users": rounded(row.users),
        "only_users": rounded(row.only_users),
        "mean_walk_m": rounded(row.mean_walk_m),
        "longest_walk_m": rounded(row.longest_walk_m),
        "suggested_cars": row.cars(users_a_car),
        **({name: round(value, 6) for name, value in cars.at[row.node]._asdict().items()} if cars else {}),
    }


def station_points(
    plan: Plan, users_a_car: float, cars: Allocation | None
) -> list[tuple[float, float, dict[str, Any]]]:
    """Return each station's longitude, latitude and fields. It stands on its node, where it was scored."""
    nodes, points = plan.instance.nodes, []
    for row, at in zip(plan.rows, plan.instance.positions([row.node for row in plan.rows]), strict=True):
        listed = {"listed_lat": row.lat, "listed_lon": row.lon} if row.kept and row.node in plan.places else {}
        points.append((float(nodes.lon[at]), float(nodes.lat[at]), _fields(row, users_a_car, cars) | listed))
    return points


def stations_geojson(
    plan: Plan, users_a_car: float, cars: Allocation | None = None, warnings: Sequence[str] = ()
) -> bytes:
    points = station_points(plan, users_a_car, cars)
    return _collection(plan, points, **({"warnings": list(warnings)} if warnings else {}))


def stations_csv(plan: Plan, users_a_car: float, cars: Allocation | None = None) -> bytes:
    records = [{"name": r.name, "lat": r.lat, "lon": r.lon} | _fields(r, users_a_car, cars) for r in plan.rows]
    # The byte-order mark tells Excel that the file is UTF-8.
    return to_csv(list(records[0]), [list(record.values()) for record in records]).encode("utf-8-sig", "replace")


def changes_csv(changes: Sequence[Change]) -> bytes:
    """Return the changes as CSV.

    A move has the `name` of the station that closes, and the position of the one that opens. `new_name` is what the
    stations' files call the one that opens.
    """
    columns = "action", "name", "lat", "lon", "from_lat", "from_lon", "street", "from_cars", "cars", "new_name"
    rows = []
    for change in changes:
        named, placed = change.old or change.new, change.new or change.old
        assert named and placed
        origin = (named.lat, named.lon) if change.action == "move" else (None, None)
        place = placed.lat, placed.lon, *origin, placed.street
        new_name = placed.name if change.action in ("move", "open") else None
        rows.append([change.action, named.name, *place, change.cars_before, change.cars, new_name])
    return to_csv(columns, rows).encode("utf-8-sig", "replace")


def coverage_geojson(plan: Plan) -> bytes:
    """Every home with users, and its walk where it is covered."""
    homes, walks = plan.instance.homes, plan.walks
    names = {row.node: row.name for row in plan.rows}
    layers, points = [*(layer.name for layer in plan.instance.about.layers), "Residents"], []
    for home in np.flatnonzero(homes.users > 0).tolist():
        covered = bool(walks.station[home] >= 0)
        properties = {
            "building": int(homes.id[home]),
            "users": round(float((plan.users if covered else homes.users)[home]), 6),
            "covered": covered,
            "walk_m": round(float(walks.metres[home]), 3) if covered else None,
            **({"layer": layers[homes.layer[home]]} if len(layers) > 1 else {}),
            "station": names[plan.stations[walks.station[home]]] if covered else None,
        }
        points.append((float(homes.lon[home]), float(homes.lat[home]), properties))
    return _collection(plan, points)


def _collection(plan: Plan, points: list[tuple[float, float, dict[str, Any]]], **more: Any) -> bytes:
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [lon, lat]}, "properties": properties}
        for lon, lat, properties in points
    ]
    summary = {"users": plan.point.users, "walk_m": plan.point.walk_m, "reach_m": plan.reach_m}
    more |= {"decay": plan.decay.shares} if plan.decay else {}
    return to_json(
        {"type": "FeatureCollection", "format": FORMAT, "attribution": CREDIT, **summary, **more, "features": features}
    )
