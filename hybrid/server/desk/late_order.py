"""A late order: the form that asks for it, and the instance that has it."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hybrid.reports.content.itinerary import store_of
from hybrid.server.page_words import PageWords, page_words
from instances import InputError, Instance, Store, fields
from instances.checking.draft import Entry
from instances.checking.faults import value_faults
from instances.checking.notation import read_plain
from instances.errors import refuse, shown
from instances.problem.legs import each_matrix, has_own_profiles
from instances.problem.model import remarked
from instances.roads import with_roads
from instances.roads.type_legs import Legs, as_profiles, legs_of
from instances.variants.plausibility import with_warnings

_LABELS = {
    "ready": "Window opens",
    "due": "Late after",
    "latest": "Window closes",
    "service": "Unloading",
    "released": "Released at",
    "skip_cost": "Cost if left out",
    "pickup": "Pickup",
    "late_cost": "Cost per hour late",
    "needs": "Needs",
    "position": "First or last",
}
_ORDER = "the order"
UNCLEAR_TIME = re.compile(r"\d+[.,]\d\d|\d{3,}")  # 8.30 and 830 are not 8:30
_FROM_MATRIX = (
    "This day's distances come from a table, which has none for a new place. An order can be added"
    " at a place that it has; for another, add it to your files and open them again."
)
_NO_ROADS = (
    "This day's distances come from roads, and the server has no map. An order can be added at a"
    " known place; for another, drop the map on the first screen."
)


def order_form(orders: Instance, on_roads: bool, source: str | None) -> dict[str, Any]:
    """The fields that this day's orders use. A name with a dot is one of several amounts."""
    limits = {name: 0 for vehicle in orders.vehicle_types for name in vehicle.limits}
    products = [product.name for product in orders.products]
    amounts = {f"demand.{name}": name for name in products} or {"demand": "Demand"}
    if orders.load_unit:
        amounts = {name: f"{label} ({orders.load_unit})" for name, label in amounts.items()}
    amounts |= {f"sizes.{name}": name for name in limits if name not in products}
    in_use = {*orders.rules, *orders.cold_chain, *(["needs"] if _features(orders) else [])}
    used = [name for name in _LABELS if name in in_use or fields.STORE[name].since == 1]
    why_not = _why_no_new_place(orders, on_roads, source)
    return {
        "amounts": [{"name": name, "label": label} for name, label in amounts.items()],
        "terms": [_form_field(orders, name) for name in used],
        "position": [] if why_not else _axes(orders, on_roads),
        "why_not": why_not,
        "zones": [zone.name for zone in orders.traffic],
    }


def with_order(
    orders: Instance, form: Mapping[str, str], like: str | None, on_roads: bool, source: str | None
) -> Instance:
    """The orders with one more, at the position in the form or at that of the store `like`."""
    try:
        refuse(_unclear_times(form) if orders.clock_times else ())
        longer = _with_store(orders, _read(form), like, on_roads, source)
    except InputError as error:
        # The form holds one order, so a fault of a record need not say which.
        faults = (
            f.without_place() if f.record_id or f.where == _ORDER else f for f in error.faults
        )
        raise InputError(*map(_form_words(orders), faults)) from None
    known = with_warnings(orders).warnings
    new = (
        page_words(warning) for warning in with_warnings(longer).warnings if warning not in known
    )
    return remarked(longer, warnings=tuple(dict.fromkeys([*longer.warnings, *new])))


def second_name(id: str) -> str:
    return f"{id} again"


def with_second_order(orders: Instance, id: str, latest: float) -> Instance:
    """The orders with a copy of one that failed, whose window closes at `latest`."""
    store = store_of(orders, id)
    if second_name(id) in orders.node_of:
        raise InputError(f"the order {shown(id)} has been added again already")
    if id in orders.partner_of:
        raise InputError(f"the order {shown(id)} is part of a transfer; add a new order for it")
    due = store.due if store.due < store.latest == latest else latest
    copy = replace(
        store, id=second_name(id), ready=min(store.ready, latest), due=due, latest=latest
    )
    return _at_known_place(orders, copy, id)


def _with_store(
    orders: Instance, values: dict[str, Any], like: str | None, on_roads: bool, source: str | None
) -> Instance:
    if values["id"] in orders.node_of or values["id"] in orders.depot_nodes:
        raise InputError(f"the name {shown(values['id'])} is taken; give the order its own")
    if like is not None:
        return _at_known_place(orders, Store(**values), like)
    if why_not := _why_no_new_place(orders, on_roads, source):
        raise InputError(why_not)
    axes = _axes(orders, on_roads)
    order = Entry(_ORDER)
    refuse(order.missing(axis, "give the position") for axis in axes if axis not in values)
    padded = each_matrix(orders, lambda matrix: np.pad(matrix, (0, 1)))
    if orders.leg_zones is not None:
        padded["leg_zones"] = np.pad(orders.leg_zones, (0, 1), constant_values=math.inf)
    longer = replace(orders, stores=(*orders.stores, Store(**values)), **padded)
    return _measured(longer, source) if on_roads and source else longer


def _form_field(orders: Instance, name: str) -> dict[str, str]:
    entry, kind = {"name": name, "label": _LABELS[name]}, fields.STORE[name].kind
    if kind == "time":
        return entry | {"example": "hh:mm" if orders.clock_times else "hours"}
    if name in ("needs", "position"):
        return entry | {"example": "; ".join(_features(orders)) if name == "needs" else "first"}
    if kind != "duration":
        return entry
    stays = sorted(store.service for store in orders.stores) or [0]
    return entry | {"unit": "min", "value": f"{60 * stays[len(stays) // 2]:.4g}"}


def _features(orders: Instance) -> list[str]:
    return list(dict.fromkeys(word for each in orders.vehicle_types for word in each.features))


def _why_no_new_place(orders: Instance, on_roads: bool, source: str | None) -> str | None:
    if has_own_profiles(orders) or (orders.profiles and not on_roads):
        return _FROM_MATRIX
    if on_roads:
        return None if source else _NO_ROADS
    return _FROM_MATRIX if orders.matrices.keys() & {"distances", "durations"} else None


def _axes(orders: Instance, on_roads: bool) -> list[str]:
    """The names of the coordinates that the day's distances are measured from."""
    is_flat = not on_roads and all(node.x is not None for node in orders.nodes)
    return ["x", "y"] if is_flat else ["lat", "lon"]


def _read(form: Mapping[str, str]) -> dict[str, Any]:
    """Read and check the form's values, by the rules for a file's."""
    raw: dict[str, Any] = {}
    for key, text in _filled(form):
        name, _, part = key.partition(".")
        field = fields.STORE.get(name)
        if field is None or (part and not field.by_name) or isinstance(raw.get(name), str):
            raise InputError(f"an order has no field {shown(key)}")
        raw[name] = {**raw.get(name, {}), part: text} if part else text
        if field.choices:
            raw[name] = text.lower()
    values = {name: read_plain(fields.STORE[name], each) for name, each in raw.items()}
    if "pickup" in values:
        values.setdefault("demand", 0.0)
    refuse(value_faults(Entry(_ORDER, values), fields.STORE, {}))
    return values


def _unclear_times(form: Mapping[str, str]) -> Iterator[str]:
    for name, text in _filled(form):
        if name in _LABELS and fields.STORE[name].kind == "time" and UNCLEAR_TIME.fullmatch(text):
            yield Entry(_ORDER).bad_value(name, text, "write it with a colon, as in 8:30")


def _form_words(orders: Instance) -> PageWords:
    """Each field is called as the form calls it."""
    limits = ", ".join(dict.fromkeys(name for each in orders.vehicle_types for name in each.limits))
    labels = {"id": "Name", "demand": "Demand", "sizes": limits, "x": "x (km)", "y": "y (km)"}
    return PageWords(labels=labels | _LABELS)


def _filled(form: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    return ((key, text.strip()) for key, text in form.items() if text.strip())


def _at_known_place(orders: Instance, store: Store, like: str) -> Instance:
    if like not in orders.node_of:
        raise InputError(f"there is no store {shown(like)} whose place the order could share")
    twin, depots = store_of(orders, like), len(orders.all_depots)
    shared = ("x", "y", "lat", "lon", "zone", "closed", "allowed_types")
    needs = tuple(dict.fromkeys((*twin.needs, *store.needs)))
    store = replace(store, needs=needs, **{name: getattr(twin, name) for name in shared})
    rows = [*range(depots + len(orders.stores)), depots - 1 + orders.node_of[like]]
    matrices = each_matrix(orders, lambda matrix: matrix[np.ix_(rows, rows)])
    return replace(orders, stores=(*orders.stores, store), **matrices)


def _measured(longer: Instance, source: str) -> Instance:
    """Measure the last store's legs for each type. The others stay, so no route changes."""
    fresh = with_roads(longer, source)

    @cache
    def merged(old: str | None, new: str | None) -> Legs:
        km, hours = (matrix.copy() for matrix in legs_of(fresh, new))
        km[:-1, :-1], hours[:-1, :-1] = (matrix[:-1, :-1] for matrix in legs_of(longer, old))
        return km, hours

    pairs = zip(longer.vehicle_types, fresh.vehicle_types, strict=True)
    of_types = {old.name: merged(old.profile, new.profile) for old, new in pairs}
    return replace(fresh, **as_profiles(fresh, merged(None, None), of_types))
