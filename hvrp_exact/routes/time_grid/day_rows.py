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
    """A type's days keep each of its limits on average, since every valid one does by itself.

    `only` marks the type. Each row is in shares of its limit. Days that are priced `by_trips`
    know of no break, and do not count their trips.
    """
    terms, stops, served = w.terms, w.stops, served_by(w)
    everywhere, is_depot = np.ones(len(stops)), np.arange(len(stops)) == 0
    loads = [(stops["demand"] + terms["room_per_variance"] * stops["variance"], terms["capacity"])]
    loads += zip(w.sizes.T[: len(w.limits) - terms["peak_binds"]], w.limits, strict=False)
    loads += zip(w.gains.T, w.limits, strict=False)
    for rests in (False, True) if terms["break_hours"] and not by_trips else (None,):
        nothing = DayRow(only, everywhere, 0 * everywhere, AT_MOST, 0.0, rests=rests)
        for amounts, limit in loads:
            if 0 < limit < amounts[served].sum():
                shares = np.where(served, amounts * _ROUNDING / limit, 0.0)
                yield replace(nothing, targets=shares - is_depot)
        hours = min(
            duty_limit(terms, rests is not False), terms["ends_by"] - terms["begins"] + 1e-6
        )
        if 0 < hours < np.inf:
            shares, pause = least_hours(w) / (hours + 1e-6), bool(rests) * terms["break_hours"]
            yield replace(nothing, lengths=shares, per_day=pause / (hours + 1e-6) - 1)
        if 0 < terms["max_driving"] < np.inf:
            driving = np.column_stack([w.hours, stops["reload_hours"]]) / terms["top_factor"]
            stints = 2 if terms["break_hours"] and rests is not False else 1
            shares = np.nan_to_num(driving, posinf=0) / (stints * terms["max_driving"])
            yield replace(nothing, lengths=shares * _ROUNDING, per_day=-1.0)
        if terms["overtime_cost"] and terms["overtime_after"] < np.inf:
            yield _overtime_row(w, nothing)
        if by_trips and terms["max_trips"] > 1:
            yield replace(nothing, targets=is_depot / terms["max_trips"], per_day=-1.0)
        if 0 < terms["max_km"] < np.inf:
            km = np.column_stack([w.km, stops["reload_km"]])
            yield replace(nothing, lengths=km * _ROUNDING / terms["max_km"], per_day=-1.0)
        if 0 < terms["max_counted"] < stops["counts"].sum():
            yield replace(nothing, targets=stops["counts"] / terms["max_counted"], per_day=-1.0)


def _overtime_row(w: VehicleNetwork, nothing: DayRow) -> DayRow:
    """Days pay at least for the hours by which they pass `overtime_after` together."""
    terms = w.terms
    unit = max(terms["overtime_after"], 1.0)
    beyond = bool(nothing.rests) * terms["break_hours"] - terms["overtime_after"] - 1e-6
    lengths, cost = least_hours(w) / unit, terms["overtime_cost"] * unit * _ROUNDING
    return replace(nothing, lengths=lengths, per_day=beyond / unit, excess_cost=cost)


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
