"""The Python side of the completion bounds: buffers, and filling a table in batches."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hvrp_exact.routes.completion_bounds.backtracking import bound_firsts, trace_routes
from hvrp_exact.routes.completion_bounds.backward_recursion import fill_rounds
from hvrp_exact.routes.completion_bounds.discretisation import Discretisation
from hvrp_exact.routes.completion_bounds.lookup import (
    DEEPEST,
    MOVE,
    TARIFF,
    CompletionTable,
    Transitions,
)
from hvrp_exact.routes.completion_bounds.simd import LANES
from hvrp_exact.routes.completion_bounds.transitions import list_moves
from hvrp_exact.routes.labelling.label_buffers import NgSets, PricingGraph
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

_BATCH = 2e7  # of work between looks at the clock


@dataclass(frozen=True)
class FilledTable:
    """A filled table. It holds until its `TableFiller` fills the next."""

    a: Arrays
    graph: PricingGraph
    memory: NgSets
    table: CompletionTable
    moves: Transitions
    longest: int  # visits in a route
    least: np.ndarray  # [node] no valid route that starts there has a lower reduced cost
    work: float

    def routes(self, firsts: np.ndarray, toll: float) -> RouteSet:
        """A cheap route from each first store. It may break the rules, and cost too little."""
        nodes, costs = np.zeros((len(firsts), self.longest + 1), np.int32), np.empty(len(firsts))
        nodes[:, 0], tolls = firsts, np.zeros(len(self.least))
        toll /= self.table.grid["quantum"]
        trace_routes(self.a, self.graph, self.table, self.moves, toll, tolls, nodes, costs)
        kinds = np.full(len(nodes), self.graph.scales["kind"], np.int32)
        routes = RouteSet(kinds, nodes, costs)[np.isfinite(costs)].trimmed()
        return replace(routes, costs=routes.costs + self._load_costs(routes))

    def _load_costs(self, routes: RouteSet) -> np.ndarray:
        """[route] the carriage and freight that the table charges."""
        grid, costs = self.table.grid, self.graph.stops["carriage"][routes.nodes]
        if len(self.moves.tariffs):
            units = self.table.places["units"][routes.nodes] * (routes.nodes > 0)
            paid = np.maximum(units[:, ::-1].cumsum(axis=1)[:, ::-1] - grid["unpaid"], 0)
            costs[:, 1:] += (self.graph.freight[routes.legs()] * paid * grid["paid_unit"])[:, 1:]
        return np.asarray(costs.sum(axis=1))


class TableFiller:
    """Fills one table after another in the same memory, as fresh pages cost more than the work."""

    def __init__(self, a: Arrays, cells: int) -> None:
        self.work = 0.0  # so far
        # Untouched pages take no memory.
        self._a, self._values, self._moves = a, np.empty(cells, np.int32), np.empty(0, MOVE)
        self._tariffs = np.empty(0, TARIFF)

    def fill(
        self,
        grid: Discretisation,
        graph: PricingGraph,
        memory: NgSets,
        deadline: Deadline,
        threshold: float = 0.0,
        most_work: float = math.inf,
    ) -> FilledTable | None:
        """Compute the completion bounds, which are precise up to `threshold`.

        Returns None at the deadline, past `most_work`, or if a cost is no number.
        """
        deepest = max(-graph.costs.min(), 0.0) * (grid.longest + 2)
        if not math.isfinite(deepest):
            return None
        table, moves = self._buffers(grid, graph)
        reach = deepest + grid.load_price * graph.scales["capacity"]
        reach += threshold if 0 < threshold < math.inf else 0.0
        table.grid["quantum"] = max(reach, 1e-100) / DEEPEST
        count = list_moves(self._a, graph, memory, table, moves, np.empty(len(graph.stops), int))
        steps = grid.levels * int(table.grid["blocks"])
        rounds = grid.levels if grid.shape.levels else steps
        work = 0.7 * steps * (count + 6 * table.values.shape[1]) + 8 * count + 12 * table.stops.size
        if len(moves.tariffs):
            work += 0.5 * grid.levels * count + 0.2 * table.values.size
        batch = 1 + int(rounds * _BATCH / work)
        for low in range(0, rounds, batch):
            if deadline.passed or work > most_work:
                return None
            fill_rounds(table, moves, low, min(low + batch, rounds))
        if len(moves.tariffs):  # from the values of exact loads to those of loads up to a level
            for lighter, heavier in pairwise(table.values):
                np.minimum(lighter, heavier, out=heavier)
        self.work += work
        least = np.full(len(graph.stops), np.inf)
        bound_firsts(self._a, graph, table, least)
        return FilledTable(self._a, graph, memory, table, moves, grid.longest, least, work)

    def _buffers(
        self, grid: Discretisation, graph: PricingGraph
    ) -> tuple[CompletionTable, Transitions]:
        nodes, bits = len(grid.places), grid.shape.bits
        shape = grid.levels, nodes << bits, int(grid.record["slots"]) + LANES
        if len(self._values) < math.prod(shape):
            self._values = np.empty(math.prod(shape), np.int32)
        if len(self._moves) < (most := int(graph.degrees.sum()) << bits):
            self._moves, self._tariffs = np.empty(most, MOVE), np.empty(most, TARIFF)
        values = self._values[: math.prod(shape)].reshape(shape)
        stops, homes = np.empty((2, nodes, shape[2]), np.int32)
        record = grid.record.copy()
        record["load_price"] = grid.load_price
        spans = np.zeros((nodes, 2), int), np.zeros((shape[1], 2), int)
        tariffs = self._tariffs if record["paid_unit"] else self._tariffs[:0]
        moves = Transitions(self._moves, *spans, homes, tariffs)
        return CompletionTable(record, grid.places, values, stops), moves
