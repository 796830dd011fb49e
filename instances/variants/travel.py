"""Warnings about positions, distances, durations and speeds that do not fit together."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from instances.errors import listed
from instances.messages import Option, say
from instances.problem.geometry import km_between
from instances.problem.model import Instance

_ROAD_SPEEDS = (3, 200)
_USUAL_SPEED = 35
_FARTHEST_KM = 2000
_USUAL_REACH_KM = 500
_LONGEST_TRIP_HOURS = 12
_NEAR_KM = 100
_IN_METRES = Option("--distance-unit m")
_IN_MINUTES, _IN_SECONDS = Option("--time-unit min"), Option("--time-unit s")
_METRES = say("if they are metres, use {}", _IN_METRES)
# What the implied speed is multiplied by if these options are right.
_SLIPS = {
    _IN_MINUTES: 60,
    _IN_SECONDS: 3600,
    _IN_METRES: 1 / 1000,
    say("{} {}", _IN_METRES, _IN_MINUTES): 60 / 1000,
    say("{} {}", _IN_METRES, _IN_SECONDS): 3600 / 1000,
}


def odd_travel(instance: Instance) -> Iterator[str]:
    yield from _speeds(instance)
    yield from _degrees_as_km(instance)
    km = None
    if instance.has_km:
        km = _from_nearest_depot(instance, instance.distances)
        yield from list(_swapped(instance)) or list(_distances(instance, km))[:1]
    if instance.durations is not None:
        yield from _durations(km, _from_nearest_depot(instance, instance.durations))
    for profile in instance.profiles:
        km = _from_nearest_depot(instance, profile.distances)
        odd = list(_far_stores(instance, km, _METRES))[:1]
        if profile.durations is not None:
            odd += _durations(km, _from_nearest_depot(instance, profile.durations))
        yield from (say("in profile '{}', {}", profile.name, warning) for warning in odd)


def _speeds(instance: Instance) -> Iterator[str]:
    is_timed = {each.name: each.durations is not None for each in instance.profiles}
    for vehicle in instance.vehicle_types:
        has_durations = is_timed.get(vehicle.profile or "", instance.durations is not None)
        if not has_durations and not _ROAD_SPEEDS[0] <= vehicle.speed <= _ROAD_SPEEDS[1]:
            yield f"type '{vehicle.name}' has speed {vehicle.speed:g}; check that the unit is km/h"


def _degrees_as_km(instance: Instance) -> Iterator[str]:
    if instance.distances is None and all(node.x is not None for node in instance.nodes):
        points = np.array([(node.x, node.y) for node in instance.nodes])
        spread, offset = np.ptp(points, axis=0).max(), np.abs(points).max()
        if 0 < spread < 2 and 5 < offset <= 180:
            yield say(
                "{x} and {y} look like degrees but are read as km; for degrees use {lat} and {lon}"
            )


def _is_by_degrees(instance: Instance) -> bool:
    nodes = instance.nodes
    return all(node.lat is not None for node in nodes) and any(node.x is None for node in nodes)


def _swapped(instance: Instance) -> Iterator[str]:
    """Stores that are far from the depot, and would be near it the other way round."""
    if not _is_by_degrees(instance):
        return
    depot = instance.depot
    km = km_between((depot, *instance.stores), 1.0, rows=1)[0, 1:]
    if km.max() <= _NEAR_KM:
        return
    turned = [replace(store, lat=store.lon, lon=store.lat) for store in instance.stores]
    other = km_between((depot, *turned), 1.0, rows=1)[0, 1:]
    mirrored = replace(depot, lat=depot.lon, lon=depot.lat)
    other = np.minimum(other, km_between((mirrored, *instance.stores), 1.0, rows=1)[0, 1:])
    if (odd := np.flatnonzero((km > _NEAR_KM) & (other < km / 10))).size:
        stores = f"store {listed([instance.stores[k].id for k in odd])}"
        whose = "the depot, or of every store," if odd.size == len(km) else stores
        warning = "{lat} and {lon} of {} look swapped, which puts them {:,.0f} km apart"
        yield say(warning, whose, km[odd[0]])


def _distances(instance: Instance, km: np.ndarray) -> Iterator[str]:
    """The most telling warning comes first."""
    by_degrees = _is_by_degrees(instance)
    remedy = "check the positions" if by_degrees and instance.distances is None else _METRES
    if by_degrees and instance.distances is not None and instance.roads is None:
        detour = _typical_ratio(km, _from_nearest_depot(instance, None))
        if detour > 100:
            yield say("distances are {:,.0f} times as long as the crow flies; {}", detour, _METRES)
        elif detour < 0.95:
            what = f"distances are shorter than the crow flies, by a factor of {detour:.2f}"
            yield say("{}; if they are miles, use {}", what, Option("--distance-unit mi"))
    yield from _far_stores(instance, km, remedy)


def _far_stores(instance: Instance, km: np.ndarray, remedy: str) -> Iterator[str]:
    if (far := np.flatnonzero(np.isfinite(km) & (km > _FARTHEST_KM))).size:
        what = (
            f"{far.size} of the stores lie over {_FARTHEST_KM:,} km from the depot, such as"
            f" '{instance.stores[far[0]].id}' at {km[far[0]]:,.0f} km"
        )
        yield say("{}; {}", what, remedy)
    typical, fastest = _typical(km), max(vehicle.speed for vehicle in instance.vehicle_types)
    if remedy == _METRES and typical > min(_USUAL_REACH_KM, _LONGEST_TRIP_HOURS * fastest):
        yield say("a typical store lies {:,.0f} km from the depot; {}", typical, _METRES)


def _durations(km: np.ndarray | None, hours: np.ndarray) -> Iterator[str]:
    speed = math.nan if km is None else _typical_ratio(km, hours)
    trip = f"a typical trip from the depot takes {_typical(hours):.3g} h"
    is_long = _typical(hours) > _LONGEST_TRIP_HOURS / (2 if km is None else 1)
    if speed < _ROAD_SPEEDS[0] or speed > _ROAD_SPEEDS[1] or (is_long and speed > 0):
        options = min(_SLIPS, key=lambda slip: abs(math.log(speed * _SLIPS[slip] / _USUAL_SPEED)))
        what = f"distances and durations imply {speed:,.{int(speed < 10)}f} km/h, and {trip}"
        warning = "{}; durations are in hours and distances in km, unless a table has {}"
        yield say(warning, what, options)
    elif is_long:
        unit = Option("--time-unit min or s")
        yield say("{}; durations are in hours, unless a table has {}", trip, unit)


def _typical(values: np.ndarray) -> float:
    """NaN if there is none, which no test holds for."""
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if finite.size else math.nan


def _typical_ratio(above: np.ndarray, below: np.ndarray) -> float:
    usable = np.isfinite(above) & np.isfinite(below) & (above > 0) & (below > 0)
    return _typical(above[usable] / below[usable])


def _from_nearest_depot(instance: Instance, matrix: np.ndarray | None) -> np.ndarray:
    """To each store. Without a matrix, in km, sparing the time that all of `Instance.km` takes."""
    depots = instance.all_depots
    if matrix is None:
        matrix = km_between((*depots, *instance.stores), 1.0, rows=len(depots))
    return np.asarray(matrix[: len(depots), len(depots) :].min(axis=0))
