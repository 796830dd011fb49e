"""The dynamic program that computes the completion bounds, from the depot backwards.

Every move must make progress: it uses a unit of load, or else takes `stride` slots or more. So the
levels are filled from the emptiest up, and each from its last slot down. A move pays freight
as if all the units of its level were aboard, so with freight a level stands for exactly that load.
"""

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import (
    NEVER,
    CompletionTable,
    Transitions,
    charge_load,
    state_of,
)
from hvrp_exact.routes.completion_bounds.simd import (
    LANES,
    Lanes,
    add,
    lesser,
    load,
    spread,
    spread_first,
    store,
)
from instances.compiled.jit import Records, kernel, step


@step
def best_of(
    best: Lanes, values: np.ndarray, moves: Records, span: np.ndarray, slot: int, slots: int
) -> Lanes:
    """Improve the ways home from a block of slots by those that start with one of the moves."""
    for index in range(np.uint64(span[0]), np.uint64(span[1])):
        move = moves[index]
        then = load(values, move.state, min(slot + move.shift, slots))
        best = lesser(best, add(then, spread(move.cost)))
    return best


@step
def fill_open(table: CompletionTable, moves: Transitions, free: int, node: int, block: int) -> None:
    """Fill a block that holds slots of the store's window. A vehicle that is early waits."""
    grid, place = table.grid, table.places[node]
    onwards, arriving = table.values[free], table.values[free + place.units]
    slot = max(block, place.first)
    stop, home = load(table.stops, node, slot), load(moves.homes, node, slot)
    shared = best_of(home, onwards, moves.items, moves.shared[node], slot, grid.slots)
    for state in range(state_of(grid, node, 0), state_of(grid, node + 1, 0)):
        best = best_of(shared, onwards, moves.items, moves.own[state], slot, grid.slots)
        best = lesser(add(best, stop), spread(NEVER))
        store(arriving, state, block, spread_first(best))
        store(arriving, state, slot, best)


@step
def fill_shut(table: CompletionTable, level: int, node: int, block: int, waits: bool) -> None:
    """Fill a block before the window if the vehicle `waits`, or else one that cannot be served."""
    arriving, first = table.values[level], table.places[node].first
    for state in range(state_of(table.grid, node, 0), state_of(table.grid, node + 1, 0)):
        store(arriving, state, block, spread(arriving[state, first] if waits else NEVER))


@step
def shut_overloads(table: CompletionTable) -> None:
    for node in range(1, len(table.places)):
        for free in range(min(table.places[node].units, len(table.values))):
            for block in range(table.grid.slots, -LANES, -LANES):
                fill_shut(table, free, node, max(block, 0), False)


@step
def fill_block(
    table: CompletionTable, moves: Transitions, free: int, node: int, step_number: int
) -> None:
    grid, place = table.grid, table.places[node]
    block = max(0, grid.slots - step_number * grid.stride)
    if block > place.last or block + LANES <= place.first:
        fill_shut(table, free + place.units, node, block, block <= place.last)
    else:
        fill_open(table, moves, free, node, block)


@kernel
def fill_rounds(table: CompletionTable, moves: Transitions, low: int, high: int) -> None:
    """Do the rounds from `low` up to `high`: each a whole level or, with only one, a block."""
    levels, by_load = len(table.values), table.places[1].units > 0
    if low == 0:
        shut_overloads(table)
    for done in range(low, high):
        free, first, last = (done, 0, table.grid.blocks) if by_load else (0, done, done + 1)
        for node in range(1, len(table.places)):
            if free + table.places[node].units < levels:
                if len(moves.tariffs):
                    charge_load(table.grid, moves, node, free)
                for step_number in range(first, last):
                    fill_block(table, moves, free, node, step_number)
