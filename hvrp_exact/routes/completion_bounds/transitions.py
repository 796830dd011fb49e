"""The transitions of the dynamic program: legs and reduced costs, in slots and quanta."""

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import NEVER, CompletionTable, Transitions, state_of
from hvrp_exact.routes.labelling.bitsets import as_memory, carried_memory
from hvrp_exact.routes.labelling.label_buffers import NgSets, PricingGraph
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, kernel, routine, step
from instances.compiled.steps import leg_hours, stop_cost


@step
def in_quanta(grid: Record, cost: float) -> int:
    return int(np.floor(min(cost / grid.quantum, NEVER)))


@step
def time_of(grid: Record, place: Record, slot: int) -> float:
    """No path in this slot starts its service earlier."""
    return place.earliest + max((slot - place.first) * grid.width - grid.margin, 0.0)


@step
def hours_until(a: Arrays, g: PricingGraph, node: int, target: int) -> float:
    """From the start of service at `node` to the arrival at `target`."""
    if not g.scales.timed:
        return 0.0
    return a.nodes[node].service + leg_hours(a, a.kinds[g.scales.kind], node, target)


@step
def shift_of(a: Arrays, g: PricingGraph, table: CompletionTable, node: int, target: int) -> int:
    grid, here, there = table.grid, table.places[node], table.places[target]
    hours = here.earliest + hours_until(a, g, node, target) - there.earliest
    shift = there.first - here.first + np.floor(hours / grid.width)
    return int(min(max(shift, -1.0), grid.slots))


@step
def price_slots(
    a: Arrays, g: PricingGraph, table: CompletionTable, moves: Transitions, node: int
) -> None:
    """What serving a store costs in each slot, and going home from it."""
    grid, place = table.grid, table.places[node]
    carrying, home = grid.load_price * g.stops[node].load, in_quanta(grid, g.costs[node, 0])
    for slot in range(table.stops.shape[1]):
        table.stops[node, slot] = moves.homes[node, slot] = NEVER
        if place.first <= slot <= place.last:
            start = time_of(grid, place, slot)
            table.stops[node, slot] = in_quanta(grid, stop_cost(a, a.nodes[node], start) + carrying)
            if start + hours_until(a, g, node, as_int(0)) <= g.stops[0].latest + grid.margin:
                moves.homes[node, slot] = home


@routine
def add_move(
    a: Arrays,
    g: PricingGraph,
    table: CompletionTable,
    moves: Transitions,
    index: int,
    node: int,
    target: int,
    memory: int,
) -> None:
    """Make a move of the leg to `target`, where the path arrives with `memory`."""
    move = moves.items[index]
    move.state, move.shift = (
        state_of(table.grid, target, memory),
        shift_of(a, g, table, node, target),
    )
    move.cost = in_quanta(table.grid, g.costs[node, target])
    if len(moves.tariffs):
        tariff, per_level = moves.tariffs[index], g.freight[node, target] * table.grid.paid_unit
        tariff.empty, tariff.per_level = move.cost, min(per_level / table.grid.quantum, NEVER)


@step
def memory_matters(ng: NgSets, full: int, node: int, target: int) -> bool:
    """Whether the leg may be barred by a path's memory, or carry some of it along."""
    carried = carried_memory(ng, full, node, target) & ~as_memory(ng, target, node)
    return (carried | as_memory(ng, node, target)) & full != 0


@kernel
def list_moves(
    a: Arrays,
    g: PricingGraph,
    ng: NgSets,
    table: CompletionTable,
    moves: Transitions,
    near: np.ndarray,
) -> int:
    """Fill `moves` and the table's stops, and count the moves. `near` is working space."""
    count, full = 0, (1 << table.grid.bits) - 1
    for node in range(1, len(g.stops)):
        price_slots(a, g, table, moves, node)
        moves.shared[node, 0], nearby = count, 0
        for place in range(g.degrees[node]):
            target = as_int(g.successors[node, place])
            if memory_matters(ng, full, node, target):
                near[nearby], nearby = target, nearby + 1
            else:
                add_move(a, g, table, moves, count, node, target, as_memory(ng, target, node))
                count += 1
        moves.shared[node, 1] = count
        for memory in range(full + 1):
            state = state_of(table.grid, node, memory)
            moves.own[state, 0] = count
            for target in near[:nearby]:
                if not memory & as_memory(ng, node, target):
                    carried = carried_memory(ng, memory, node, target)
                    add_move(a, g, table, moves, count, node, target, carried)
                    count += 1
            moves.own[state, 1] = count
    return count
