"""Depots and stores as the page shows them. They stay put when an order is cancelled."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from hybrid.reports.content import wording
from hybrid.reports.content.itinerary import with_whole_address
from hybrid.reports.maps import tracks
from hybrid.reports.maps.layout import layout
from instances import Depot, Instance, Store


def places_view(orders: Instance) -> dict[str, Any]:
    """Each `point` is north and east: in degrees on the `earth`, else in km."""
    points = tracks.node_points(orders)[:, ::-1].tolist()
    is_drawn = not tracks.is_on_earth(orders) and any(node.x is None for node in orders.nodes)
    return {
        "earth": tracks.is_on_earth(orders),
        "caption": layout(orders).caption if is_drawn else "",
        "places": [
            {
                "id": node.id,
                "point": point,
                "is_depot": isinstance(node, Depot),
                "facts": list(_facts(orders, node)),
                "info": with_whole_address(node.info),
            }
            for node, point in zip(orders.nodes, points, strict=True)
        ],
    }


def _facts(orders: Instance, store: Depot | Store) -> Iterator[tuple[str, str]]:
    if isinstance(store, Depot):
        return
    sizes = orders.delivery_sizes(store)
    products = {name: amount for name, amount in sizes.items() if name not in store.sizes}
    sender = orders.sender_to.get(store.id)
    facts = {
        "Demand": wording.amount(orders, store.total_demand),
        "Of which": _amounts(products),
        "Takes up": _amounts(store.sizes),
        "Window": _window(orders, store),
        "Late after": wording.moment(orders, store.due) if store.due < store.latest else "",
        "Closed": wording.closed(orders, store),
        "Pickup": wording.amount(orders, store.total_pickup) if store.total_pickup else "",
        "Pickup for": store.pickup_to or "",
        "Transfer from": sender.id if sender else "",
        "Vehicles": ", ".join(store.allowed_types or ()),
        "Needs": ", ".join(orders.needs_of(store)),
        "On its trip": store.position or "",
        "Optional, at": wording.money(store.skip_cost) if store.is_optional else "",
    }
    yield from ((name, text) for name, text in facts.items() if text)


def _amounts(amounts: Mapping[str, float]) -> str:
    return ", ".join(f"{wording.quantity(amount)} {name}" for name, amount in amounts.items())


def _window(orders: Instance, store: Store) -> str:
    ready, latest = (wording.moment(orders, time) for time in (store.ready, store.latest))
    if math.isinf(store.latest):
        return f"from {ready}" if store.ready else ""
    return f"{ready} to {latest}" if store.ready else f"by {latest}"
