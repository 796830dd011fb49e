"""Measured legs of vehicle types, as the profiles of an instance."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from instances.fields.fleet import VehicleType
from instances.fields.profiles import MEASURED, Profile
from instances.problem.model import Instance

Legs = tuple[np.ndarray, np.ndarray]
"""Km and hours, with the depots first."""


def is_measured(vehicle: VehicleType) -> bool:
    """Whether its legs are the roads' to give, and not those of a profile of the user's."""
    return vehicle.profile is None or vehicle.profile.startswith(MEASURED)


def legs_of(instance: Instance, profile: str | None) -> list[np.ndarray]:
    """The distances and the durations, where given, of a profile or else of the instance."""
    owner = next((each for each in instance.profiles if each.name == profile), instance)
    return [each for each in (owner.distances, owner.durations) if each is not None]


def as_profiles(instance: Instance, own: Legs, of_types: Mapping[str, Legs]) -> dict[str, Any]:
    """The keywords of `replace` for these legs. Types with equal legs share a profile.

    A type needs none if its legs are the instance's `own`, or are not among `of_types`.
    """
    profiles = [each for each in instance.profiles if not each.name.startswith(MEASURED)]
    known: list[tuple[str | None, Legs]] = [(None, own)]
    fleet = []
    for vehicle in instance.vehicle_types:
        if is_measured(vehicle):
            legs = of_types.get(vehicle.name, own)
            alike = [name for name, other in known if all(map(np.array_equal, legs, other))]
            if not alike:
                alike = [name := MEASURED + vehicle.name]
                known.append((name, legs))
                profiles.append(Profile(name, *legs))
            vehicle = replace(vehicle, profile=alike[0])
        fleet.append(vehicle)
    return {
        "distances": own[0],
        "durations": own[1],
        "profiles": tuple(profiles),
        "vehicle_types": tuple(fleet),
    }
