"""Names of depots, vehicle types and limits, perhaps in another case or without leading zeros."""

from instances.checking.draft import Draft, Entry
from instances.fields.records import ANYWHERE
from instances.formats.tables.names import Names

_EMPTY = ("-", "\u2013", "\u2014", "n/a")
_EVERY_TYPE = ("all", "any", "*")


def resolve_names(draft: Draft) -> None:
    """Spell each name as its record does. One that is not found stays, to be reported."""
    fleet = draft.entries("vehicle_types")
    if depots := _texts(draft.depots, "id"):
        places = Names([*depots, ANYWHERE])
        # Naming the only depot says nothing, and must not turn a table into format 2.
        implied = depots[0] if not depots[1:] and (draft.format or 1) == 1 else None
        for vehicle in fleet:
            for field in ("depot", "end"):
                _resolve_place(vehicle, field, places, implied)
    types = Names(_texts(fleet, "name"))
    for store in draft.entries("stores"):
        _resolve_types(store, types)
    if draft.format is None:
        _resolve_sizes(draft.entries("stores"), fleet)


def _resolve_sizes(stores: list[Entry], fleet: list[Entry]) -> None:
    given = [vehicle.values.get("limits") for vehicle in fleet]
    limited = Names(name for limits in given if isinstance(limits, dict) for name in limits)
    for store in stores:
        if isinstance(sizes := store.values.get("sizes"), dict):
            renamed = {limited.find(name) or name: size for name, size in sizes.items()}
            store.values["sizes"] = renamed if len(renamed) == len(sizes) else sizes


def _texts(entries: list[Entry], field: str) -> list[str]:
    return [text for entry in entries if isinstance(text := entry.values.get(field), str)]


def _resolve_place(vehicle: Entry, field: str, places: Names, implied: str | None) -> None:
    if isinstance(given := vehicle.values.get(field), str):
        found = places.find(given)
        vehicle.values[field] = found or given
        if found == implied if found else given.lower() in _EMPTY:
            del vehicle.values[field]


def _resolve_types(store: Entry, types: Names) -> None:
    if not isinstance(given := store.values.get("allowed_types"), tuple) or not given:
        return
    found = [types.find(name) for name in given]
    if not all(found) and (with_comma := types.find(", ".join(given))):
        store.values["allowed_types"] = (with_comma,)
    elif found == [None] and given[0].lower() in _EVERY_TYPE:
        del store.values["allowed_types"]
    else:
        store.values["allowed_types"] = tuple(a or b for a, b in zip(found, given, strict=True))
