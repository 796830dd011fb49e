"""The Python side of the labelling kernels: buffers, limits, and routes out."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from hvrp_exact.routes.completion_bounds.table_filler import FilledTable
from hvrp_exact.routes.labelling import label_buffers
from hvrp_exact.routes.labelling.label_buffers import NONE, Labels, PricingGraph, SubsetRowMasks
from hvrp_exact.routes.labelling.ng_labelling import DONE, FULL, PAUSED, extend_labels
from hvrp_exact.routes.labelling.pricing_graph import narrowed
from hvrp_exact.routes.labelling.route_enumeration import PATH, WALK, Paths, look_ahead
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Record

_CELLS = 20, 20  # time slots and load bands per node
_COARSE_CELLS = 10, 12
_SAMPLE_THRESHOLD, _SAMPLE_GROWTH = 0.6, 8
_FEW_PATHS = 50_000
_BATCH = 2e7  # of work between looks at the clock


@dataclass(frozen=True)
class Labelling:
    """A forward run, finished or not. It holds until the labeller's next run."""

    a: Arrays
    filled: FilledTable
    cuts: SubsetRowMasks
    labels: Labels
    status: int

    @property
    def finished(self) -> bool:
        return self.status == DONE

    @property
    def is_full(self) -> bool:
        return self.status == FULL

    @property
    def is_exact(self) -> bool:
        """Whether it has considered every route."""
        return self.finished and not self.labels.run["beam"]

    @property
    def work(self) -> float:
        return float(self.labels.run["work"])

    def totals(self) -> np.ndarray:
        """[node] the least reduced cost of a route that ends there, or else the threshold.

        After a finished exact run no valid route is lower. A NaN counts as the lowest of all.
        """
        items, totals = self._items, np.zeros(len(self.filled.graph.stops))
        ends = np.flatnonzero(~(items["total"] >= 0))
        np.minimum.at(
            totals,
            items["node"][ends],
            np.nan_to_num(items["total"][ends], nan=-np.inf, neginf=-np.inf),
        )
        return totals

    def cheapest(self, count: int) -> RouteSet:
        """The `count` best routes with a negative reduced cost."""
        items = self._items
        ends = np.flatnonzero(items["total"] < 0)
        ends = ends[np.argsort(items["total"][ends], kind="stable")[:count]]
        return self._priced(_traced(items, ends))

    @property
    def _items(self) -> np.ndarray:
        return self.labels.items[: self.labels.run["count"]]

    def fix_and_enumerate(
        self, most_paths: int, most_work: float, strictly: bool, deadline: Deadline
    ) -> tuple[np.ndarray | None, RouteSet | None]:
        """Find the legs below the threshold of a finished exact run, and its routes if few.

        Of each set of stores, only the cheapest order is listed. With `strictly`, a path dominates
        another only if it is strictly cheaper.
        """
        graph, run = self.filled.graph, self.labels.run
        first, threshold = int(run["count"]), float(run["threshold"])
        paths = _no_paths(self.labels, len(graph.stops), most_paths, strictly)
        if not self._look_ahead(graph, self.labels, paths, False, most_work, deadline):
            return None, None
        useful, ends = paths.useful.copy(), None
        # Paths multiply with the threshold, so a lower one soon shows if they are too many.
        tries = [
            (_SAMPLE_THRESHOLD * threshold, most_paths // _SAMPLE_GROWTH),
            (threshold, most_paths),
        ]
        if threshold == math.inf or most_paths < _FEW_PATHS:
            del tries[0]
        for below, most in tries if most_paths else ():
            run["count"], run["threshold"] = first, below
            ends = self._list(narrowed(graph, useful), paths, most, deadline)
            if ends is None:
                break
        return useful, None if ends is None else self._priced(_traced(self.labels.items, ends))

    def _list(
        self, graph: PricingGraph, paths: Paths, most: int, deadline: Deadline
    ) -> np.ndarray | None:
        """The last labels of the routes below the threshold."""
        root = int(self.labels.run["count"])
        labels = self.labels._replace(items=self.labels.items[: root + len(graph.stops) + most])
        labels.items[root], labels.odd[root], labels.run["count"] = labels.items[0], 0, root + 1
        paths.items[root], paths.stores[root] = (0, 0, NONE, False), 0
        paths.walk["next"], paths.buckets[:] = root, NONE
        if not self._look_ahead(graph, labels, paths, True, math.inf, deadline):
            return None
        made = slice(root + 1, labels.run["count"])
        is_route = (labels.items["node"][made] == 0) & ~paths.items["is_dominated"][made]
        return root + 1 + np.flatnonzero(is_route)

    def _look_ahead(
        self,
        graph: PricingGraph,
        labels: Labels,
        paths: Paths,
        enumerating: bool,
        most_work: float,
        deadline: Deadline,
    ) -> bool:
        known = (
            self.a,
            graph,
            self.filled.memory,
            self.cuts,
            self.filled.table,
            labels,
            paths,
            enumerating,
        )
        return _in_batches(partial(look_ahead, *known), labels, most_work, deadline) == DONE

    def _priced(self, nodes: np.ndarray) -> RouteSet:
        return RouteSet.priced(self.a, np.full(len(nodes), self.filled.graph.scales["kind"]), nodes)


class Labeller:
    """Runs forward labelling within a cap on the number of labels."""

    def __init__(self, a: Arrays, most_labels: int) -> None:
        self._a = a
        self._runs: tuple[float, Record | None] = 0.0, None
        # Untouched pages take no memory.
        self._items = np.empty(max(most_labels, 1), label_buffers.LABEL)
        self._odd = np.empty(0, np.uint64)

    @property
    def work(self) -> float:
        """The work of all runs so far, with their fixing and enumeration."""
        earlier, latest = self._runs
        return earlier + (0.0 if latest is None else float(latest["work"]))

    def run(
        self,
        filled: FilledTable,
        cuts: SubsetRowMasks,
        deadline: Deadline,
        *,
        threshold: float,
        beam: int = 0,
        most_work: float = math.inf,
    ) -> Labelling:
        """Label paths that may end below `threshold`: all of them, unless `beam` is set."""
        a, graph, memory = self._a, filled.graph, filled.memory
        labels = self._depot_alone(graph, cuts, self._items, coarse=beam > 0)
        labels.run["threshold"], labels.run["beam"] = threshold, beam
        self._runs = self.work, labels.run
        known = a, graph, memory, cuts, filled.table, labels
        status = _in_batches(partial(extend_labels, *known), labels, most_work, deadline)
        return Labelling(a, filled, cuts, labels, status)

    def _depot_alone(
        self, graph: PricingGraph, cuts: SubsetRowMasks, items: np.ndarray, *, coarse: bool
    ) -> Labels:
        nodes, (slots, bands) = len(graph.stops), _COARSE_CELLS if coarse else _CELLS
        if not graph.scales["timed"]:
            slots, bands = 1, 3 * bands
        elif not graph.stops["load"].any():
            slots, bands = 3 * slots, 1
        words = len(cuts.penalty)
        if len(self._odd) < len(items) * words:
            self._odd = np.empty(len(items) * words, np.uint64)
        labels = Labels(
            run=np.zeros(1, label_buffers.RUN)[0],
            items=items,
            odd=self._odd[: len(items) * words].reshape(len(items), words),
            cells=np.empty((nodes, slots, bands), label_buffers.CELL),
            stages=np.empty(label_buffers.STAGES, label_buffers.STAGE),
        )
        labels.cells["cheapest"], labels.cells["floor"] = NONE, math.inf
        labels.stages["first"], labels.run["capacity"] = NONE, graph.scales["capacity"]
        items[:1], labels.odd[0] = np.zeros(1, label_buffers.LABEL), 0
        items[0]["start"], items[0]["total"], items[0]["queued"] = self._a.opens, math.inf, NONE
        labels.stages[0], labels.run["count"], labels.run["latest"] = (0, 0), 1, NONE
        items[0]["lower_bound"] = -math.inf
        return labels


def _in_batches(
    work: Callable[[float], int], labels: Labels, most_work: float, deadline: Deadline
) -> int:
    status = PAUSED
    while status == PAUSED and labels.run["work"] < most_work and not deadline.passed:
        status = work(float(min(labels.run["work"] + _BATCH, most_work)))
    return status


def _no_paths(labels: Labels, nodes: int, most: int, strictly: bool) -> Paths:
    places, walk = labels.run["count"] + nodes + most, np.zeros(1, WALK)[0]
    walk["strictly"] = strictly
    return Paths(
        walk=walk,
        items=np.empty(places, PATH),
        stores=np.empty((places, nodes // 64 + 1), np.uint64),
        keys=np.random.default_rng(0).integers(2**64, size=(nodes, 2), dtype=np.uint64),
        buckets=np.empty(most + 1, np.int32),
        useful=np.zeros((nodes, nodes), dtype=bool),
    )


def _traced(items: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """[end, place] the stores of these paths, then zeros. Item 0 is the depot, its own parent."""
    backwards, index = [], ends
    while index.any():
        backwards.append(items["node"][index])
        index = items["parent"][index]
    nodes = np.array(backwards[::-1], dtype=np.int32).reshape(len(backwards), len(ends)).T
    return np.take_along_axis(nodes, np.argsort(nodes == 0, axis=1, kind="stable"), axis=1)
