"""Chaining the trips that a search has found into days: a shortest path over the departures."""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.single_trips.trip_search import TripSearch
from hvrp_exact.routes.single_trips.trip_table import FIRST, LATER, TripTable
from instances.compiled.jit import Records, kernel, step

NO_TRIP = -1


class Chains(NamedTuple):
    """The arrays of a `RouteSet`, with reduced costs, and working space."""

    nodes: np.ndarray
    timing: Records
    costs: np.ndarray
    unpaid: np.ndarray  # [departure] the wage that a day saves by leaving only then
    tolls: np.ndarray  # [node]
    to_go: np.ndarray  # [departure] the rest of the day with tolls, for a vehicle free by then
    choices: np.ndarray  # [departure] its next trip


@step
def best_first_trip(table: TripTable, search: TripSearch, chains: Chains, first: int) -> int:
    """Fill in the `choices` under the tolls, and choose the trip that begins a day at a store."""
    none = len(chains.unpaid)
    chains.to_go[:], best, chosen = math.inf, math.inf, NO_TRIP
    for index in range(search.effort.trips):
        trip, nodes = search.trips[index], search.nodes[index]
        cost = trip.cost + (chains.to_go[trip.following] if trip.following < none else 0.0)
        for node in nodes[: trip.stops]:
            cost += chains.tolls[node]
        if nodes[0] == first and cost - chains.unpaid[trip.departure] < best:
            best, chosen = cost - chains.unpaid[trip.departure], index
        cost, free = cost + table.legs[LATER, nodes[0]], trip.departure
        while free >= 0 and cost < chains.to_go[free]:
            chains.to_go[free], chains.choices[free], free = cost, index, free - 1
    return chosen


@kernel
def chain_trips(table: TripTable, search: TripSearch, chains: Chains, toll: float) -> None:
    """Complete each day from its first store. Each visit adds a `toll`, to diversify the days."""
    for day in range(len(chains.nodes)):
        index, place = best_first_trip(table, search, chains, chains.nodes[day, 0]), 0
        cost = math.inf if index == NO_TRIP else -chains.unpaid[search.trips[index].departure]
        while index != NO_TRIP:
            trip, nodes = search.trips[index], search.nodes[index]
            cost += trip.cost + table.legs[LATER if place else FIRST, nodes[0]]
            chains.timing[day, place].starts_trip = True
            for node in nodes[: trip.stops]:
                chains.nodes[day, place], place = node, place + 1
                chains.tolls[node] += toll
            goes_on = trip.following < len(chains.unpaid)
            index = chains.choices[trip.following] if goes_on else NO_TRIP
        chains.costs[day] = cost
