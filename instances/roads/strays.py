"""Naming the places that the roads do not reach."""

import numpy as np

from instances.errors import InputError, shown
from instances.messages import Fault, Option, say
from instances.problem.model import Instance
from instances.roads.network import NEAR, NOTICED, Survey, reach

OFF_ROAD_SPEED = 30.0
"""Km/h, where the way from a road to a place is not known."""
_NAMED_IN_A_REFUSAL = 5

_ESTIMATED = f"that stretch is estimated from the straight line, at {OFF_ROAD_SPEED:g} km/h"
_WORDING = {
    "island": (
        "on an island, with no road to and from the other places",
        say("correct the position, or leave it out with {}", Option("--allow-unserved")),
    ),
    "outside": ("outside the map", f"{_ESTIMATED}; correct the position, or use a larger map"),
    "moved": (
        "at a road that is cut off from the others",
        "the nearest connected road is used instead; check the position",
    ),
    "far": ("far from any connected road", f"{_ESTIMATED}; check the position"),
}
"""For each kind, where such a place lies and what follows from that."""


def named(instance: Instance, survey: Survey, source: str) -> list[str]:
    """A warning for each kind of stray, with all of its places. If no store is left, an error."""
    depots = len(instance.all_depots)
    kinds = _kinds(survey, depots)
    names = [f"depot {shown(depot.id)}" for depot in instance.all_depots]
    names += [f"store {shown(store.id)}" for store in instance.stores]
    for place in np.flatnonzero((kinds != "") & (kinds != "island")):
        names[place] += f" ({_length(survey.gaps[place])} from the road)"
    if instance.stores and all(kinds[depots:]):
        raise InputError(_refusal(names, kinds, depots, source))
    return [
        Fault("", _lying([names[place] for place in places], where), remedy)
        for kind, (where, remedy) in _WORDING.items()
        if (places := np.flatnonzero(kinds == kind)).size
    ]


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
