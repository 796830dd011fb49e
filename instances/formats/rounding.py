"""The rules by which benchmark families round their distances."""

from dataclasses import replace

import numpy as np

from instances.checking.errors import InputError, shown
from instances.problem.model import Instance

_RULES = {
    "none": "distances are not rounded",
    "nearest": "distances are rounded to the nearest integer",
    "trunc1": "distances are cut down to one decimal",
}
# Ten times 2.3 is a hair under 23 in binary.
_HAIR = 1e-9


def rounded(instance: Instance, rule: str) -> Instance:
    """The instance with its distances rounded, and a note that names the rule."""
    if rule not in _RULES:
        raise InputError(f"--round is {shown(rule)}; use one of {', '.join(_RULES)}")
    distances = instance.distances
    if rule == "nearest":
        distances = np.floor(instance.km + 0.5)
    elif rule == "trunc1":
        distances = np.floor(instance.km * 10 + _HAIR) / 10
    note = f"rounding {rule}: {_RULES[rule]}"
    return replace(instance, distances=distances, notes=(*instance.notes, note))
