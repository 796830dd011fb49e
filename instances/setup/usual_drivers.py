"""Who usually serves each shop, by the setup's part `drivers`.

A row has a shop's `id` and perhaps its `address`, who `served` it on each of its last dates, and
perhaps a `driver` that the planner has set.
"""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import Any

from instances.checking.address_parts import address_in
from instances.fields.records import Store
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.fleet.driver_columns import driver_of
from instances.problem.model import Instance
from instances.problem.plan import Plan
from instances.setup.setup_file import Rows, address_key

DELIVERIES_KEPT = 10
_SPLIT = re.compile(r" \(\d+ of \d+\)\**$")

_Shop = tuple[str, str]
"""An id and an address."""


def usual_driver(row: Mapping[str, Any]) -> str | None:
    """The driver that is set, or else whoever came most often. Of two such, the earlier stays."""
    served = Counter(cell_name(name) for _, name in sorted((row.get("served") or {}).items()))
    return cell_name(row.get("driver")).strip() or max(served, key=served.__getitem__, default=None)


def usual_drivers(rows: Rows, instance: Instance) -> dict[str, str]:
    """By id, for each of the day's stores that has one."""
    row_of = _rows_of(rows, instance)
    known = ((store.id, row_of.get(_shop(store))) for store in instance.stores)
    return {id: name for id, k in known if k is not None and (name := usual_driver(rows[k]))}


def with_day(rows: Rows, instance: Instance, plan: Plan, on: date) -> list[dict[str, Any]]:
    """The rows with who serves each shop on this date, in place of an earlier plan of that date."""
    drivers = {
        stop: driver_of(instance.vehicle_types[instance.kind_of[route.vehicle_type]], number)
        for number, route in zip(plan.numbers, plan.routes, strict=True)
        if route.vehicle_type in instance.kind_of
        for stop in route.stops
    }
    today = {
        _shop(store): drivers[store.id] for store in instance.stores[::-1] if store.id in drivers
    }
    row_of, after = _rows_of(rows, instance), [dict(row) for row in rows]
    for shop in dict.fromkeys(map(_shop, instance.stores)):
        if shop not in row_of:
            after.append({})
        row = after[row_of.get(shop, -1)]
        served = {**(row.get("served") or {}), on.isoformat(): today.get(shop)}
        last = sorted(each for each in served.items() if each[1])[-DELIVERIES_KEPT:]
        row |= {"id": shop[0], **({"address": shop[1]} if shop[1] else {}), "served": dict(last)}
    return [row for row in after if usual_driver(row)]


def _shop(store: Store) -> _Shop:
    """A number may be only that of the day's row or order, so it needs a place beside it."""
    id, address = _SPLIT.sub("", store.id), address_in(store.info, {})
    if not address and id.isdecimal() and store.lat is not None:
        address = f"{store.lat:.5f}, {store.lon:.5f}"
    return id, address


def _rows_of(rows: Rows, instance: Instance) -> dict[_Shop, int]:
    """Each shop's row: by id and address, then by an id that is a name, then by address alone."""
    known = [(cell_name(row.get("id")), address_key(row.get("address"))) for row in rows]
    shops = {shop: (shop[0], address_key(shop[1])) for shop in map(_shop, instance.stores)}
    found: dict[_Shop, int] = {}
    for row_key, shop_key in (
        (lambda id, place: (id, place),) * 2,
        (lambda id, place: not (id.isdecimal() and place) and id, lambda id, _: id),
        (lambda _, place: place,) * 2,
    ):
        taken = set(found.values())
        free = {row_key(*each): k for k, each in enumerate(known) if k not in taken}
        for shop, each in shops.items():
            if shop not in found and (key := shop_key(*each)) and key in free:
                found[shop] = free.pop(key)
    return found
