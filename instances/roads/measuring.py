"""An instance with its distances and durations measured on roads."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from instances.errors import InputError, listed
from instances.fields.records import Depot, Store
from instances.messages import Fault, Message, Option, say
from instances.problem.geometry import great_circle
from instances.problem.model import Instance
from instances.roads import strays
from instances.roads.network import NEAR, Progress, Survey, quiet
from instances.variants.plausibility import with_warnings

_MARK = "roads: "
"""Begins our notes and warnings, which the next measuring replaces."""
_OUTDATED = (_MARK, "distances are great circles", "distances are straight lines")


def is_url(source: object) -> bool:
    return isinstance(source, str) and re.match(r"[A-Za-z][\w+.-]+://", source) is not None


def with_roads(
    instance: Instance, source: str | os.PathLike[str], progress: Progress | None = None
) -> Instance:
    """The instance with `distances`, `durations` and `roads` from an extract or a server's URL.

    Matrices that it has are replaced, but their closed legs stay closed. Its `profiles` stay as
    they are. Places that the roads do not reach are named in its warnings. After a store is
    added, only that one is measured.
    """
    points = _positions(instance)
    survey, name = _survey(source, points, progress or quiet)
    strays.close_islands(survey)
    warnings = strays.named(instance, survey, name)
    km, hours = _matrices(survey, points, instance.detour_factor)
    for given in (instance.distances, instance.durations):
        if given is not None:
            km[np.isinf(given)] = hours[np.isinf(given)] = np.inf
    measured = replace(
        instance,
        distances=km,
        durations=hours,
        roads=survey.roads,
        notes=_renewed(instance.notes, _notes(name)),
        warnings=_renewed(
            instance.warnings, [*warnings, *_replaced(instance), *_unmeasured(instance)]
        ),
    )
    return with_warnings(measured, replacing=instance)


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
    source: str | os.PathLike[str], points: np.ndarray, progress: Progress
) -> tuple[Survey, str]:
    """With a name for the source that tells no folder and no password. Both are slow to import."""
    if is_url(source):
        from instances.roads.osrm.server_source import Server

        server = Server(str(source))
        return server.survey(points, progress), f"the OSRM server {server.address.shown}"
    from instances.roads.extract.extract_source import survey

    return survey(source, points, progress), os.path.basename(source)  # noqa: PTH119


def _matrices(survey: Survey, points: np.ndarray, detour: float) -> tuple[np.ndarray, np.ndarray]:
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


def _notes(name: str) -> Iterator[str]:
    yield f"distances and durations are those of a car in free flow, from {name}"
    yield say(
        "a type's speed does not count; a {speed_factor} below 1 makes it slower than the car"
    )


def _replaced(instance: Instance) -> Iterator[str]:
    given = [name for name in ("distances", "durations") if name in instance.matrices]
    if given and instance.roads is None:
        yield f"the input's own {' and '.join(given)} are replaced; only closed legs are kept"


def _unmeasured(instance: Instance) -> Iterator[str]:
    """Warnings about the types for which a car's roads do not hold."""
    fleet = instance.vehicle_types
    if own := [vehicle.name for vehicle in fleet if vehicle.profile is not None]:
        what = "types {} keep the legs of their {profile}, though maps draw them on a car's roads"
        yield say(what, listed(own))
    sized = [
        v.name for v in fleet if not v.profile and any((v.height, v.width, v.length, v.weight))
    ]
    if sized:
        what = "the {height}, {width}, {length} and {weight} of types {} are not used, so they may"
        yield say(what + " be sent where only a car can go", listed(sized))


def _renewed(remarks: tuple[str, ...], ours: Iterable[str]) -> tuple[str, ...]:
    kept = (remark for remark in remarks if not remark.startswith(_OUTDATED))
    return (*kept, *(Message(_MARK, remark) for remark in ours))
