"""Upper bounds on the hours, stops, km and loads of any valid route of a vehicle type.

Nothing is assumed of the legs, so a detour may be shorter than the direct way. Each bound allows
for the checker's tolerance and for rounding. None rests on the rule that it is compared with, and
the rules lean on each other in one order only: `shift_end`, `max_hours`, `max_stops`, `max_km`.
So all the rules that lie beyond their bounds can be dropped together.
"""

import math

import numpy as np

from instances.fields.records import VehicleType
from instances.problem.geometry import row_blocks
from instances.problem.model import Instance, tolerant

_ROUNDING = 1 + 1e-11  # more than a sum over all stores can be off


class RouteMaxima:
    """The bounds of one instance. Each is infinite where nothing is known."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._stores = instance, instance.stores
        self._demands = np.array([store.total_demand for store in self._stores], float)
        self._services = np.array([store.service for store in self._stores], float)
        ends = (tolerant(store.latest) + store.service for store in self._stores)
        self._last_service = max(ends, default=math.inf)
        self._sizes: dict[str, tuple[np.ndarray, float]] = {}
        self._legs: dict[str | None, tuple[np.ndarray, float]] = {}  # by profile

    def end(self, vehicle: VehicleType) -> float:
        """When the duty ends, by the depot's hours or by the stores' windows."""
        instance, target = self._instance, self._instance.end_of(vehicle)
        if target is None:
            return self._last_service
        closes = tolerant(instance.depot_at(target).closes)
        if instance.traffic or vehicle.break_hours or self._last_service >= closes:
            return closes
        legs = instance.span_of(vehicle)[:, target]
        way_back = float(legs.max(where=np.isfinite(legs), initial=0)) / instance.speed_of(vehicle)
        return min(closes, self._last_service + way_back)

    def duty(self, vehicle: VehicleType) -> float:
        """The hours from the first departure to the end."""
        home = self._instance.depot_at(self._instance.home_of(vehicle))
        begins = max(home.opens, vehicle.shift_start)
        return max(0.0, self._shift_end(vehicle) - begins) + self._overlap(vehicle)

    def stops(self, vehicle: VehicleType) -> int:
        ones = np.ones(len(self._stores))
        by_load = math.floor(_knapsack(ones, self._demands, tolerant(vehicle.capacity)))
        by_time = math.floor(_knapsack(ones, self._services, self._busy_hours(vehicle)))
        return min(by_load * vehicle.max_trips, by_time)

    def km(self, vehicle: VehicleType) -> float:
        """By the longest leg out of each place that a route can hold, or by its top speed."""
        instance = self._instance
        if vehicle.profile not in self._legs:
            km, span = instance.km_of(vehicle), instance.span_of(vehicle)
            self._legs[vehicle.profile] = _longest_legs(km), _km_per_span(km, span)
        longest, km_per_span = self._legs[vehicle.profile]
        stops = self.stops(vehicle)
        stops = stops if vehicle.max_stops is None else min(stops, vehicle.max_stops)
        trips, onward = min(vehicle.max_trips, stops), longest[1 : len(self._stores) + 1]
        by_load = _knapsack(onward, self._demands, trips * tolerant(vehicle.capacity))
        by_stops = _knapsack(onward, np.ones(len(onward)), stops)
        by_legs = trips * float(longest[instance.home_of(vehicle)]) + min(by_load, by_stops)
        top_speed = km_per_span * instance.speed_of(vehicle) * instance.top_factor
        by_time = top_speed * self._busy_hours(vehicle)
        return _ROUNDING * (by_time if by_time < by_legs else by_legs)  # 0 x infinity is NaN

    def load(self, vehicle: VehicleType, name: str) -> float:
        """What is aboard of a size or a product: the bulkiest orders that fit, and all pickups."""
        if name not in self._sizes:
            instance = self._instance
            self._sizes[name] = (
                np.array([instance.delivery_sizes(s).get(name, 0) for s in self._stores], float),
                math.fsum(instance.pickup_sizes(s).get(name, 0) for s in self._stores),
            )
        sizes, picked_up = self._sizes[name]
        return _knapsack(sizes, self._demands, tolerant(vehicle.capacity)) + _ROUNDING * picked_up

    def _shift_end(self, vehicle: VehicleType) -> float:
        return min(self.end(vehicle), tolerant(vehicle.shift_end))

    def _overlap(self, vehicle: VehicleType) -> float:
        """The hours to be gained as each trip leaves early within the tolerance, or by rounding."""
        end = self._shift_end(vehicle)
        if end == math.inf:
            return end
        return 2 * (len(self._stores) + 1) * (tolerant(end) - end)

    def _busy_hours(self, vehicle: VehicleType) -> float:
        """Those of driving and service together."""
        return min(self.duty(vehicle), tolerant(vehicle.max_hours)) + self._overlap(vehicle)


def _longest_legs(km: np.ndarray) -> np.ndarray:
    """The km of the longest open leg out of each node."""
    blocks = (km[rows] for rows in row_blocks(km))
    return np.concatenate([b.max(axis=1, where=np.isfinite(b), initial=0) for b in blocks])


def _km_per_span(km: np.ndarray, span: np.ndarray) -> float:
    """The most km that any open leg has for a unit of `Instance.span`."""
    if span is km:
        return 1.0
    with np.errstate(all="ignore"):  # NaN where a leg is closed, or has no length at all
        ratios = (km[rows] / span[rows] for rows in row_blocks(km))
        return max(float(each.max(where=~np.isnan(each), initial=0)) for each in ratios)


def _knapsack(values: np.ndarray, weights: np.ndarray, room: float) -> float:
    """No items that fit into the room are worth more: the bound of the fractional knapsack."""
    weighs = weights > 0
    total, values, weights = values[~weighs].sum(), values[weighs], weights[weighs]
    with np.errstate(over="ignore"):
        order = np.argsort(-values / weights)
        values, weights = values[order], weights[order]
        before = np.concatenate([[0.0], np.cumsum(weights)])[:-1]
        shares = np.clip((_ROUNDING * room - before) / weights, 0, 1)
    return _ROUNDING * float(total + (shares * values).sum())
