"""What a result tells of its own solve: the options, the nodes and the dual prices."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.starting_point import StartingPoint
from hybrid.result import Result
from instances.judging.undercuts import is_undercut

_SETTINGS = (
    *("method", "ga", "model", "screen", "gap", "seed", "iterations", "threads"),
    *("nonlinear", "strengthen", "allow_unserved"),
)


def options_of(
    settings: SolveSettings, point: StartingPoint | None, **if_used: Any
) -> dict[str, Any]:
    """The keywords of `solve` that repeat it."""
    options = {name: getattr(settings, name) for name in _SETTINGS}
    options["time_limit"] = None if settings.time_limit == math.inf else settings.time_limit
    options |= {"solver": settings.solver.name, "solver_options": settings.solver.options}
    if_used |= {"start": bool(point), "lock": point and point.lock, "move_cost": settings.move_cost}
    if point and (underway := point.current.underway):
        options["now"], if_used["out_of_service"] = underway.now, underway.out_of_service
    return as_json(options | {name: value for name, value in if_used.items() if value})


def as_json(options: Mapping[str, Any]) -> dict[str, Any]:
    """In JSON's own types: a function by its name, and what is not finite as text."""
    return json.loads(json.dumps(options, default=_plain), parse_constant=str)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if callable(value):
        return getattr(value, "__name__", type(value).__name__)
    return value.tolist() if hasattr(value, "tolist") else str(value)


def recorded(result: Result, settings: SolveSettings, options: dict[str, Any]) -> Result:
    """With its options and nodes, and with dual prices only if they hold for the user's problem."""
    counts = settings.solver.node_counts
    is_counted = settings.proves and None not in counts
    nodes = sum(count or 0 for count in counts) if is_counted else None
    duals = result.duals if _prices_hold(result) else None
    return replace(result, options=options, nodes=nodes, duals=duals)


def _prices_hold(result: Result) -> bool:
    """Not if they are those of stricter rules, or of only some of the stores."""
    instance, duals, bound = result.instance, result.duals, result.lower_bound
    if duals is None or bound is None or instance.approximations or is_undercut(duals.bound, bound):
        return False
    unserved = (instance.stores[instance.node_of[store.id] - 1] for store in result.unserved)
    return len(duals.stores) == len(instance.stores) and all(s.is_optional for s in unserved)
