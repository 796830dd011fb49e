"""The relaxation of an instance whose rules are stricter than those of the user's file."""

from dataclasses import replace
from typing import TypeVar

from instances.fields.approximation import LOOSER, Approximation
from instances.fields.records import Store, VehicleType
from instances.problem.model import Instance

Record = TypeVar("Record", Store, VehicleType)


def relaxation_of(instance: Instance) -> Instance:
    """An instance whose bounds, and whose lack of a plan, hold for the user's own problem."""
    if not (rules := instance.approximations):
        return instance
    return replace(
        instance,
        stores=tuple(_relaxed(store, store.id, rules) for store in instance.stores),
        vehicle_types=tuple(_relaxed(each, each.name, rules) for each in instance.vehicle_types),
        approximations=(),
    )


def _relaxed(record: Record, name: str, rules: tuple[Approximation, ...]) -> Record:
    """The record with its relaxed values, unless `--set` has made one looser still."""
    for _, field, values in rules:
        if name in values and hasattr(record, field):
            changes: dict = {field: LOOSER[field](getattr(record, field), values[name])}
            changes |= {"closed": ()} if field == "latest" else {}
            record = replace(record, **changes)
    return record
