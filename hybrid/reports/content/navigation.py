"""A link that opens a place in a phone's navigation. No text of the user's ever goes into it."""

from instances import Instance

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="


def position(instance: Instance, id: str | None) -> str | None:
    """`LAT,LON` of a store or a depot, if it has them."""
    node = instance.node_of.get(id or "", instance.depot_nodes.get(id or ""))
    if node is None or None in (place := (instance.nodes[node].lat, instance.nodes[node].lon)):
        return None
    return "{:.6f},{:.6f}".format(*place)


def link(instance: Instance, id: str | None) -> str | None:
    at = position(instance, id)
    return at and _DIRECTIONS + at
