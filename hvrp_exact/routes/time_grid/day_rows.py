"""The master's rows for what the time grid leaves out or rounds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hvrp_exact.routes.lp.capacity_cuts import separate_capacity_cuts
from hvrp_exact.routes.lp.master_rows import AT_MOST, DayRow, LegRow, fleet_cuts
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from hvrp_exact.routes.rich.vehicle_network import served_by
from hvrp_exact.routes.time_grid.day_classes import duty_limit
from hvrp_exact.routes.time_grid.leg_prices import least_hours
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

_ROUNDING = 1 - 1e-9


def average_rows(w: VehicleNetwork, only: np.ndarray, by_trips: bool) -> Iterator[DayRow]:
    """Surrogate rows: every valid day keeps its type's limits, so the type's days do on average.

    For a load, sum_r x_r (amount_r / limit - trips_r) <= 0. For duty, driving, trips, km and stops,
    sum_r x_r (amount_r / limit - 1) <= 0. `only` marks the type. Days with and without the break
    get rows of their own, unless they are priced `by_trips`, which ignores the break and max_trips.
    """
    specs, stops, served = w.specs, w.stops, served_by(w)
    everywhere, is_depot = np.ones(len(stops)), np.arange(len(stops)) == 0
    loads = [(stops["demand"] + specs["room_per_variance"] * stops["variance"], specs["capacity"])]
    loads += zip(w.sizes.T[: len(w.limits) - specs["peak_binds"]], w.limits, strict=False)
    loads += zip(w.gains.T, w.limits, strict=False)
    for rests in (False, True) if specs["break_hours"] and not by_trips else (None,):
        blank = DayRow(only, everywhere, 0 * everywhere, AT_MOST, 0.0, rests=rests)
        for amounts, limit in loads:
            if 0 < limit < amounts[served].sum():
                shares = np.where(served, amounts * _ROUNDING / limit, 0.0)
                yield replace(blank, targets=shares - is_depot)
        may_rest = rests is not False
        hours = min(duty_limit(specs, may_rest), specs["ends_by"] - specs["begins"] + 1e-6)
        if 0 < hours < np.inf:
            shares, pause = least_hours(w) / (hours + 1e-6), bool(rests) * specs["break_hours"]
            yield replace(blank, lengths=shares, per_day=pause / (hours + 1e-6) - 1)
        if 0 < specs["max_driving"] < np.inf:
            driving = np.column_stack([w.hours, stops["reload_hours"]]) / specs["top_factor"]
            stints = 2 if specs["break_hours"] and may_rest else 1
            shares = np.nan_to_num(driving, posinf=0) / (stints * specs["max_driving"])
            yield replace(blank, lengths=shares * _ROUNDING, per_day=-1.0)
        if specs["overtime_cost"] and specs["overtime_after"] < np.inf:
            yield _overtime_row(w, blank)
        if by_trips and specs["max_trips"] > 1:
            yield replace(blank, targets=is_depot / specs["max_trips"], per_day=-1.0)
        if 0 < specs["max_km"] < np.inf:
            km = np.column_stack([w.km, stops["reload_km"]])
            yield replace(blank, lengths=km * _ROUNDING / specs["max_km"], per_day=-1.0)
        if 0 < specs["max_counted"] < stops["counts"].sum():
            yield replace(blank, targets=stops["counts"] / specs["max_counted"], per_day=-1.0)


def _overtime_row(w: VehicleNetwork, blank: DayRow) -> DayRow:
    """sum_r x_r (duty_r - overtime_after) <= excess, and the excess costs `overtime_cost`."""
    specs = w.specs
    unit = max(specs["overtime_after"], 1.0)
    beyond = bool(blank.rests) * specs["break_hours"] - specs["overtime_after"] - 1e-6
    lengths, cost = least_hours(w) / unit, specs["overtime_cost"] * unit * _ROUNDING
    return replace(blank, lengths=lengths, per_day=beyond / unit, excess_cost=cost)


def trip_cuts(a: Arrays, lp: MasterSolution | None, deadline: Deadline) -> list[DayRow]:
    """Rounded capacity cuts that count trips, for `a` with the capacity of one trip.

    Without a solution, those for all the stores together.
    """
    cuts: Sequence[LegRow]
    if lp is None:
        cuts = [cut for cut in fleet_cuts(a) if isinstance(cut, LegRow)]
    else:
        trips, owners = lp.routes.trips()
        cuts = separate_capacity_cuts(
            a, replace(lp, routes=trips, amounts=lp.amounts[owners]), deadline
        )
    return [DayRow(c.weights, c.origins, c.targets, c.sense, c.limit, c.is_cut) for c in cuts]
