"""Branch and bound over the trips of one departure, depth first and without dominance.

A trip's first stops are priced exactly. Any further ones are read off the table.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.single_trips.trip_grid import BEST, TOO_LATE, TripLayout
from hvrp_exact.routes.single_trips.trip_prefixes import TripPath, ended_here, extend, may_come_next
from hvrp_exact.routes.single_trips.trip_table import (
    FIRST,
    LATER,
    TripTable,
    cell_of,
    in_money,
    in_quanta,
    value_without,
    way_out_of,
)
from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records, as_int, kernel, step

_BRANCH_WORK = 100  # beside one for each leg that it looks at

BRANCH = record_type(bound=np.float64, stops=np.int32, node=np.int32)
TRIP = record_type(
    cost=np.float64,  # reduced, without the first leg and any further trips
    departure=np.int64,
    following=np.int64,  # the first departure that the next trip can take; none if the day ends
    stops=np.int64,
)
EFFORT = record_type(
    wanted=np.float64,  # days with a lower reduced cost
    branches=np.int64,  # the most for one departure and first store
    guesses=np.bool_,  # whether to ignore the branches that are then left, which bounds nothing
    trips=np.int64,  # found so far
    work=np.float64,  # done so far
)


class TripSearch(NamedTuple):
    effort: Record  # one EFFORT
    path: TripPath
    branches: Records  # of BRANCH: a stack
    trips: Records  # of TRIP: the best of each departure and first store, from the last departure
    nodes: np.ndarray  # [trip, stop]
    least: np.ndarray  # [node] no day that serves it first has a lower reduced cost


class TripPricing(NamedTuple):
    """All that the search of one departure works on."""

    w: VehicleNetwork
    layout: TripLayout
    table: TripTable
    search: TripSearch


@step
def best_move(p: TripPricing, row: int, level: int, barred: int, ending: float) -> int:
    """The row to which the table goes on; TOO_LATE if it is cheaper to end the trip."""
    best, chosen, node = in_quanta(p.table, ending), as_int(TOO_LATE), p.layout.rows[row].node
    for move in p.table.moves[p.table.spans[row].first : p.table.spans[row].end]:
        value = move.quanta + value_without(p.table, as_int(move.row), level, node)
        if value < best and move.target != barred:
            best, chosen = value, as_int(move.row)
    return chosen


@step
def note_trip(search: TripSearch, stops: int) -> Record:
    """Write down the path as the trip in hand."""
    for place in range(stops):
        search.nodes[search.effort.trips, place] = search.path.prefixes[place + 1].node
    trip = search.trips[search.effort.trips]
    trip.stops = stops
    return trip


@step
def note_completed_trip(p: TripPricing, stops: int) -> None:
    """Write down the path, and the stops with which the table goes on from it."""
    at, trip = p.search.path.prefixes[stops], note_trip(p.search, stops)
    row, level, barred = at.row, at.level, at.barred
    while row != TOO_LATE:
        ending, trip.following = way_out_of(p.w, p.layout, p.table, row)
        row, barred = best_move(p, row, level, barred, ending), p.layout.rows[row].node
        if row != TOO_LATE:
            p.search.nodes[p.search.effort.trips, trip.stops] = node = p.layout.rows[row].node
            trip.stops, level = trip.stops + 1, level - p.layout.units[node]


@step
def branch(p: TripPricing, stops: int, top: int, below: float) -> int:
    """Stack the next stores that the table cannot rule out, the best last. Returns the new top."""
    at, branches, bottom = p.search.path.prefixes[stops], p.search.branches, top
    paid, table, span = at.cost + at.owed, p.table, p.table.spans[at.row]
    most = min((below - paid) * table.quanta_per_cost, NEVER) + 1
    for move in table.moves[span.first : span.end]:
        if move.quanta + table.values[cell_of(as_int(move.row), BEST), at.level] > most:
            continue  # most moves end here, after one read of the table
        rest = value_without(table, as_int(move.row), at.level, at.node)
        bound, node = paid + in_money(table, move.quanta + rest), as_int(move.target)
        if bound < below and may_come_next(p.w, p.search.path, stops, node):
            place, top = top, top + 1
            while place > bottom and branches[place - 1].bound < bound:
                branches[place], place = branches[place - 1], place - 1
            entry = branches[place]
            entry.bound, entry.stops, entry.node = bound, stops + 1, node
    p.search.effort.work += _BRANCH_WORK + span.end - span.first
    return top


@step
def search_to_depth(p: TripPricing, first: int, depth: int, below: float) -> tuple[float, bool]:
    """Note the best trip from a first store, if its day is `below`.

    Returns the lesser of that day's reduced cost and `below`, and whether the search has finished.
    """
    path, branches, top, left = p.search.path, p.search.branches, 1, p.search.effort.branches
    branches[0].bound, branches[0].stops, branches[0].node = -math.inf, 1, first
    while top and left:
        top -= 1
        if branches[top].bound >= below:
            continue
        stops, left = as_int(branches[top].stops), left - 1
        cost = extend(p.w, p.layout, p.table, path, stops, as_int(branches[top].node))
        if cost < below and stops == depth:
            below = cost
            note_completed_trip(p, stops)
        elif cost < below:
            cost, following = ended_here(p.w, p.layout, p.table, path.prefixes[stops])
            if cost < below:
                below, note_trip(p.search, stops).following = cost, following
            top = branch(p, stops, top, below)
    return below, top == 0


@step
def best_from(p: TripPricing, first: int, below: float) -> float:
    """Keep the best trip from a first store, if any is `below`, and return a bound on its days.

    A search that takes too long is done again, with fewer stops priced exactly.
    """
    effort, depth, is_done = p.search.effort, p.layout.grid.depth, False
    trip = p.search.trips[effort.trips]
    trip.stops, trip.departure = 0, p.table.departure
    while not is_done:
        below, is_done = search_to_depth(p, first, depth, below)
        depth, is_done = max(depth - 2, 1), is_done or effort.guesses
    if trip.stops:
        goes_on = trip.following < len(p.layout.departures)
        trip.cost = below - (p.table.later[trip.following] if goes_on else 0.0)
        effort.trips += 1
    return below


@kernel
def search_trips(p: TripPricing, first: int, most_work: float) -> int:
    """Lower `later` and `least` by this departure's trips, from the `first` store on.

    Returns the store to go on with, once the work has reached the most.
    """
    w, layout, table, search = p
    number, effort = table.departure, search.effort
    search.path.prefixes[0].start = departs = layout.departures[number]
    unpaid = layout.grid.wage * (departs - w.specs.begins)
    while first < len(w.stops) and effort.work < most_work:
        as_first, as_later = table.legs[FIRST, first] - unpaid, table.legs[LATER, first]
        below = effort.wanted - as_first
        if number > 0 and as_later < math.inf:
            below = max(below, table.later[number] + effort.wanted - as_later)
        if below > -math.inf and may_come_next(w, search.path, as_int(0), first):
            rest = best_from(p, first, below)
            search.least[first] = min(search.least[first], as_first + rest)
            table.later[number] = min(table.later[number], as_later + rest)
        first += 1
    return first
