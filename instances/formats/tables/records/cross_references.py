"""Names of other records and of limits, perhaps in another case or without leading zeros."""

from collections.abc import Sequence
from itertools import product

from instances.checking.answers import DASHES, equipment
from instances.checking.draft import Draft, Entry, names_in
from instances.fields.records import ANYWHERE
from instances.formats.tables.cells.id_matching import Names

_EMPTY = (*DASHES, "n/a")
_EVERY_TYPE = ("all", "any", "*")


def resolve_names(draft: Draft) -> None:
    """Spell each name as its record does. One that is not found stays, to be reported."""
    fleet = draft.entries("vehicle_types")
    if depots := names_in(draft.depots, "id"):
        places = Names([*depots, ANYWHERE])
        # Naming the only depot says nothing, and must not turn a table into format 2.
        implied = depots[0] if not (depots[1:] or draft.states_format(2)) else None
        for vehicle in fleet:
            for field in ("depot", "end"):
                _resolve_name(vehicle, field, places, implied)
    members = draft.kinds | {name: [name] for name in names_in(fleet, "name")}
    types = Names(members)
    for store in draft.entries("stores"):
        _resolve_types(store, types)
        if draft.kinds and isinstance(given := store.values.get("allowed_types"), tuple):
            named = (name for kind in given for name in members.get(kind, [kind]))
            store.values["allowed_types"] = tuple(dict.fromkeys(named))
    stores = draft.entries("stores")
    for entries, field, part, key in (
        (draft.nodes, "zone", "traffic", "name"),
        (fleet, "profile", "profiles", "name"),
        (stores, "pickup_to", "stores", "id"),
    ):
        known = Names(names_in(draft.entries(part), key))
        for entry in entries:
            _resolve_name(entry, field, known)
    products = Names(names_in(draft.entries("products") + draft.entries("product"), "name"))
    _resolve_keys(stores, ("demand", "pickup"), products)
    if draft.format is None:
        _resolve_needs([*stores, *draft.entries("products")], fleet)
        _resolve_keys(fleet, ["limits"], products)
        _resolve_keys(stores, ("sizes", "pickup_sizes"), Names(names_in(fleet, "limits")))


def _resolve_needs(goods: list[Entry], fleet: list[Entry]) -> None:
    """Where no vehicle has a need's own word, it takes the fleet's word of the same meaning."""
    features = names_in(fleet, "features")
    spelt, alike = Names(features), {equipment(word): word for word in features}
    for entry in goods:
        if isinstance(needs := entry.values.get("needs"), tuple):
            words = (n if spelt.find(n) else alike.get(equipment(str(n)), n) for n in needs)
            entry.values["needs"] = tuple(words)


def _resolve_keys(entries: list[Entry], fields: Sequence[str], known: Names) -> None:
    for entry, field in product(entries, fields):
        if isinstance(amounts := entry.values.get(field), dict):
            renamed = {known.find(name) or name: amount for name, amount in amounts.items()}
            entry.values[field] = renamed if len(renamed) == len(amounts) else amounts


def _resolve_name(entry: Entry, field: str, known: Names, implied: str | None = None) -> None:
    if isinstance(given := entry.values.get(field), str):
        found = known.find(given)
        entry.values[field] = found or given
        if found == implied if found else given.lower() in _EMPTY:
            del entry.values[field]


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
