"""The `.sol` files of VRPLIB: one line `Route #k: 3 1 2` for each vehicle, then the cost.

The depots and then the stores are numbered from 0, and a depot within a route is a reload. With
several vehicle types, route k is driven by the k-th vehicle, counting through the types in order;
an unlimited type has one vehicle for each store. Departures and breaks are not stated. A
line that begins with `#` is a comment.
"""

import re
from bisect import bisect_left
from dataclasses import replace
from itertools import accumulate

from instances import limits
from instances.errors import InputError, refuse, shown
from instances.formats.benchmarks.lines import Line, Lines
from instances.formats.source import Source
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route

_ROUTE = re.compile(r"route\s*#?\s*(\d{1,15})\s*:(.*)", re.IGNORECASE)
_ROUTE_OR_COST = re.compile(r"^[ \t]*+(route *#? *\d+ *:|cost[ :\t]+[\d.]+\s*$)", re.I | re.M)


def is_sol(source: Source) -> bool:
    return bool(_ROUTE_OR_COST.search(source.text[:10_000].replace("\r", "\n")))


def fleet_sizes(instance: Instance) -> list[int]:
    """How many route numbers each vehicle type takes."""
    stores = len(instance.stores)
    return [stores if kind.count is None else kind.count for kind in instance.vehicle_types]


def numbered_ids(instance: Instance) -> list[str]:
    """The id that each number stands for."""
    return [depot.id for depot in instance.all_depots] + list(instance.node_of)


def read_sol(source: Source, instance: Instance) -> Plan:
    """Read the routes. The stated cost is not trusted, and not read."""
    last_numbers = list(accumulate(fleet_sizes(instance)))
    ids = numbered_ids(instance)
    routes: list[Route] = []
    faults: list[str] = []
    for line in Lines(source):
        try:
            if route := _route(line, instance, ids, last_numbers):
                routes.append(route)
        except InputError as error:
            faults += error.faults
        limits.at_most(limits.ROWS, len(routes) + len(faults), "routes or more", source.name)
    refuse(faults)
    if any(route.number == 0 for route in routes):  # counted from 0, which no report does
        routes = [replace(route, number=None) for route in routes]
    return Plan(tuple(routes))


def _route(line: Line, instance: Instance, ids: list[str], last_numbers: list[int]) -> Route | None:
    if line.text.startswith("#"):
        return None
    match = _ROUTE.fullmatch(line.text)
    if not match and (line.text.lower().startswith("route") or not line.text[0].isalpha()):
        raise InputError(f"{line.where}: expected 'Route #1: 3 1 2' but found {shown(line.text)}")
    if not match or not (words := match[2].split()):
        return None
    limits.at_most(limits.ROWS, len(words), "stops", line.where)
    customers = [line.whole(word, "a customer") for word in words]
    first = len(instance.all_depots)
    least = 0 if instance.format > 1 else first  # whether a reload is allowed is for `price`
    refuse(
        f"{line.where}: there is no customer {number}; the instance has {first} to {len(ids) - 1}"
        for number in customers
        if not least <= number < len(ids)
    )
    kind = 0 if len(last_numbers) == 1 else bisect_left(last_numbers, int(match[1]))
    if kind == len(last_numbers):
        raise InputError(
            f"{line.where}: there is no vehicle {match[1]}; the instance has {last_numbers[-1]}"
        )
    stops = tuple(ids[number] for number in customers)
    # With several types, the number tells the vehicle and not the route.
    own_number = int(match[1]) if len(last_numbers) == 1 else None
    return Route(instance.vehicle_types[kind].name, stops, number=own_number)
