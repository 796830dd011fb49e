"""The matrices of a VROOM file, of which all vehicles must share one set."""

import numpy as np

from instances import limits
from instances.errors import InputError, listed, shown
from instances.fields.field import is_number
from instances.formats.vroom.problem import Item, Problem

UNITS = {"durations": 3600, "distances": 1000}
"""Seconds to the hour, and metres to the km."""


def given_matrices(problem: Problem) -> dict[str, np.ndarray]:
    """The matrices of the one profile that the vehicles use, by name and in VROOM's units."""
    used = list(dict.fromkeys(vehicle.get("profile", "car") for vehicle in problem.vehicles))
    given = [problem.profiles.get(profile) for profile in used]
    where, first = f"{problem.source}, vehicles", given[0]
    if problem.profiles and None in given:
        raise InputError(
            f"{where}: profile {shown(used[given.index(None)])} has no matrices; add them, or use"
            f" {listed(list(problem.profiles))}"
        )
    if used[1:] and (first is None or any(each and each.values != first.values for each in given)):
        raise InputError(
            f"{where}: profile is {listed(used)}, but all vehicles must share their legs; use one"
            " profile, and speed_factor for those that are slower"
        )
    if first is None:
        if used != ["car"]:
            problem.warnings.add(where, f"profile {listed(used)} is not used; legs are a car's")
        return {}
    if first.get("costs", first.get("durations")) != first.get("durations"):
        fault = "a costs matrix has no counterpart; remove it, and use per_hour and per_km"
        problem.faults.add(first.where, fault)
    return {name: _square(first, name) for name in UNITS if name in first.values}


def _square(profile: Item, name: str) -> np.ndarray:
    rows, size = profile.get(name), len(profile.get("durations"))
    if not size or {len(rows), *map(len, rows)} != {size}:
        raise InputError(
            f"{profile.where}: {name} must be a square, with as many entries in each row as"
            f" durations has rows ({size})"
        )
    for i, row in enumerate(rows):
        if set(map(type, row)) == {int} and min(row) >= 0 and max(row) <= limits.MAGNITUDE:
            continue  # nearly every row
        for j, value in enumerate(row):
            if not (is_number(value) and 0 <= value <= limits.MAGNITUDE):
                raise InputError(
                    f"{profile.where}: {name}[{i}][{j}] is {shown(value)}; it must be a number,"
                    " 0 or more"
                )
    return np.array(rows, float)
