"""Naming the places that the roads do not reach."""

from collections.abc import Iterator, Mapping

import numpy as np

from instances.errors import InputError, listed, shown
from instances.messages import Fault, Option, say
from instances.problem.model import Instance
from instances.roads.network import NEAR, NOTICED, Survey, reach

OFF_ROAD_SPEED = 30.0
"""Km/h, where the way from a road to a place is not known."""
_NAMED_IN_A_REFUSAL = 5
_ALLOW_UNSERVED = Option("--allow-unserved")

_ESTIMATED = f"that stretch is estimated from the straight line, at {OFF_ROAD_SPEED:g} km/h"
_WORDING = {
    "island": (
        "on an island, with no road to and from the other places",
        say("correct the position, or leave it out with {}", _ALLOW_UNSERVED),
    ),
    "outside": ("outside the map", f"{_ESTIMATED}; correct the position, or use a larger map"),
    "moved": (
        "at a road that is cut off from the others",
        "the nearest connected road is used instead; check the position",
    ),
    "far": ("far from any connected road", f"{_ESTIMATED}; check the position"),
}
"""For each kind, where such a place lies and what follows from that."""


def named(instance: Instance, surveys: list[Survey], source: str) -> list[str]:
    """A warning for each kind of stray, with all of its places. If no store is left, an error.

    The first survey is a car's. A place that only another vehicle can reach is no island.
    """
    depots, survey = len(instance.all_depots), surveys[0]
    kinds, names = _kinds(survey, depots), _names(instance)
    is_left = kinds == ""
    for other in surveys[1:]:
        other_kinds = _kinds(other, depots)
        kinds = np.where(kinds == "island", other_kinds, kinds)
        is_left |= other_kinds == ""
    for place in np.flatnonzero((kinds != "") & (kinds != "island")):
        names[place] += f" ({_length(survey.gaps[place])} from the road)"
    if instance.stores and not is_left[depots:].any():
        raise InputError(_refusal(names, kinds, depots, source))
    return [
        Fault("", _lying([names[place] for place in places], where), remedy)
        for kind, (where, remedy) in _WORDING.items()
        if (places := np.flatnonzero(kinds == kind)).size
    ]


def out_of_reach(instance: Instance, cars: Survey, of_types: Mapping[str, Survey]) -> Iterator[str]:
    """Warnings that name the stores which some types cannot reach, or only at certain hours."""
    depots = len(instance.all_depots)
    names = np.array(_names(instance), object)
    stores, for_cars = names[depots:], np.isfinite(cars.table[..., 0])
    reached, by_car, timed = {}, {}, {}
    for name, survey in of_types.items():
        home, is_open = _home(instance, name), np.isfinite(survey.table[..., 0])
        reached[name], by_car[name] = (_round_trips(x, home, depots) for x in (is_open, for_cars))
        timed[name] = reached[name] & ~_round_trips(is_open & ~survey.timed, home, depots)
    if not of_types:
        return
    by_any = np.any(list(reached.values()), axis=0)
    # An island is named as such. With one depot, it is none if some type gets there.
    closed = {name: (by_car[name] | (by_any & (depots == 1))) & ~reached[name] for name in of_types}
    lost = np.any(list(closed.values()), axis=0) & ~by_any
    lost &= len(of_types) == len(instance.vehicle_types)
    at_depot = "check the depot's position, and the limits on the roads at its gate"
    if lost.any():
        remedy = "move the position to where a vehicle can stop, or leave it out with {}"
        remedy = at_depot if lost[1:].any() and lost.all() else say(remedy, _ALLOW_UNSERVED)
        yield Fault("", f"no type may drive to {', '.join(stores[lost])} and back", remedy)
    for types, places in _alike({name: each & ~lost for name, each in closed.items()}):
        what = f"types {listed(types)} may not drive to {', '.join(stores[places])} and back"
        is_stuck = places[1:].any() and not reached[types[0]].any()
        yield Fault("", what, at_depot if is_stuck else "other types must go there")
    for types, places in _alike(timed):
        who = "vehicles" if len(types) == len(instance.vehicle_types) else f"types {listed(types)}"
        what = f"{who} reach {', '.join(stores[places])} by a road that is open"
        yield Fault("", f"{what} only at certain hours", "see that the windows keep to its sign")
    if cars.at_street.any():
        where = "by a yard or driveway that some types may not enter"
        yield Fault("", _lying([*names[cars.at_street]], where), "all types stop in the street")


def _home(instance: Instance, name: str) -> int:
    """The row of the depot at which a type starts."""
    home = instance.vehicle_types[instance.kind_of[name]].depot
    return next((k for k, depot in enumerate(instance.all_depots) if depot.id == home), 0)


def _round_trips(is_open: np.ndarray, home: int, depots: int) -> np.ndarray:
    """[store] whether a leg leads there from this depot, and one back to any."""
    return np.asarray(is_open[home, depots:] & is_open[depots:, :depots].any(axis=1))


def _alike(stores_of: Mapping[str, np.ndarray]) -> Iterator[tuple[list[str], np.ndarray]]:
    """Each distinct set of stores, with the types that have it."""
    groups: dict[bytes, list[str]] = {}
    for name, stores in stores_of.items():
        if stores.any():
            groups.setdefault(stores.tobytes(), []).append(name)
    return ((names, stores_of[names[0]]) for names in groups.values())


def _names(instance: Instance) -> list[str]:
    names = [f"depot {shown(depot.id)}" for depot in instance.all_depots]
    return names + [f"store {shown(store.id)}" for store in instance.stores]


def close_islands(survey: Survey) -> None:
    """A server moves a place off a small island, however far. No vehicle could follow."""
    for place in np.flatnonzero(survey.gaps > reach(survey.nearest)):
        survey.table[place] = survey.table[:, place] = np.inf


def _kinds(survey: Survey, depots: int) -> np.ndarray:
    is_open = np.isfinite(survey.table[..., 0])
    out, back = is_open[:depots, depots:], is_open[depots:, :depots].T
    linked = np.r_[(out | back).any(axis=1) | (not out.size), out.any(axis=0) & back.any(axis=0)]
    far = survey.gaps > NEAR
    moved = (survey.nearest <= NEAR) & (survey.gaps > survey.nearest + NOTICED)
    return np.select([~linked, far & survey.outside, moved, far], list(_WORDING), "")


def _refusal(names: list[str], kinds: np.ndarray, depots: int, source: str) -> str:
    if all(kinds[depots:] == "island"):
        return (
            f"no road of {source} leads from {', '.join(names[:depots])} to any store and back;"
            " check the depot's position, or use a larger map"
        )
    places = np.flatnonzero(kinds != "")
    some = [_lying([names[k]], _WORDING[kinds[k]][0]) for k in places[:_NAMED_IN_A_REFUSAL]]
    if more := len(places) - len(some):
        some.append(f"and {more:,} more")
    return say(
        "no store lies on the roads of {}: {}. Check that the map covers them, and that {lat} and"
        " {lon} are not swapped",
        source,
        "; ".join(some),
    )


def _lying(names: list[str], where: str) -> str:
    return f"{', '.join(names)} {'lie' if names[1:] else 'lies'} {where}"


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if round(metres) < 1000 else f"{metres / 1000:,.1f} km"
