"""Backtracking through a filled table, to the routes behind it at their relaxed costs."""

import math

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import (
    NEVER,
    CompletionTable,
    Transitions,
    charge_load,
    slot_at,
    state_of,
)
from hvrp_exact.routes.completion_bounds.transitions import hours_until, time_of
from hvrp_exact.routes.labelling.label_buffers import NONE, PricingGraph
from instances.compiled.arrays import Arrays
from instances.compiled.jit import as_int, kernel, step
from instances.compiled.steps import leg_cost, stop_cost


@step
def first_slot(a: Arrays, g: PricingGraph, table: CompletionTable, store: int) -> int:
    return slot_at(table.grid, table.places[store], a.opens + hours_until(a, g, as_int(0), store))


@step
def best_move(
    table: CompletionTable, moves: Transitions, tolls: np.ndarray, free: int, state: int, slot: int
) -> int:
    """The move that is cheapest with its target's toll; NONE if going home is."""
    node = state >> table.grid.bits
    best, least = NONE, float(moves.homes[node, slot])
    for span in (moves.shared[node], moves.own[state]):
        for index in range(span[0], span[1]):
            move = moves.items[index]
            then = table.values[free, move.state, min(slot + move.shift, table.grid.slots)]
            cost = move.cost + then + tolls[move.state >> table.grid.bits]
            if cost < least and then < NEVER // 2:
                best, least = index, cost
    return best


@step
def level_needed(table: CompletionTable, level: int, state: int, slot: int) -> int:
    """The lowest level that has this one's value: the load of the best way home."""
    while level and table.values[level - 1, state, slot] == table.values[level, state, slot]:
        level -= 1
    return level


@step
def trace(
    a: Arrays,
    g: PricingGraph,
    table: CompletionTable,
    moves: Transitions,
    tolls: np.ndarray,
    nodes: np.ndarray,
) -> float:
    """Complete a route that holds its first store, and return its cost; infinite if it is stuck.

    The cost leaves out carriage and freight.
    """
    grid, vehicle, node = table.grid, a.kinds[g.scales.kind], as_int(nodes[0])
    free, state, slot = (
        len(table.values) - 1,
        state_of(grid, node, 0),
        first_slot(a, g, table, node),
    )
    cost = vehicle.fixed + leg_cost(a, vehicle, as_int(0), node)
    for visits in range(1, len(nodes)):
        place = table.places[node]
        free, slot = free - place.units, max(slot, place.first)
        if free < 0 or slot > place.last:
            break
        cost += stop_cost(a, a.nodes[node], time_of(grid, place, slot))
        if len(moves.tariffs):
            free = max(level_needed(table, free + place.units, state, slot) - place.units, 0)
            charge_load(grid, moves, node, free)
        index = best_move(table, moves, tolls, free, state, slot)
        if index == NONE:
            in_time = moves.homes[node, slot] < NEVER
            return cost + leg_cost(a, vehicle, node, as_int(0)) if in_time else math.inf
        move = moves.items[index]
        state, slot = as_int(move.state), min(slot + move.shift, grid.slots)
        nodes[visits] = target = state >> grid.bits
        cost, node = cost + leg_cost(a, vehicle, node, target), target
    return math.inf


@kernel
def bound_firsts(a: Arrays, g: PricingGraph, table: CompletionTable, least: np.ndarray) -> None:
    """For each node, the least reduced cost of a route that serves it first."""
    grid, refund = table.grid, table.grid.load_price * g.scales.capacity
    for store in range(1, len(least)):
        quanta = table.values[-1, state_of(grid, store, 0), first_slot(a, g, table, store)]
        least[store] = g.costs[0, store] + quanta * grid.quantum - refund


@kernel
def trace_routes(
    a: Arrays,
    g: PricingGraph,
    table: CompletionTable,
    moves: Transitions,
    toll: float,
    tolls: np.ndarray,
    nodes: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Complete each row of `nodes`. Every visit adds `toll` to a store's, so that routes differ."""
    for route in range(len(nodes)):
        costs[route] = trace(a, g, table, moves, tolls, nodes[route])
        for store in nodes[route]:
            tolls[store] += toll
