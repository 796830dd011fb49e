"""Listing the cheapest day of each set of stores, for a pool."""

import math

from hvrp_exact.routes.rich.day_buffers import Departures
from hvrp_exact.routes.rich.day_labeller import Mode
from hvrp_exact.routes.rich.day_labelling import Task
from hvrp_exact.routes.rich.day_workspace import Care, DayBench, Question
from hvrp_exact.routes.rich.departure_optimisation import best_timed
from hvrp_exact.routes.rich.departure_windows import for_listing
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline

_TRIALS = ((0.25, 0.04), (0.6, 0.2))  # shares of the threshold, and of the work


def list_days(
    bench: DayBench, asked: Question, mode: Mode, paths: int, work: float, deadline: Deadline
) -> RouteSet | None:
    """Those below the mode's threshold, or None if they are too many.

    Where costs are only bounds, no path stands in for another, and the days are timed.
    """
    w, limits = bench.days.ways[asked.kind], bench.limits
    labels = min(limits.labels_per_path * paths, limits.day_labels)
    choices, parts, until = for_listing(w, limits.windows), [], bench.labeller.work + work

    def attempt(task: Task, departures: Departures) -> RouteSet | None:
        own = task._replace(departures=_within(departures, task.departures))
        own_mode = mode._replace(compares=departures.is_exact)
        work_left = until - bench.labeller.work
        return _list(bench, asked.kind, own, own_mode, labels, work_left, deadline)

    for task in bench.tasks(asked, Care.FULL, deadline, work):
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


def _within(departures: Departures, part: Departures) -> Departures:
    """With only those first departures that a task's table is for."""
    firsts = departures.firsts.copy()
    firsts["early"] = firsts["early"].clip(min=part.firsts["early"].min())
    firsts["late"] = firsts["late"].clip(max=part.firsts["late"].max())
    return departures._replace(firsts=firsts[firsts["early"] <= firsts["late"]])


def _list(
    bench: DayBench, kind: int, task: Task, mode: Mode, labels: int, work: float, deadline: Deadline
) -> RouteSet | None:
    """Lower thresholds tell at a fraction of the work whether it is worth trying."""
    for threshold, share in _TRIALS if 0 < mode.threshold < math.inf else ():
        trial = mode._replace(threshold=threshold * mode.threshold)
        if not bench.labeller.run(kind, task, trial, deadline, share * work, labels).finished:
            return None
    run = bench.labeller.run(kind, task, mode, deadline, work, labels)
    is_few = run.finished and (run.items["total"] < mode.threshold).sum() <= bench.limits.day_routes
    return run.cheapest(mode.threshold) if is_few else None
