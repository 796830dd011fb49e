"""Routes and stops for a GIS: a line for each route, and a point for the depot and each store."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from hybrid.findings import Findings
from hybrid.reports.palette import colour
from hybrid.reports.record import to_json
from hybrid.reports.sheets import stop_rows
from instances import Instance


def positions(instance: Instance) -> list[list[float | None]] | None:
    """Longitude and latitude of each node; failing that, x and y as given."""
    for pairs in (
        [[node.lon, node.lat] for node in instance.nodes],
        [[node.x, node.y] for node in instance.nodes],
    ):
        if not any(None in pair for pair in pairs):
            return pairs
    return None


def write_geojson(result: Findings, path: Path) -> None:
    """Write an instance that has `positions`."""
    instance = result.instance
    depot, *stores = positions(instance) or []
    at = {store.id: point for store, point in zip(instance.stores, stores, strict=True)}
    features = []
    for number, route in enumerate(result.routes, start=1):
        line = [depot, *(at[stop.id] for stop in route.stops), depot]
        facts = {
            "route": number,
            "vehicle_type": route.vehicle_type,
            "load": route.load,
            "km": route.km,
            "cost": route.costs.total,
            "stroke": colour(number - 1),
        }
        features.append(_feature("LineString", line, "route", facts))
    features.append(_feature("Point", depot, "depot", {"id": instance.depot.id}))
    features += [_feature("Point", at[row["id"]], "stop", row) for row in stop_rows(result)]
    features += [
        _feature("Point", at[left.id], "unserved", asdict(left))
        for left in result.unserved
        if left.id in at
    ]
    path.write_text(to_json({"type": "FeatureCollection", "features": features}), encoding="utf-8")


def _feature(shape: str, coordinates: list, kind: str, facts: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **facts}}
