"""What came of the simulated days. Every chance is a share of those days."""

import json
import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from hybrid.reports.exports.json_record import to_json
from instances import Instance, Pricing
from instances.judging.timetable import Costs

_QUANTILES = {"min": 0.0, "p05": 0.05, "median": 0.5, "p95": 0.95, "max": 1.0}


@dataclass(frozen=True)
class StoreRisk:
    """How often service starts after `due` or `latest`, and goods are under their quality floor."""

    id: str
    late: float
    past_latest: float
    under_floor: float
    """Of what it gets, or of what it hands in for the warehouse when that arrives there."""


@dataclass(frozen=True)
class TripRisk:
    """Its mean load, how often its demand fits, and the mean amount that does not."""

    load: float
    fits: float
    shortage: float
    priced_shortage: float


@dataclass(frozen=True)
class RouteRisk:
    vehicle_type: str
    fits: float
    """How often the demand of all its trips fits."""
    overtime: float
    """How often it passes a closing time, its shift, `max_hours`, `break_by` or `max_driving`."""
    trips: tuple[TripRisk, ...]
    stores: tuple[StoreRisk, ...]


@dataclass(frozen=True, eq=False)
class Simulation:
    """A plan over random days, beside its `pricing` by the checker."""

    instance: Instance = field(repr=False)
    pricing: Pricing = field(repr=False)
    days: int
    seed: int
    travel_sd: float
    costs: Costs
    """The mean of each term."""
    fits: float
    """How often the demand of every route fits."""
    routes: tuple[RouteRisk, ...] = field(repr=False)
    daily_costs: np.ndarray = field(repr=False)
    route_co2: tuple[float, ...] = field(default=(), repr=False)
    """The mean kg of each route."""

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def co2(self) -> float:
        """The mean kg of a day."""
        return math.fsum(self.route_co2)

    @property
    def spread(self) -> dict[str, float]:
        """Of a day's cost: its standard deviation, its extremes and three quantiles."""
        costs = self.daily_costs
        # Less one day's cost, equal days have no spread at all, whatever the rounding.
        sd = float((costs - costs[0]).std()) if np.isfinite(costs).all() else math.inf
        values = np.quantile(costs, list(_QUANTILES.values()), method="inverted_cdf")
        return {"sd": sd, **dict(zip(_QUANTILES, values.tolist(), strict=True))}

    def to_dict(self) -> dict[str, Any]:
        """What `simulate --json` prints."""
        instance, pricing = self.instance, self.pricing
        record: dict[str, Any] = {
            "format": instance.format,
            "instance": instance.name,
            "days": self.days,
            "seed": self.seed,
            "travel_sd": self.travel_sd,
            "cost": self.cost,
            "costs": asdict(self.costs),
            "spread": self.spread,
            "fits": self.fits,
            "routes": [asdict(route) for route in self.routes],
            "priced": {"cost": pricing.cost, "costs": asdict(pricing.costs)},
            "feasible": pricing.feasible,
            "violations": pricing.violations,
            "notes": instance.notes,
            "warnings": instance.warnings,
        }
        if instance.cold_chain:
            record["co2"], record["priced"]["co2"] = self.co2, pricing.co2
            for route, co2 in zip(record["routes"], self.route_co2, strict=True):
                route["co2"] = co2
        return json.loads(to_json(record))  # with null for infinity
