"""Routes and stops for a GIS: a line for each route, and a point for each depot and store."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hybrid.findings import Findings
from hybrid.reports.content.itinerary import courses, nodes_of, transfers
from hybrid.reports.content.verdicts import violations
from hybrid.reports.exports.json_record import to_json
from hybrid.reports.maps.colouring import route_colours
from hybrid.reports.maps.tracks import Tracks, as_given, is_on_earth
from hybrid.reports.run_sheets import plan_rows
from instances import Instance

_KINDS = {"deliver": "stop", "pickup": "stop", "reload": "reload", "break": "break"}


def has_coordinates(instance: Instance) -> bool:
    return is_on_earth(instance) or all(None not in (node.x, node.y) for node in instance.nodes)


def write_geojson(result: Findings, path: Path) -> None:
    """Write an instance that `has_coordinates`."""
    instance = result.instance
    tracks = as_given(instance, [route.route for route in result.routes])
    features = [*_lines(result, tracks), *_points(result, tracks.points.tolist())]
    remarks: dict[str, Any] = {"attribution": instance.roads and instance.roads.credit}
    remarks |= {"violations": violations(result)}
    given = {name: remark for name, remark in remarks.items() if remark}
    collection = {"type": "FeatureCollection", **given, "features": features}
    path.write_text(to_json(collection), encoding="utf-8")


def _lines(result: Findings, tracks: Tracks) -> Iterator[dict[str, Any]]:
    """A line for each route and, in a rich problem, for each of its trips and transfers."""
    instance, trip_facts = result.instance, plan_rows.trip_rows(result)
    routes = zip(result.routes, plan_rows.route_rows(result), route_colours(result), strict=True)
    for route, facts, colour in routes:
        if instance.format == 1:
            del facts["stops"], facts["back"]
        line, stroke = tracks.line(nodes_of(instance, route.route)), {"stroke": colour}
        yield _feature("LineString", line.tolist(), "route", facts | stroke)
        for trip in courses(instance, route.route) if instance.format > 1 else ():
            line = tracks.line(trip.nodes)
            yield _feature("LineString", line.tolist(), "trip", next(trip_facts) | stroke)
        for origin, target in transfers(instance, route.route):
            ends = {"from": instance.nodes[origin].id, "to": instance.nodes[target].id}
            amount = instance.stores[origin - 1].total_pickup
            transfer = {"route": facts["route"], **ends, "amount": amount}
            line = tracks.points[[origin, target]]
            yield _feature("LineString", line.tolist(), "transfer", transfer)


def _points(result: Findings, points: list) -> Iterator[dict[str, Any]]:
    at = {node.id: point for node, point in zip(result.instance.nodes, points, strict=True)}
    for depot in result.instance.all_depots:
        yield _feature("Point", at[depot.id], "depot", {"id": depot.id})
    place = ""
    for row in plan_rows.stop_rows(result):
        place = row["id"] or place  # a break is taken where the vehicle stands
        if kind := _KINDS.get(row.get("action", "deliver")):
            yield _feature("Point", at[place], kind, row)
    for left in result.unserved:
        if left.id in at:
            yield _feature("Point", at[left.id], "unserved", asdict(left))


def _feature(shape: str, coordinates: list, kind: str, facts: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **facts}}
