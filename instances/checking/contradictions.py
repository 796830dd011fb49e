"""Faults between fields and between records: names of what is not there, and half a rule."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import islice

from instances import fields
from instances.checking.draft import Draft, Entry
from instances.errors import nearest, shown
from instances.fields.field import Field, is_number
from instances.fields.records import ANYWHERE
from instances.messages import Fault, FieldName, Value, joined, say

_NAMES_REPORTED = 50  # finding the nearest name is slow
_LISTS = {"product": "products", "zone": "traffic", "profile": "profiles"}


def contradictions(draft: Draft) -> Iterator[str]:
    for one, several in (("depot", "depots"), ("product", "products")):
        if draft.entries(one) and draft.entries(several):
            yield Fault(draft.source, f"both {one} and {several} are given", "keep one of them")
    yield from too_new(draft)
    fleet = draft.entries("vehicle_types")
    if depots := _names(draft.depots, "id"):
        yield from _unknown(fleet, "depot", "depot", depots)
        yield from _unknown(fleet, "end", "depot", [*depots, ANYWHERE])
    if any(vehicle.values.get("end") == ANYWHERE for vehicle in fleet):
        what = say("{`end`} cannot tell this depot from a route that ends {}", ANYWHERE)
        namesakes = (depot for depot in draft.depots if depot.values.get("id") == ANYWHERE)
        yield from (depot.fault("id", what, "rename it") for depot in namesakes)
    for vehicle in fleet:
        yield from _half_a_break(vehicle)
        yield from _half_of_overtime(vehicle)
    profiles = _names(draft.entries("profiles"), "name")
    if profiles or draft.parts.get("profiles", []) == []:
        yield from _unknown(fleet, "profile", "profile", profiles)
    for product in draft.entries("product") + draft.entries("products"):
        yield from _two_decays(product)
    if types := _names(fleet, "name"):
        yield from _unknown(draft.entries("stores"), "allowed_types", "vehicle type", types)
    yield from _product_faults(draft)
    yield from _zone_faults(draft)
    yield from _transfer_faults(draft.entries("stores"))


def too_new(draft: Draft) -> Iterator[str]:
    """A fault if the input uses fields that are newer than the file format that it states."""
    if (version := draft.format) is None:
        return
    tables = [([draft.settings], fields.SETTINGS)]
    tables += [
        (draft.entries(name), {n: spec for n, spec in part.fields.items() if _is_own(name, spec)})
        for name, part in fields.PARTS.items()
    ]
    used = {n: p.since for n, p in fields.PARTS.items() if p.since > version and n in draft.parts}
    used |= {
        n: m.since for n, m in fields.MATRICES.items() if m.since > version and n in draft.matrices
    }
    for entries, table in tables:
        for name, spec in table.items():
            # A driver's name may be added to an older workbook, and changes no plan.
            is_harmless = bool(draft.tables) and spec.is_remark and spec.since > 2
            if (
                spec.since > version
                and not is_harmless
                and any(name in entry.values for entry in entries)
            ):
                used[name] = spec.since
    if used:
        needed = max(used.values())
        names = joined(", ", map(FieldName, used))
        what = say("format is {}, but it takes format {} to hold {}", version, needed, names)
        yield Fault(draft.source, what, f"change format to {needed}")


def _is_own(part: str, spec: Field) -> bool:
    """Whether a field is named by itself. `products` stands for those that came with it."""
    return part != "products" or spec.since > fields.PARTS[part].since


def _names(entries: list[Entry], key: str) -> list[str]:
    """The records' names, or none if one lacks its name, as any name could then refer to it."""
    names = [name for entry in entries if isinstance(name := entry.values.get(key), str)]
    return names if len(names) == len(entries) else []


def _unknown(entries: list[Entry], field: str, noun: str, known: Collection[str]) -> Iterator[str]:
    """One fault for each wrong name, however often it is used."""
    users: defaultdict[str, list[Entry]] = defaultdict(list)
    is_known = set(known).__contains__
    for entry in entries:
        value = entry.values.get(field)
        for name in value if isinstance(value, tuple | dict) else [value]:
            if isinstance(name, str) and not is_known(name):
                users[name].append(entry)
    for name, (first, *others) in islice(users.items(), _NAMES_REPORTED):
        more = f" (here and {len(others):,} more times)" if others else ""
        what = say("{} names {}, which is no {}{}", FieldName(field), shown(name), noun, more)
        remedy = nearest(name, known) if known else f"list the {noun}s in {_LISTS[noun]}"
        yield first.fault(field, what, remedy)


def _half_a_break(vehicle: Entry) -> Iterator[str]:
    limits = (vehicle.values.get(name) for name in ("break_by", "max_driving"))
    if _is_positive(vehicle, "break_hours") and all(each in (None, math.inf) for each in limits):
        remedy = "say how many hours into the duty the break must begin, or give {max_driving}"
        yield vehicle.missing("break_by", say(remedy))


def _half_of_overtime(vehicle: Entry) -> Iterator[str]:
    after = vehicle.values.get("overtime_after")
    if _is_positive(vehicle, "overtime_cost") and after in (None, math.inf):
        remedy = say("say after how many hours of duty the {overtime_cost} is paid")
        yield vehicle.missing("overtime_after", remedy)


def _two_decays(product: Entry) -> Iterator[str]:
    if _is_positive(product, "decay_rate") and product.values.get("quality_curve") is not None:
        what = say("both {quality_curve} and {decay_rate} are given")
        yield product.fault("quality_curve", what, "keep one of them")


def _is_positive(entry: Entry, name: str) -> bool:
    return is_number(value := entry.values.get(name)) and value > 0


def _product_faults(draft: Draft) -> Iterator[str]:
    stores, several = draft.entries("stores"), draft.entries("products")
    for product in several:
        if product.values.get("name") is None:
            yield product.missing("name", "each of the products needs one")
    names = _names(several or draft.entries("product"), "name")
    if draft.parts.get("products", []) is None or (several and not names):
        return
    for field in ("demand", "pickup"):
        by_name = [store for store in stores if isinstance(store.values.get(field), dict)]
        yield from _unknown(by_name, field, "product", names)
    for store in stores:
        demand = store.values.get("demand")
        if several and is_number(demand) and demand:
            example = Value(f'{{"{names[0]}": {demand:g}}}', f"{names[0]}: {demand:g}")
            remedy = say("beside products it must name them, as {}", example)
            yield store.fault("demand", say("{demand} is {:g}", demand), remedy)
        elif not names and isinstance(demand, dict) and not demand:
            yield store.fault(
                "demand", say("{demand} is empty"), "without products it must be a number"
            )
        for field in ("sizes", "pickup_sizes") if names else ():
            sizes = store.values.get(field)
            for name in filter(names.__contains__, sizes if isinstance(sizes, dict) else ()):
                what = "{} names the product {}, whose amounts are its sizes"
                what = say(what, FieldName(field), shown(name))
                yield store.fault(field, what, "remove that size, or rename it")


def _zone_faults(draft: Draft) -> Iterator[str]:
    zones = _names(draft.entries("traffic"), "name")
    if zones or draft.parts.get("traffic", []) == []:
        yield from _unknown(draft.nodes, "zone", "zone", zones)


def _transfer_faults(stores: list[Entry]) -> Iterator[str]:
    senders = [store for store in stores if isinstance(store.values.get("pickup_to"), str)]
    if not senders or not (ids := _names(stores, "id")):
        return
    yield from _unknown(senders, "pickup_to", "store", ids)
    taken: dict[str, str] = {}
    for store in senders:
        origin, target = store.values["id"], store.values["pickup_to"]
        if origin == target:
            yield store.fault(
                "pickup_to", say("{pickup_to} names the store itself"), "name another"
            )
        elif twice := next((end for end in (origin, target) if end in taken), None):
            what = f"store {shown(twice)} is already part of a transfer with {shown(taken[twice])}"
            yield store.fault("pickup_to", what, "give each transfer two stores of its own")
        else:
            taken |= {origin: target, target: origin}
