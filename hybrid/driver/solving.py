"""`solve`: from an instance and options to a checked result."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from hvrp_exact.solvers import Solver
from hybrid.driver.changing import solve_changes
from hybrid.driver.recording import options_of
from hybrid.driver.reduction import Reduction, ReductionSolver
from hybrid.driver.solve_settings import SolveSettings, every_core
from hybrid.driver.starting_point import NO_START, starting_point
from hybrid.driver.stopping import hurried_after
from hybrid.driver.watching import observers_of
from hybrid.findings import Progress
from hybrid.result import Result
from instances import InputError, Instance, Plan
from instances.compiled.deadline import Deadline
from instances.formats.plans import terms_left_out
from instances.judging.terms import Term, checked_terms, with_terms


def solve(
    instance: Instance,
    *,
    method: str = "hybrid",
    ga: str = "memetic",
    model: str = "auto",
    screen: bool = True,
    solver: str = "highs",
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = 60,
    gap: float = 0.0,
    seed: int = 0,
    iterations: int | None = None,
    threads: int | None = None,
    start: Result | Plan | str | os.PathLike[str] | None = None,
    lock: Iterable[int] | None = (),
    move_cost: float | None = 0.0,
    nonlinear: bool = False,
    strengthen: bool = True,
    allow_unserved: bool = False,
    terms: Mapping[str, Term] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    now: float | str | None = None,
    out_of_service: Iterable[int] | None = (),
    progress: str | os.PathLike[str] | Iterable[Mapping[str, Any]] | None = None,
) -> Result:
    """Find the cheapest plan within `time_limit` seconds, and a bound on every plan's cost.

    The arguments mirror the options of `hvrp run`; a bad one raises `InputError`. Ctrl-C ends the
    solve with the best plan so far. `on_progress` may be called from any thread.

    From a `start`, the routes with the numbers in `lock` stay as they are, and each other store
    that changes route counts `move_cost`. Such a solve ends once its search has settled.

    So does one with `now`, which plans the rest of the start's day. The routes in `out_of_service`
    have broken down. `progress` is a table, or its rows, with `id`, `done` and perhaps `outcome`.
    Orders that can no longer be served are left out, with a warning unless `allow_unserved`.

    With no start, `move_cost` counts for each store that leaves the usual driver of its setup.

    Each of the `terms` is a function of a priced route, as for `price`, and may be called from any
    thread. If one fails, or returns no amount of 0 or more, the solve ends with an `InputError`.
    """
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"solve takes an Instance, not a {kind}; read one with instances.load")
    instance = with_terms(instance, checked_terms(terms, instance))
    settings = SolveSettings(
        method=method,
        ga=ga,
        model=model,
        screen=screen,
        solver=Solver(solver, dict(solver_options or {}), seed=seed),
        time_limit=math.inf if time_limit is None else time_limit,
        gap=gap,
        seed=seed,
        iterations=iterations,
        threads=every_core() if threads is None else threads,
        nonlinear=nonlinear,
        strengthen=strengthen,
        move_cost=0.0 if move_cost is None else move_cost,
        allow_unserved=allow_unserved,
    )
    if settings.move_cost and start is None and not instance.usual_drivers:
        raise InputError(NO_START)
    with hurried_after(preparing := Deadline(), settings.time_limit):
        point = starting_point(instance, start, lock, now, out_of_service, progress)
    options = options_of(settings, point, terms=terms, progress=progress is not None)
    reductions = ReductionSolver(settings, options, observers_of(on_progress), preparing)
    if settings.move_cost and instance.usual_drivers and (point is None or point.has_only_locks):
        from hybrid.driver.keeping_drivers import solve_keeping_drivers

        result = solve_keeping_drivers(reductions, instance, point)
    elif point is None:
        result = reductions.solve(Reduction(instance))
    else:
        result = solve_changes(reductions, instance, point)
    if isinstance(start, str | os.PathLike) and not terms:
        return replace(result, warnings=result.warnings + terms_left_out(start))
    return result
