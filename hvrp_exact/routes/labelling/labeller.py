"""The Python side of the labelling kernels: buffers, limits, and routes out."""

import math
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.labelling import state
from hvrp_exact.routes.labelling.all_sets import PATH, Paths, fill_sets
from hvrp_exact.routes.labelling.completion import Ways, bound_completions
from hvrp_exact.routes.labelling.enumeration import FRAME, WALK, Endings, grow_endings
from hvrp_exact.routes.labelling.forward import DONE, PAUSED, extend_labels
from hvrp_exact.routes.labelling.state import NONE, Graph, Labels, Memory, Subsets
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

_TIME_SLOTS = 64  # of the completion bound
_MOST_BOUNDS = 10_000_000  # entries of its table
_CELLS = 20, 20  # time slots and load bands per node
_COARSE_CELLS = 10, 12
_BATCH = 200_000  # legs tried between looks at the clock
_SETS_PER_BATCH = 4096
_TRIES_PER_ROUTE = 30  # enumeration gives up after this many tries per node and route allowed


@dataclass(frozen=True)
class Labelling:
    """A forward run, finished or not. It holds until the labeller's next run."""

    a: Arrays
    graph: Graph
    memory: Memory
    cuts: Subsets
    labels: Labels
    finished: bool

    @property
    def count(self) -> int:
        return int(self.labels.run["count"])

    @property
    def least(self) -> float:
        """After an exact run, no valid route has a lower reduced cost.

        This holds for an unfinished run too: a route that was not found yet starts with a waiting
        label, or with a path that one dominates, and costs at least that label's estimate.
        """
        items = self.labels.items[: self.count]
        return float(
            min(self.labels.run["threshold"], items["total"].min(), items["estimate"].min())
        )

    def cheapest(self, count: int, below: float) -> tuple[RouteSet, np.ndarray]:
        """The `count` best routes with a reduced cost below a value, and those reduced costs."""
        items = self.labels.items[: self.count]
        ends = np.flatnonzero(items["total"] < below)
        ends = ends[np.argsort(items["total"][ends], kind="stable")[:count]]
        return self._priced(_traced(items, ends)), items["total"][ends]

    def enumerate(self, most: int, deadline: Deadline) -> RouteSet | None:
        """All valid routes below the threshold of a finished exact run; None if too many."""
        nodes = len(self.graph.stops)
        ends = Endings(
            walk=np.zeros(1, WALK)[0],
            frames=np.zeros(nodes + 1, FRAME),
            odd=np.zeros((nodes + 1, self.labels.odd.shape[1]), np.uint64),
            on_route=np.zeros(nodes, dtype=bool),
            routes=np.zeros((most, nodes), np.int32),
        )
        ends.frames[0]["latest"] = self.graph.stops[0]["latest"]
        status, batches = PAUSED, 0
        while status == PAUSED and not deadline.passed:
            status = grow_endings(
                self.a, self.graph, self.memory, self.cuts, self.labels, ends, _BATCH
            )
            batches += 1
            # Give up as soon as the last stops tried so far have used far more than their share.
            share = min(1.0, 3 * (ends.frames[0]["tried"] + 1) / nodes)
            effort = max(ends.walk["found"], batches * _BATCH / nodes / _TRIES_PER_ROUTE)
            if effort > share * most:
                break
        return self._priced(ends.routes[: ends.walk["found"]]) if status == DONE else None

    def _priced(self, nodes: np.ndarray) -> RouteSet:
        return RouteSet.priced(self.a, np.full(len(nodes), self.graph.scales["kind"]), nodes)


class Labeller:
    """Runs forward labelling within a cap on the number of labels."""

    def __init__(self, a: Arrays, memory: Memory, most_labels: int) -> None:
        self._a, self._memory = a, memory
        self._items = np.empty(max(most_labels, 1), state.LABEL)  # untouched pages take no memory
        self._space = np.empty(0)

    def run(
        self,
        graph: Graph,
        cuts: Subsets,
        deadline: Deadline,
        *,
        threshold: float,
        beam: int = 0,
        most_labels: int | None = None,
    ) -> Labelling:
        """Label paths that may end below `threshold`: all of them, unless `beam` is set."""
        a, nodes = self._a, len(graph.stops)
        # The narrowest beam makes so few labels that bounds would cost more than they save.
        slots = _TIME_SLOTS // 2 if beam else _TIME_SLOTS
        bounds = None if beam == 1 else self._completions(graph, slots, deadline)
        if bounds is None:
            bounds = np.full((1, nodes, 1), -np.inf)
        labels = self._depot_alone(graph, cuts, self._items[:most_labels], coarse=beam == 1)
        labels.run["threshold"], labels.run["beam"] = threshold, beam
        labels.items[0]["estimate"] = bounds[-1, 0, 0]
        batch, status = max(1, _BATCH // nodes // 10), PAUSED
        while status == PAUSED and not deadline.passed:
            status = extend_labels(a, graph, self._memory, cuts, bounds, labels, batch)
        return Labelling(a, graph, self._memory, cuts, labels, finished=status == DONE)

    def _completions(self, graph: Graph, slots: int, deadline: Deadline) -> np.ndarray | None:
        scales, nodes = graph.scales, len(graph.stops)
        levels = int(scales["capacity"] / scales["unit"] + 1e-6) + int(scales["spare_units"]) + 1
        slots = max(1, min(slots, _MOST_BOUNDS // (levels * nodes))) if scales["timed"] else 1
        size = 3 * levels * nodes * slots
        if len(self._space) < size:  # fresh memory for every run would cost more than the run
            self._space = np.empty(size)
        ways = Ways(*self._space[:size].reshape(3, levels, nodes, slots))
        arrivals = Ways(*np.full((3, 1, nodes, 2 * slots), np.inf))
        stop_costs, batch = np.empty((nodes, slots)), max(1, _BATCH // nodes**2)
        for low in range(0, levels, batch):
            if deadline.passed:
                return None
            high = min(low + batch, levels)
            bound_completions(self._a, graph, ways, arrivals, stop_costs, low, high)
        return ways.best

    def _depot_alone(
        self, graph: Graph, cuts: Subsets, items: np.ndarray, *, coarse: bool
    ) -> Labels:
        nodes, (slots, bands) = len(graph.stops), _COARSE_CELLS if coarse else _CELLS
        if not graph.scales["timed"]:
            slots, bands = 1, 3 * bands
        elif not graph.stops["load"].any():
            slots, bands = 3 * slots, 1
        labels = Labels(
            run=np.zeros(1, state.RUN)[0],
            items=items,
            odd=np.zeros((len(items), len(cuts.penalty)), np.uint64),
            cells=np.empty((nodes, slots, bands), state.CELL),
            stages=np.empty(state.STAGES, state.STAGE),
            useful=np.zeros((nodes, nodes), dtype=bool),
        )
        labels.cells["cheapest"], labels.cells["floor"] = NONE, math.inf
        labels.stages["first"] = NONE
        items[:1] = np.zeros(1, state.LABEL)
        items[0]["start"], items[0]["total"], items[0]["queued"] = self._a.opens, math.inf, NONE
        labels.stages[0], labels.run["count"] = (0, 0), 1
        return labels


def route_every_set(
    a: Arrays, graph: Graph, most_paths: int, deadline: Deadline
) -> RouteSet | None:
    """The cheapest valid route for each set of stores; None if memory or time runs out."""
    nodes, count = len(graph.stops), 1
    sets = 2 ** (nodes - 1)
    paths = Paths(
        np.zeros(most_paths, PATH), np.zeros((sets, nodes), np.int32), np.zeros(sets, int)
    )
    paths.items[0]["start"] = a.opens
    for low in range(1, sets, _SETS_PER_BATCH):
        count = fill_sets(a, graph, paths, low, min(low + _SETS_PER_BATCH, sets), count)
        if count < 0 or deadline.passed:
            return None
    routes = _traced(paths.items, paths.closing[paths.closing > 0])
    return RouteSet.priced(a, np.full(len(routes), graph.scales["kind"]), routes)


def _traced(items: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """[end, place] the stores of these paths, then zeros. Item 0 is the depot, its own parent."""
    backwards, index = [], ends
    while index.any():
        backwards.append(items["node"][index])
        index = items["parent"][index]
    nodes = np.array(backwards[::-1], dtype=np.int32).reshape(len(backwards), len(ends)).T
    return np.take_along_axis(nodes, np.argsort(nodes == 0, axis=1, kind="stable"), axis=1)
