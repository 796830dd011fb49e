"""An instance with its distances and durations measured on roads."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from instances.errors import InputError, listed
from instances.fields.fleet import VehicleType
from instances.fields.records import Depot, Store
from instances.messages import Fault, Message, Option, say
from instances.problem.geometry import great_circle
from instances.problem.model import Instance
from instances.roads import strays
from instances.roads.network import NEAR, Progress, Survey, quiet
from instances.roads.type_legs import Legs, as_profiles, is_measured, legs_of
from instances.variants.plausibility import with_warnings

_MARK = "roads: "
"""Begins our notes and warnings, which the next measuring replaces."""
_VAN_METRES = 3.0
_OUTDATED = (_MARK, "distances are great circles", "distances are straight lines")


def is_url(source: object) -> bool:
    return isinstance(source, str) and re.match(r"[A-Za-z][\w+.-]+://", source) is not None


def with_roads(
    instance: Instance,
    source: str | os.PathLike[str],
    progress: Progress | None = None,
    *,
    trusts_fleet: bool = False,
) -> Instance:
    """The instance with `distances`, `durations` and `roads` from an extract or a server's URL.

    Those are a car's. A type gets a profile if its dimensions or its `road_server` give it other
    legs; only with `trusts_fleet` may that be any server. Matrices that the instance has are
    replaced, but their closed legs stay closed, and the user's own `profiles` stay as they are.
    Places that the roads do not reach are named in its warnings. After a store is added, only
    that one is measured.
    """
    points, progress = _positions(instance), progress or quiet
    fleet = [vehicle for vehicle in instance.vehicle_types if is_measured(vehicle)]
    cars, name = _survey(source, points, progress, fleet, trusts_fleet)
    roads_of = {vehicle.name: cars.roads.for_type(vehicle) for vehicle in fleet}
    surveys = {cars.roads: cars}
    for roads in roads_of.values():
        if roads not in surveys:
            surveys[roads] = roads.beside(cars, points, progress)
    for survey in surveys.values():
        strays.close_islands(survey)
    of_types = {name: surveys[roads] for name, roads in roads_of.items()}
    warnings = [
        *strays.named(instance, list(surveys.values()), name),
        *strays.out_of_reach(instance, cars, of_types),
        *_replaced(instance),
        *_unmeasured(instance, cars, of_types, is_url(source)),
    ]
    legs = {key: _matrices(each, points, instance.detour_factor) for key, each in surveys.items()}
    closed = _closed(instance, None)
    # What is closed only to cars, as by an earlier measuring, stays open to the others.
    by_type = {
        v.name: _closing(legs[roads_of[v.name]], closed & _closed(instance, v.profile))
        for v in fleet
    }
    measured = replace(
        instance,
        **as_profiles(instance, _closing(legs[cars.roads], closed), by_type),
        roads=cars.roads.after(list(surveys.values())),
        notes=_renewed(instance.notes, _notes(name, fleet, is_url(source))),
        warnings=_renewed(instance.warnings, warnings),
    )
    return with_warnings(measured, replacing=instance)


def remeasured(changed: Instance, measured: Instance, *, trusts_fleet: bool) -> Instance:
    """A variant of a measured instance, with new legs if its types now take other roads."""
    old, new = (
        [(vehicle.dimensions, vehicle.road_server) for vehicle in each.vehicle_types]
        for each in (measured, changed)
    )
    if measured.roads is None or old == new:
        return changed
    return with_roads(changed, measured.roads.source, trusts_fleet=trusts_fleet)


def _closed(instance: Instance, profile: str | None) -> np.ndarray:
    return np.asarray(np.any([np.isinf(each) for each in legs_of(instance, profile)], axis=0))


def _closing(legs: Legs, closed: np.ndarray) -> Legs:
    if not closed.any():
        return legs
    return np.where(closed, np.inf, legs[0]), np.where(closed, np.inf, legs[1])


def _positions(instance: Instance) -> np.ndarray:
    """In the order of the matrices."""
    places: tuple[Depot | Store, ...] = (*instance.all_depots, *instance.stores)
    if lacking := [place.id for place in places if place.lat is None or place.lon is None]:
        which = (
            "no place has them" if len(lacking) == len(places) else f"{listed(lacking)} has none"
        )
        what = say("{} needs {lat} and {lon} for every depot and store", Option("--roads"))
        raise InputError(Fault("", what, which))
    return np.array([(place.lat, place.lon) for place in places], float)


def _survey(
    source: str | os.PathLike[str],
    points: np.ndarray,
    progress: Progress,
    fleet: list[VehicleType],
    trusts_fleet: bool,
) -> tuple[Survey, str]:
    """With a name for the source that tells no folder and no password. Both are slow to import."""
    if is_url(source):
        from instances.roads.osrm.server_source import Server, own_servers

        server = Server(str(source), tuple(own_servers(fleet, str(source), trusts_fleet)))
        return server.survey(points, progress), f"the OSRM server {server.endpoint.shown}"
    from instances.roads.extract.extract_source import survey

    return survey(source, points, progress, fleet), os.path.basename(source)  # noqa: PTH119


def _matrices(survey: Survey, points: np.ndarray, detour: float) -> Legs:
    """Km and hours, with an estimate for the stretch from a road to a place that is far from it."""
    km, hours = (np.round(survey.table[..., k].astype(float), 1) for k in (0, 1))
    km /= 1000
    hours /= 3600
    if (far := np.flatnonzero(survey.gaps > NEAR)).size:
        stretch = np.where(survey.gaps > NEAR, survey.gaps, 0) * detour / 1000
        for matrix, added in ((km, stretch), (hours, stretch / strays.OFF_ROAD_SPEED)):
            matrix += added
            matrix += added[:, None]
        # Neighbours beyond the map do not drive back to its edge between them.
        among, direct = np.ix_(far, far), great_circle(points[far], detour)
        is_direct = (direct < stretch[far] + stretch[far, None]) & np.isfinite(km[among])
        km[among] = np.where(is_direct, direct, km[among])
        hours[among] = np.where(is_direct, direct / strays.OFF_ROAD_SPEED, hours[among])
    np.fill_diagonal(km, 0)
    np.fill_diagonal(hours, 0)
    return km, hours


def _notes(name: str, fleet: list[VehicleType], by_server: bool) -> Iterator[str]:
    driven = "the vehicle that the server was built for" if by_server else "a car"
    yield f"distances and durations are those of {driven} in free flow, from {name}"
    yield say("a type's speed does not count; a {speed_factor} below 1 makes it slower")
    if by_server:
        if own := [vehicle.name for vehicle in fleet if vehicle.road_server]:
            yield say("types {} take their legs from their {road_server}", listed(own))
        return
    if sized := [vehicle.name for vehicle in fleet if vehicle.dimensions]:
        yield f"types {listed(sized)} keep to the map's limits on their size and weight"
    if tall := [v.name for v in fleet if v.weight is None and (v.height or 0) > _VAN_METRES]:
        yield say("types {} have no {weight}, so bans on lorries do not stop them", listed(tall))


def _replaced(instance: Instance) -> Iterator[str]:
    given = [name for name in ("distances", "durations") if name in instance.matrices]
    if given and instance.roads is None:
        yield f"the input's own {' and '.join(given)} are replaced; only closed legs are kept"


def _unmeasured(
    instance: Instance, cars: Survey, of_types: dict[str, Survey], by_server: bool
) -> Iterator[str]:
    """Warnings about the types for which the measured legs do not hold."""
    if own := [vehicle.name for vehicle in instance.vehicle_types if not is_measured(vehicle)]:
        what = "types {} keep the legs of their {profile}, though maps draw them on these roads"
        yield say(what, listed(own))
    fleet = [vehicle for vehicle in instance.vehicle_types if is_measured(vehicle)]
    served = [vehicle.name for vehicle in fleet if vehicle.road_server]
    if not by_server:
        if served:
            what = "the {road_server} of types {} is not asked, since {} is a map"
            yield say(what, listed(served), Option("--roads"))
        return
    if sized := [v.name for v in fleet if v.dimensions and not v.road_server]:
        what = "the {height}, {width}, {length} and {weight} of types {} are not used, as a server"
        what += " knows only the vehicle that it was built for; give each a {`road_server`}"
        yield say(what + " that is built for it, or use an extract", listed(sized))
    others = [name for name in served if of_types[name] is not cars]
    if same := [name for name in others if np.array_equal(of_types[name].table, cars.table)]:
        what = "the {road_server} of types {} gives the same legs as {}; check that it is built for"
        what += " them, since osrm-routed ignores the profile in a URL"
        yield say(what, listed(same), Option("--roads"))


def _renewed(remarks: tuple[str, ...], ours: Iterable[str]) -> tuple[str, ...]:
    kept = (remark for remark in remarks if not remark.startswith(_OUTDATED))
    return (*kept, *(Message(_MARK, remark) for remark in ours))
