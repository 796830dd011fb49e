"""The matrices of a VROOM file, for each profile that its vehicles use."""

import numpy as np

from instances import limits
from instances.errors import InputError, listed, shown
from instances.fields.field import is_number
from instances.formats.vroom.problem import Item, Problem

UNITS = {"durations": 3600, "distances": 1000}
"""Seconds to the hour, and metres to the km."""


Matrices = dict[str, np.ndarray]
"""Those of one profile, by name and in VROOM's units."""


def profile_of(vehicle: Item) -> str:
    return str(vehicle.get("profile", "car"))


def given_matrices(problem: Problem) -> dict[str, Matrices]:
    """The matrices of each profile in use, the first vehicle's first. Equal ones are shared."""
    used = list(dict.fromkeys(map(profile_of, problem.vehicles)))
    where = f"{problem.source}, vehicles"
    if not problem.profiles:
        if used[1:]:
            raise InputError(
                f"{where}: profile is {listed(used)}, but there are no matrices; add those of each"
                " profile, or use one, and speed_factor for vehicles that are slower"
            )
        if used != ["car"]:
            problem.warnings.add(where, f"profile {listed(used)} is not used; legs are a car's")
        return {}
    found: dict[str, Matrices] = {}
    for name in used:
        if (profile := problem.profiles.get(name)) is None:
            raise InputError(
                f"{where}: profile {shown(name)} has no matrices; add them, or use"
                f" {listed(list(problem.profiles))}"
            )
        twins = (
            found[other] for other in found if problem.profiles[other].values == profile.values
        )
        found[name] = next(twins, {}) or _read(problem, profile)
    return found


def _read(problem: Problem, profile: Item) -> Matrices:
    if profile.get("costs", profile.get("durations")) != profile.get("durations"):
        fault = "a costs matrix has no counterpart; remove it, and use per_hour and per_km"
        problem.faults.add(profile.where, fault)
    return {name: _square(profile, name) for name in UNITS if name in profile.values}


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
