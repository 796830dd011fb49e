"""The completion bounds of one departure: the rest of the day, by store, slot and room left.

Times are rounded down. Paths are q-routes without 2-cycles (Christofides, Mingozzi and Toth, 1981).
The wage is paid from the type's first possible departure to the day's end, so that no value falls
with time.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import DEEPEST, NEVER
from hvrp_exact.routes.completion_bounds.simd import (
    LANES,
    add,
    lesser,
    load,
    spread,
    store,
    where_equal,
)
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.single_trips.trip_grid import (
    BEST,
    ENTRIES,
    SECOND,
    SUCCESSOR,
    TOO_LATE,
    TripLayout,
    slot_at,
)
from instances.compiled.arrays import record_type
from instances.compiled.jit import Records, as_int, kernel, step

HOME, RELOAD = 0, -1  # columns of `TripTable.legs`
LATER, FIRST = 0, -1  # its rows, for a trip after a reload and for the day's first


MOVE = record_type(row=np.int32, target=np.int32, quanta=np.int32)
SPAN = record_type(first=np.int64, end=np.int64)  # of one row's moves


class TripTable(NamedTuple):
    departure: int
    quanta_per_cost: float
    legs: np.ndarray  # [from, to] their reduced costs, as from `reduced_legs`
    moves: Records  # of MOVE: those legs, from each row
    spans: Records  # [row] of SPAN
    later: np.ndarray  # [departure] the rest of the day, for a vehicle that is free by then
    values: np.ndarray  # [cell, level] in quanta, with the stop itself
    onwards: np.ndarray  # [entry, levels + level]; the first half stays NEVER, for overdrawn loads


@step
def in_quanta(table: TripTable, cost: float) -> int:
    return NEVER if cost == math.inf else int(np.floor(min(cost * table.quanta_per_cost, DEEPEST)))


@step
def in_money(table: TripTable, quanta: int) -> float:
    return math.inf if quanta > NEVER // 2 else quanta / table.quanta_per_cost


@step
def best_way_out(
    w: VehicleNetwork,
    layout: TripLayout,
    table: TripTable,
    node: int,
    ends: float,
    reloaded: int,
    to_end: float,
    to_reload: float,
) -> tuple[float, int]:
    """The rest of the day if the trip ends here, and the next departure.

    Ending the day costs `to_end` on top of its leg, and a reload `to_reload`.
    """
    reloaded, home = max(reloaded, table.departure + 1), math.inf
    if ends < math.inf:
        home = table.legs[node, HOME] + layout.grid.wage * (ends - w.specs.begins) + to_end
    onwards = table.legs[node, RELOAD] + table.later[reloaded] + to_reload
    return (onwards, reloaded) if onwards < home else (home, len(layout.departures))


@step
def way_out_of(
    w: VehicleNetwork, layout: TripLayout, table: TripTable, row: int
) -> tuple[float, int]:
    at = layout.rows[row]
    return best_way_out(w, layout, table, at.node, at.ends, at.reloaded, 0.0, 0.0)


@step
def cell_of(row: int, entry: int) -> int:
    return ENTRIES * row + entry


@kernel
def list_moves(layout: TripLayout, table: TripTable, quanta: np.ndarray) -> None:
    """Write down the moves from each row that are in time, given the legs' costs in `quanta`."""
    count = np.uint64(0)
    for row in layout.backwards:
        arrivals, costs = layout.arrivals[row], quanta[layout.rows[row].node]
        table.spans[row].first = count
        for target in range(1, len(arrivals)):
            if costs[target] != NEVER and arrivals[target] != TOO_LATE:
                move, count = table.moves[count], count + np.uint64(1)
                move.row, move.target, move.quanta = arrivals[target], target, costs[target]
        table.spans[row].end = count


@step
def value_without(table: TripTable, row: int, level: int, barred: int) -> int:
    """The rest of the day from a row, if a store must not come next."""
    entry = SECOND if table.values[cell_of(row, SUCCESSOR), level] == barred else BEST
    return as_int(table.values[cell_of(row, entry), level])


@step
def choose_moves(table: TripTable, node: int, moves: Records, ending: int, block: int) -> None:
    """Fill a block of `onwards` with the best two ways on from a store."""
    values, here = table.values, spread(np.int32(node))
    best, second = spread(np.int32(ending)), spread(np.int32(NEVER))
    successor = spread(np.int32(HOME))
    for move in moves:
        rest = where_equal(
            load(values, cell_of(move.row, SUCCESSOR), block),
            here,
            load(values, cell_of(move.row, SECOND), block),
            load(values, cell_of(move.row, BEST), block),
        )
        value = add(rest, spread(move.quanta))
        least = lesser(best, value)
        second = lesser(second, where_equal(least, best, value, best))
        best, successor = least, where_equal(least, best, successor, spread(move.target))
    at = values.shape[1] + block
    store(table.onwards, BEST, at, best)
    store(table.onwards, SECOND, at, second)
    store(table.onwards, SUCCESSOR, at, successor)


@step
def fill_row(w: VehicleNetwork, layout: TripLayout, table: TripTable, row: int) -> None:
    levels, node, never = table.values.shape[1], layout.rows[row].node, spread(np.int32(NEVER))
    stop = in_quanta(table, layout.stop_costs[table.departure, row])
    moves = table.moves[table.spans[row].first : table.spans[row].end]
    ending = in_quanta(table, way_out_of(w, layout, table, row)[0])
    for block in range(0, levels, LANES):
        choose_moves(table, node, moves[:0] if stop == NEVER else moves, ending, block)
    unloaded = levels - layout.units[node]
    for block in range(0, levels, LANES):
        for entry in range(ENTRIES):
            onwards = load(table.onwards, entry, unloaded + block)
            if entry != SUCCESSOR:
                onwards = lesser(add(onwards, spread(np.int32(stop))), never)
            store(table.values, cell_of(row, entry), block, onwards)


@kernel
def fill_trip_table(w: VehicleNetwork, layout: TripLayout, table: TripTable) -> None:
    """Fill the rows from the last slot back to the departure. Every move takes a slot or more."""
    first_slot = slot_at(w, layout, layout.departures[table.departure])
    for row in layout.backwards:
        if layout.rows[row].slot < first_slot:
            break
        fill_row(w, layout, table, row)
