"""The Python side of labelling days: buffers, limits, and routes out."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import NONE, STAGE
from hvrp_exact.routes.labelling.ng_labelling import DONE, FULL, PAUSED
from hvrp_exact.routes.rich import day_buffers
from hvrp_exact.routes.rich.day_buffers import DayLabels
from hvrp_exact.routes.rich.day_labelling import LabellingTask, extend_days
from hvrp_exact.routes.rich.dominance import BEAM_KINDS
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Records

_STAGES = 1024
_BATCH = 1e7  # of work between looks at the clock


class RunMode(NamedTuple):
    """The fields of `day_buffers.RUN` that the caller sets."""

    threshold: float = 0.0
    greed: float = 0.0
    slots: int = 24
    bands: int = 40
    rivals: int = 96
    beam: bool = False
    enumerating: bool = False
    compares: bool = True
    strictly: bool = False
    keeps_dominated: bool = False
    one_trip: bool = False


@dataclass(frozen=True)
class DayLabelling:
    """A run, finished or not. It holds until the labeller's next run."""

    kind: int
    items: Records
    firsts: np.ndarray  # [node] no day that starts there has a lower reduced cost, once finished
    threshold: float
    finished: bool
    is_full: bool  # whether it ran out of labels
    work: float

    def totals(self, otherwise: float | None = None) -> np.ndarray:
        """[node] the least reduced cost of a day that ends there, or else the threshold.

        After a finished exact run no valid day is lower. A NaN counts as the lowest of all.
        """
        ceiling = self.threshold if otherwise is None else otherwise
        totals = np.full(len(self.firsts), ceiling)
        ends = self.items[~(self.items["total"] >= ceiling)]
        np.minimum.at(totals, ends["node"], np.nan_to_num(ends["total"], False, -np.inf))
        return totals

    def cheapest(self, below: float, count: int | None = None) -> RouteSet:
        """The days below a reduced cost, the best first."""
        total = self.items["total"]
        ends = np.flatnonzero(total < below)
        ends = ends[np.argsort(total[ends], kind="stable")[:count]]
        nodes, timing = _traced(self.items, ends)
        kinds = np.full(len(ends), self.kind, np.int32)
        return RouteSet(kinds, nodes, self.items["price"][ends], timing)


class DayLabeller:
    """Runs labelling within a cap on the number of labels."""

    def __init__(self, most_labels: int) -> None:
        self.work = 0.0  # so far
        # Untouched pages take no memory.
        self._items = np.empty(max(most_labels, 1), day_buffers.LABEL)

    def run(
        self,
        kind: int,
        task: LabellingTask,
        mode: RunMode,
        deadline: Deadline,
        most_work: float = math.inf,
        most_labels: int | None = None,
    ) -> DayLabelling:
        labels, status = _parked(task, mode, self._items[:most_labels]), PAUSED
        run = labels.run
        while status == PAUSED and run["work"] < most_work and not deadline.passed:
            status = extend_days(task, labels, float(min(run["work"] + _BATCH, most_work)))
        self.work += (work := float(run["work"]))
        items, threshold = labels.items[: run["count"]], float(run["threshold"])
        return DayLabelling(
            kind, items, labels.firsts, threshold, status == DONE, status == FULL, work
        )


def _parked(task: LabellingTask, mode: RunMode, items: Records) -> DayLabels:
    """One label: the vehicle before its day."""
    w, run = task.vehicle_network, np.zeros(1, day_buffers.RUN)[0]
    nodes, most = len(w.stops), len(items)
    for name, value in mode._asdict().items():
        run[name] = value
    cells = 2 * nodes * mode.slots * mode.bands * (BEAM_KINDS if mode.beam else 1)
    labels = DayLabels(
        run=run,
        items=items,
        sizes=np.empty((most, len(w.limits) + w.gains.shape[1])),
        awaited=np.empty((most, nodes // 64 + 1 if w.specs["has_transfers"] else 0), np.uint64),
        odd=np.empty((most, len(task.cuts.penalty)), np.uint64),
        stores=np.empty((most, nodes // 64 + 1 if mode.enumerating else 0), np.uint64),
        keys=np.random.default_rng(0).integers(2**64, size=nodes, dtype=np.uint64),
        cells=np.empty(
            min(most, nodes << min(nodes, 30)) if mode.enumerating else cells, day_buffers.CELL
        ),
        stages=np.empty(_STAGES, STAGE),
        firsts=np.full(nodes, np.inf),
    )
    labels.cells["first"], labels.cells["floor"], labels.stages["first"] = NONE, np.inf, NONE
    items[:1] = np.zeros(1, day_buffers.LABEL)
    labels.sizes[0] = labels.awaited[0] = labels.odd[0] = labels.stores[0] = 0
    first = items[0]
    first["cost"] = first["money"] = w.specs["fixed"]
    first["clock"], first["phase"], first["queued"] = w.specs["begins"], day_buffers.PARKED, NONE
    first["owes"], first["lower_bound"], first["total"] = -np.inf, -np.inf, np.inf
    labels.stages[0], run["count"] = (0, 0), 1
    return labels


def _traced(items: Records, ends: np.ndarray) -> tuple[np.ndarray, Records]:
    """[end, place] the stores of these paths and their visits. Item 0 is its own parent."""
    parents, phases, rested = items["parent"], items["phase"], items["rested"]
    stores, visits, index = [], [], ends
    while index.any():
        visit = np.zeros(len(ends), day_buffers.VISIT)
        before = parents[index]
        is_break = rested[index] & ~rested[before]
        visit["rest"][is_break] = day_buffers.AFTER_STORE
        before = np.where(is_break, parents[before], before)
        visit["starts_trip"] = leaves = phases[before] == day_buffers.LEAVING
        visit["departs"] = np.where(leaves, items["left_from"][before], 0.0)
        visit["rest"][leaves & rested[before] & ~rested[parents[before]]] = day_buffers.AFTER_RELOAD
        stores.append(items["node"][index])
        visits.append(visit)
        index = np.where(leaves, parents[before], before)
    nodes = np.array([*stores[::-1], np.zeros(len(ends))], np.int32).T
    timing = np.array([*visits[::-1], np.zeros(len(ends), day_buffers.VISIT)]).T
    order = np.argsort(nodes == 0, axis=1, kind="stable")
    return np.take_along_axis(nodes, order, axis=1), np.take_along_axis(timing, order, axis=1)
