"""Reduced-cost fixing for rich problems: the legs that a day below a reduced cost may drive.

An exact run follows every such day: by the children of its label, and where one is dominated, by
the label that stands in for it. The day costs at least what the last of those labels does, plus
the excess of each dominated one. So a backward pass over these links bounds the days through each
label. A leg is a store and the next, with or without a reload between.
"""

import math

import numpy as np

from hvrp_exact.routes.rich.day_labeller import RunMode
from hvrp_exact.routes.rich.day_workspace import DayWorkspace, Subproblem, TableQuality
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Records

_WORK_SHARE = 0.5  # of what enumeration may take


def useful_legs(
    workspace: DayWorkspace, subproblem: Subproblem, below: float, work: float, deadline: Deadline
) -> np.ndarray:
    """[last store, next node] legs that hold every day below; all if that takes too much work."""
    kind, work = subproblem.kind, _WORK_SHARE * work
    if not below < math.inf or workspace.efforts[kind].work > work:  # pricing takes less than this
        return subproblem.allowed
    useful, label = np.zeros_like(subproblem.allowed), workspace.runs(kind, work, deadline)
    for task in workspace.tasks(subproblem, TableQuality.FULL, deadline, work / 2):
        if not (run := label(task, RunMode(below, keeps_dominated=True))).finished:
            return subproblem.allowed
        nodes, parents = run.items["node"], run.items["parent"]
        is_useful = _least_through(run.items, below, deadline) < below
        useful[nodes[parents[is_useful]], nodes[is_useful]] = True
        useful[nodes[~(run.items["total"] >= below)], 0] = True
    # The deadline may have cut the tasks short.
    return subproblem.allowed if deadline.passed else useful


def _least_through(items: Records, below: float, deadline: Deadline) -> np.ndarray:
    """[label] no day that it stands for has a lower reduced cost, unless both are not `below`."""
    least = np.where(np.isnan(items["total"]), -np.inf, items["total"])
    parents, dominated = items["parent"].copy(), np.flatnonzero(items["stand_in"])
    stand_ins, excess = items["stand_in"][dominated], items["excess"][dominated]
    excess = np.where(np.isfinite(excess), excess, 0.0)
    lowered = np.flatnonzero(least < below)
    while len(lowered) and not deadline.passed:
        before = np.minimum(least, below)
        np.minimum.at(least, parents[lowered], least[lowered])
        least[dominated] = least[stand_ins] + excess
        lowered = np.flatnonzero(least < before)
    return least
