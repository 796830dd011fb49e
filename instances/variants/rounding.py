"""The rules by which benchmark families round their distances."""

from dataclasses import replace

import numpy as np

from instances.errors import InputError, shown
from instances.messages import Fault, Option, advice, say
from instances.problem.geometry import km_between, row_blocks
from instances.problem.model import Instance, remarked

_RULES = {
    "none": "distances are not rounded",
    "nearest": "distances are rounded to the nearest integer",
    "trunc1": "distances are cut down to one decimal",
    "round3": "distances are rounded to three decimals",
}
# Ten times 2.3 is a hair under 23 in binary.
_HAIR = 1e-9
_PLACES_SAMPLED = 200
_NEIGHBOURS = 5
_MUCH = 0.1


def rounded(instance: Instance, rule: str, *, by_custom: bool = False) -> Instance:
    """The instance with its distances rounded, and a note that names the rule.

    A rule that applies `by_custom`, and not at the user's wish, is warned of where it looks wrong.
    """
    if rule not in _RULES:
        what = say("{} is {}", Option("--round"), shown(rule))
        raise InputError(Fault("", what, f"use one of {', '.join(_RULES)}"))
    notes = (*instance.notes, f"rounding {rule}: {_RULES[rule]}")
    if rule == "none":
        return remarked(instance, notes=notes)
    if not instance.has_km:
        what = say("{} needs distances, and there are durations alone", Option("--round"))
        raise InputError(Fault("", what, "leave it out"))
    warnings = instance.warnings
    if by_custom and instance.stores and (doubt := _doubt(instance, rule)):
        remedy = advice("; {} keeps them as they are", Option("--round none"))
        warnings += (say("{}, but {}{}", _RULES[rule], doubt, remedy),)
    # `instance.km` would stay in memory beside its rounded copy.
    if instance.distances is not None or not instance.stores:
        km = (instance.km if instance.distances is None else instance.distances).copy()
    else:
        km = km_between((*instance.all_depots, *instance.stores), instance.detour_factor)
    for rows in row_blocks(km):
        km[rows] = _round(km[rows], rule)
    profiles = tuple(replace(p, distances=_round(p.distances, rule)) for p in instance.profiles)
    return replace(instance, distances=km, profiles=profiles, notes=notes, warnings=warnings)


def _round(km: np.ndarray, rule: str) -> np.ndarray:
    if rule == "round3":
        return np.floor(km * 1000 + 0.5) / 1000
    return np.floor(km + 0.5) if rule == "nearest" else np.floor(km * 10 + _HAIR) / 10


def _doubt(instance: Instance, rule: str) -> str | None:
    """The families that are rounded have coordinates that are coarse enough to bear it."""
    if rule != "round3" and any((node.x or 0) % 1 or (node.y or 0) % 1 for node in instance.nodes):
        return "the coordinates have decimals"
    # Plans mostly drive from a place to one of its nearest.
    km = np.sort(km_between(instance.nodes, instance.detour_factor, rows=_PLACES_SAMPLED))
    short = km[:, 1 : 1 + _NEIGHBOURS]
    moved = np.abs(_round(short, rule) - short).sum()
    if moved > _MUCH * short.sum():
        return f"that moves the legs between neighbours by {moved / short.sum():.0%}"
    return None
