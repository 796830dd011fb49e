"""A variant with other stores and vehicle types at the same places, which shares the distances."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from instances.fields.records import Store, VehicleType
from instances.problem.model import Instance


def with_records(
    instance: Instance, stores: Iterable[Store], fleet: Iterable[VehicleType], **others: Any
) -> Instance:
    """The instance itself if nothing differs. Each store must keep its order and its place.

    `others` are further fields to replace, on which no leg may depend.
    """
    stores, fleet = tuple(stores), tuple(fleet)
    if not others and (stores, fleet) == (instance.stores, instance.vehicle_types):
        return instance
    variant = replace(instance, stores=stores, vehicle_types=fleet, **others)
    vars(variant)["km"] = instance.km  # a second matrix can take seconds, and 800 MB
    return variant
