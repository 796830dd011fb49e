"""Route enumeration for rich problems: the cheapest day of each set of stores, for a pool."""

import math

from hvrp_exact.routes.rich.day_buffers import DepartureWindows
from hvrp_exact.routes.rich.day_labeller import RunMode
from hvrp_exact.routes.rich.day_labelling import LabellingTask
from hvrp_exact.routes.rich.day_workspace import DayWorkspace, Subproblem, TableQuality
from hvrp_exact.routes.rich.departure_optimisation import best_timed
from hvrp_exact.routes.rich.departure_windows import for_enumeration
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

_TRIALS = ((0.25, 0.04), (0.6, 0.2))  # shares of the threshold, and of the work


def enumerate_days(
    workspace: DayWorkspace,
    subproblem: Subproblem,
    mode: RunMode,
    paths: int,
    work: float,
    deadline: Deadline,
) -> RouteSet | None:
    """The days below the mode's threshold, or None if they are too many.

    Where labels' costs are only bounds, dominance is off, and departures are optimised afterwards.
    """
    w, limits = workspace.days.vehicle_networks[subproblem.kind], workspace.limits
    labels = min(limits.labels_per_path * paths, limits.day_labels)
    choices, parts, until = for_enumeration(w, limits.windows), [], workspace.labeller.work + work

    def attempt(task: LabellingTask, departures: DepartureWindows) -> RouteSet | None:
        own = task._replace(departures=_within(departures, task.departures))
        own_mode = mode._replace(compares=departures.is_exact)
        work_left = until - workspace.labeller.work
        return _list(workspace, subproblem.kind, own, own_mode, labels, work_left, deadline)

    for task in workspace.tasks(subproblem, TableQuality.FULL, deadline, work):
        attempts = (attempt(task, departures) for departures in choices)
        routes = next((routes for routes in attempts if routes is not None), None)
        if routes is None:
            return None
        parts.append(routes)
        if sum(map(len, parts)) > limits.day_routes:
            return None
    if deadline.passed:
        return None
    if choices[0].is_exact:
        return RouteSet.joined(*parts).cheapest_orders()
    timed = best_timed(w, RouteSet.joined(*parts).distinct_days(), deadline)
    return None if deadline.passed else timed


def _within(departures: DepartureWindows, part: DepartureWindows) -> DepartureWindows:
    """The departures, with only those first ones that a task's table is for."""
    firsts = departures.firsts.copy()
    firsts["early"] = firsts["early"].clip(min=part.firsts["early"].min())
    firsts["late"] = firsts["late"].clip(max=part.firsts["late"].max())
    return departures._replace(firsts=firsts[firsts["early"] <= firsts["late"]])


def _list(
    workspace: DayWorkspace,
    kind: int,
    task: LabellingTask,
    mode: RunMode,
    labels: int,
    work: float,
    deadline: Deadline,
) -> RouteSet | None:
    """Enumerate, after trials at lower thresholds have shown cheaply that it may succeed."""
    for threshold, share in _TRIALS if 0 < mode.threshold < math.inf else ():
        trial = mode._replace(threshold=threshold * mode.threshold)
        if not workspace.labeller.run(kind, task, trial, deadline, share * work, labels).finished:
            return None
    run = workspace.labeller.run(kind, task, mode, deadline, work, labels)
    is_few = (run.items["total"] < mode.threshold).sum() <= workspace.limits.day_routes
    return run.cheapest(mode.threshold) if run.finished and is_few else None
