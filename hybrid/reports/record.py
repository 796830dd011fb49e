"""A result as JSON, and back."""

import json
import math
from dataclasses import asdict
from typing import Any

from hybrid.result import Result
from instances import Pricing
from instances.pricing import PricedRoute

FORMAT = 1


def result_record(result: Result) -> dict[str, Any]:
    """Everything that is known about a solve, in types that JSON has."""
    instance, pricing = result.instance, result.pricing
    record = {
        "format": FORMAT,
        "instance": instance.name,
        "method": result.method,
        "status": result.status,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "costs": asdict(pricing.costs) if pricing else None,
        "routes": [_route_record(route) for route in pricing.routes] if pricing else [],
        "reasons": result.reasons,
        "unserved": [asdict(store) for store in result.unserved],
        "interrupted": result.interrupted,
        "notes": instance.notes,
        "warnings": instance.warnings,
        "steps": [asdict(step) for step in result.steps],
        "history": [asdict(progress) for progress in result.history],
    }
    return _strict(record)


def pricing_record(pricing: Pricing) -> dict[str, Any]:
    """What `check` says about a plan."""
    record = {
        "feasible": pricing.feasible,
        "cost": pricing.cost,
        "costs": asdict(pricing.costs),
        "violations": pricing.violations,
        "routes": [_route_record(route) for route in pricing.routes],
    }
    return _strict(record)


def to_json(record: dict[str, Any]) -> str:
    return json.dumps(_strict(record), indent=1, allow_nan=False)


def _route_record(route: PricedRoute) -> dict[str, Any]:
    return {**asdict(route), "cost": route.costs.total}


def _strict(value: Any) -> Any:
    """JSON has no infinity and no NaN: both become null."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
