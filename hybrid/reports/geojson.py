"""Routes and stops for a GIS: a line for each route, and a point for each depot and store."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hybrid.findings import Findings
from hybrid.reports import rows
from hybrid.reports.itinerary import courses, transfers
from hybrid.reports.palette import colour
from hybrid.reports.record import to_json
from instances import Instance

_KINDS = {"deliver": "stop", "pickup": "stop", "reload": "reload", "break": "break"}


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
    points = positions(result.instance) or []
    features = [*_lines(result, points), *_points(result, points)]
    path.write_text(to_json({"type": "FeatureCollection", "features": features}), encoding="utf-8")


def _lines(result: Findings, points: list) -> Iterator[dict[str, Any]]:
    """Each route and, in format 2, each of its trips and transfers."""
    instance, trip_facts = result.instance, rows.trip_rows(result)
    for route, facts in zip(result.routes, rows.route_rows(result), strict=True):
        trips, stroke = courses(instance, route.route), {"stroke": colour(facts["route"] - 1)}
        nodes = [trips[0].origin, *(node for trip in trips for node in trip.nodes[1:])]
        if instance.format == 1:
            del facts["stops"], facts["back"]
        yield _feature("LineString", [points[node] for node in nodes], "route", facts | stroke)
        for trip in trips if instance.format > 1 else ():
            line = [points[node] for node in trip.nodes]
            yield _feature("LineString", line, "trip", next(trip_facts) | stroke)
        for origin, target in transfers(instance, route.route):
            ends = {"from": instance.nodes[origin].id, "to": instance.nodes[target].id}
            amount = instance.stores[origin - 1].total_pickup
            transfer = {"route": facts["route"], **ends, "amount": amount}
            yield _feature("LineString", [points[origin], points[target]], "transfer", transfer)


def _points(result: Findings, points: list) -> Iterator[dict[str, Any]]:
    at = {node.id: point for node, point in zip(result.instance.nodes, points, strict=True)}
    for depot in result.instance.all_depots:
        yield _feature("Point", at[depot.id], "depot", {"id": depot.id})
    place = ""
    for row in rows.stop_rows(result):
        place = row["id"] or place  # a break is taken where the vehicle stands
        if kind := _KINDS.get(row.get("action", "deliver")):
            yield _feature("Point", at[place], kind, row)
    for left in result.unserved:
        if left.id in at:
            yield _feature("Point", at[left.id], "unserved", asdict(left))


def _feature(shape: str, coordinates: list, kind: str, facts: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **facts}}
