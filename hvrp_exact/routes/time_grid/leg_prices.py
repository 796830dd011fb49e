"""One vehicle type's legs under given dual prices, laid out for the recursion."""

from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.labelling.label_buffers import NgSets
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.load_costs import leg_hauls
from hvrp_exact.routes.rich.short_memory import ShortMemory
from hvrp_exact.routes.time_grid.day_table import BARRED, PRICED_LEG, PricedLegs


def least_hours(w: VehicleNetwork) -> np.ndarray:
    """[from, to] from a start of service to the next arrival; the last column ends with a reload.

    It is 0 for a leg that no day can use.
    """
    specs, stops = w.specs, w.stops
    hours = np.column_stack([w.hours, stops["reload_hours"]]) / specs["top_factor"]
    hours += stops["service"][:, None]
    hours[:, -1] += specs["reload_time"]
    return np.where(np.isfinite(hours), hours, 0.0)


def reduced_legs(
    w: VehicleNetwork, kind: int, rests: bool, duals: Duals, allowed: np.ndarray
) -> np.ndarray:
    """[from, to] reduced costs, with a last column for reloads and a last row for the day's start.

    Row 0 starts a later trip. Such a leg earns the most that it could, whichever store came before.
    """
    costs = np.column_stack([w.money, w.stops["reload_cost"]])
    costs += w.specs["duty_cost"] * least_hours(w)
    per_day = float(w.specs["fixed"])
    priced = [
        (row, max(price, -row.excess_cost) * row.weights[kind])
        for row, price in duals.priced_days()
        if row.weights[kind] and row.rests in (None, rests)
    ]
    if priced:
        origins = np.array([row.origins * price for row, price in priced])
        targets = np.array([np.append(row.targets, row.targets[0]) for row, _ in priced], float)
        costs -= origins.T @ targets
    for row, price in priced:
        per_day -= price * row.per_day
        if row.lengths is not None:
            costs -= price * row.lengths
    earnings = np.where(allowed, duals.earnings(kind), -np.inf)
    firsts = np.append(per_day + costs[0, :-1] - earnings[0], np.inf)
    earnings[0] = earnings[1:].max(axis=0) if w.specs["max_trips"] > 1 else -np.inf
    costs[:, :-1] -= earnings
    costs[0, [0, -1]] = firsts[0] = np.inf
    return np.vstack([costs, firsts])


@dataclass(frozen=True)
class NgLegs:
    """What each leg does to a path's memory, if that holds only the first few ng-neighbours."""

    order: np.ndarray  # [origin, place] the stores, first those of the legs to which memory matters
    legs: np.ndarray  # [origin, place] of PRICED_LEG, without costs or hours
    carried: np.ndarray

    @classmethod
    def of(cls, memory: NgSets, bits: int) -> "NgLegs":
        nodes, short = len(memory.near), ShortMemory(memory, bits)
        origins, targets = np.nonzero(short.matters)
        carried = short.carried(origins, targets, BARRED)
        legs = np.zeros((nodes + 1, nodes), PRICED_LEG)
        legs["target"], legs["near"], legs["fresh"][:-1] = np.arange(nodes), BARRED, short.fresh
        legs["near"][origins, targets] = np.arange(len(origins))
        order = 1 + np.argsort(legs["near"][:, 1:] == BARRED, axis=1, kind="stable")
        return cls(order, np.take_along_axis(legs, order, axis=1), carried)

    def legs_under(self, w: VehicleNetwork, costs: np.ndarray) -> PricedLegs:
        """The open legs at these `costs`, which come from `reduced_legs`."""
        ordered = np.take_along_axis(costs, self.order, axis=1)
        origins, places = np.nonzero(np.isfinite(ordered))
        items = self.legs[origins, places]
        items["cost"] = ordered[origins, places]
        driven = origins % len(w.hours), items["target"]  # the day's start is the depot again
        items["least"] = w.hours[driven] / w.specs["top_factor"]
        if w.specs["prices_load"]:
            items["haul"] = leg_hauls(w)[driven]
        spans = np.searchsorted(origins, np.arange(len(costs) + 1))
        return PricedLegs(items, spans, self.carried, costs[:-1, 0].copy(), costs[:-1, -1].copy())
