"""Routes and stops for a GIS: a line for each route, and a point for each depot and store."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from hybrid.findings import Findings
from hybrid.reports.content.itinerary import courses, nodes_of, transfers
from hybrid.reports.content.verdicts import off_routes, violations
from hybrid.reports.exports.json_record import to_json
from hybrid.reports.maps.colouring import route_colours
from hybrid.reports.maps.tracks import Tracks, as_given, is_on_earth
from hybrid.reports.run_sheets import plan_rows
from instances import Instance

_KINDS = {"deliver": "stop", "pickup": "stop", "reload": "reload", "break": "break"}


def has_coordinates(instance: Instance) -> bool:
    """Whether some store has a position. The open start of a VROOM vehicle, say, has none."""
    places = instance.stores or instance.nodes
    return any(node.lat is not None or node.x is not None for node in places)


def write_geojson(result: Findings, path: Path) -> None:
    """Write the places that have positions, and list the ids of the others as `unplaced`."""
    instance = result.instance
    points, in_degrees = _positions(instance)
    routes = [route.route for route in result.routes]
    tracks = as_given(instance, routes) if is_on_earth(instance) else Tracks(points, {})
    features = [*_lines(result, tracks, in_degrees), *_points(result, points)]
    unplaced = [instance.nodes[node].id for node in np.flatnonzero(np.isnan(points[:, 0]))]
    remarks: dict[str, Any] = {"attribution": instance.roads and instance.roads.credit}
    remarks |= {"unplaced": unplaced}
    remarks |= {"violations": violations(result), "unserved": list(off_routes(result))}
    given = {name: remark for name, remark in remarks.items() if remark}
    collection = {"type": "FeatureCollection", **given, "features": features}
    path.write_text(to_json(collection), encoding="utf-8")


def _positions(instance: Instance) -> tuple[np.ndarray, bool]:
    """Each node's position, or NaN, and whether these are longitude and latitude."""
    degrees = np.array([(node.lon, node.lat) for node in instance.nodes], float)
    plane = np.array([(node.x, node.y) for node in instance.nodes], float)
    in_degrees = bool(np.isnan(degrees).sum() <= np.isnan(plane).sum())
    return (degrees if in_degrees else plane), in_degrees


def _lines(result: Findings, tracks: Tracks, in_degrees: bool) -> Iterator[dict[str, Any]]:
    """A line for each route and, in a rich problem, for each of its trips and transfers."""
    instance, trip_facts = result.instance, plan_rows.trip_rows(result)
    colours = route_colours(result)
    for route, facts in zip(result.routes, plan_rows.route_rows(result), strict=True):
        if instance.format == 1:
            del facts["stops"], facts["back"]
        line, stroke = tracks.line(nodes_of(instance, route)), {"stroke": colours[route.number]}
        yield _feature(_line(line, in_degrees), "route", facts | stroke)
        for trip in courses(instance, route) if instance.format > 1 else ():
            line = tracks.line(trip.nodes)
            yield _feature(_line(line, in_degrees), "trip", next(trip_facts) | stroke)
        for origin, target in transfers(instance, route.route):
            ends = {"from": instance.nodes[origin].id, "to": instance.nodes[target].id}
            amount = instance.stores[origin - 1].total_pickup
            transfer = {"route": facts["route"], **ends, "amount": amount}
            line = tracks.points[[origin, target]]
            yield _feature(_line(line, in_degrees), "transfer", transfer)


def _line(points: np.ndarray, in_degrees: bool) -> dict[str, Any] | None:
    """The geometry of a line, cut where it crosses the antimeridian (RFC 7946, 3.1.9)."""
    known = points[~np.isnan(points[:, 0])].tolist()
    if len(known) < 2:
        return None
    parts = [known[:1]]
    for (lon, lat), point in pairwise(known):
        if in_degrees and abs(point[0] - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            across = point[0] + 2 * edge - lon
            crossing = lat + (point[1] - lat) * ((edge - lon) / across if across else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append(point)
    if parts[1:]:
        return {"type": "MultiLineString", "coordinates": parts}
    return {"type": "LineString", "coordinates": known}


def _points(result: Findings, points: np.ndarray) -> Iterator[dict[str, Any]]:
    at = {
        node.id: {"type": "Point", "coordinates": point.tolist()}
        for node, point in zip(result.instance.nodes, points, strict=True)
        if not np.isnan(point[0])
    }
    for depot in result.instance.all_depots:
        if depot.id in at:
            yield _feature(at[depot.id], "depot", {"id": depot.id})
    place = ""
    for row in plan_rows.stop_rows(result):
        place = row["id"] or place  # a break is taken where the vehicle stands
        if (kind := _KINDS.get(row.get("action", "deliver"))) and place in at:
            yield _feature(at[place], kind, row)
    reasons = off_routes(result) | {left.id: left.reason for left in result.unserved}
    for id, reason in reasons.items():
        if id in at:
            yield _feature(at[id], "unserved", {"id": id, "reason": reason})


def _feature(geometry: dict[str, Any] | None, kind: str, facts: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **facts}}
