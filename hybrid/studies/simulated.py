"""A simulation as tables, and the figure of its days' costs."""

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hybrid.reports.content.wording import count, emits, kg, money, printable
from hybrid.reports.maps.palette import colour
from hybrid.simulation import Simulation
from hybrid.simulation.summary import RouteRisk
from hybrid.studies.report import Column, Report, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHARE = ".2%"
_BINS = 60
_TRIPS = (
    *(Column("route", "d"), Column("type"), Column("trip", "d"), Column("load", ".6g")),
    *(Column("runs short", _SHARE), Column("mean shortage", ".4f"), Column("as priced", ".4f")),
    Column("route overtime", _SHARE),
)
_STORES = (
    *(Column("route", "d"), Column("store"), Column("late", _SHARE)),
    *(Column("past latest", _SHARE), Column("under floor", _SHARE)),
)


def simulation_report(simulation: Simulation) -> Report:
    """Stores are listed only if driving times vary, as otherwise `check` tells their times."""
    stores = [_stores(simulation)] if simulation.travel_sd else []
    tables = [_trips(simulation), *stores, _costs(simulation)]
    return Report(tables, simulation.to_dict(), draw=partial(_draw, simulation))


def _heading(simulation: Simulation) -> str:
    days = count(simulation.days, "day")
    travel = f", driving times with an sd of {100 * simulation.travel_sd:g}%"
    return f"{simulation.instance.name}: {days}{travel if simulation.travel_sd else ''}"


def _numbered(simulation: Simulation) -> list[tuple[int, RouteRisk]]:
    numbers = (route.number for route in simulation.pricing.routes)
    return list(zip(numbers, simulation.routes, strict=True))


def _trips(simulation: Simulation) -> Table:
    rows = [
        (r, route.vehicle_type, t, trip.load, *short, route.overtime)
        for r, route in _numbered(simulation)
        for t, trip in enumerate(route.trips, start=1)
        for short in [(1 - trip.fits, trip.shortage, trip.priced_shortage)]
    ]
    notes = [f"All demand fits on {simulation.fits:{_SHARE}} of days."]
    if not simulation.travel_sd and "demand_sd" not in simulation.instance.rules:
        notes.append("Every day is the same: give stores a demand_sd, or use --travel-sd.")
    return Table(_heading(simulation), _TRIPS, rows, notes)


def _stores(simulation: Simulation) -> Table:
    rows = [
        (number, store.id, store.late, store.past_latest, store.under_floor)
        for number, route in _numbered(simulation)
        for store in route.stores
    ]
    return Table("Each store's chances", _STORES, rows)


def _costs(simulation: Simulation) -> Table:
    means = {**asdict(simulation.costs), "total": simulation.cost}
    priced = {**asdict(simulation.pricing.costs), "total": simulation.pricing.cost}
    columns = [Column("term"), Column("mean", ".2f"), Column("as priced", ".2f")]
    spread = ", ".join(f"{name} {money(value)}" for name, value in simulation.spread.items())
    rows = [(term, mean, priced[term]) for term, mean in means.items()]
    notes = [f"A day's cost: {spread}."]
    if emits(simulation.instance):
        notes.append(
            f"CO2: {kg(simulation.co2)} on average, {kg(simulation.pricing.co2)} as priced."
        )
    return Table("Cost", columns, rows, notes)


def _draw(simulation: Simulation, figure: "Figure") -> None:
    costs, axes = simulation.daily_costs, figure.add_subplot()
    finite = costs[np.isfinite(costs)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 0.0)
    margin = 1e-3 * high or 1.0  # equal days need a bin too
    axes.hist(finite, _BINS, range=(low - margin, high + margin), color=colour(0))
    for cost, name, style in (
        (simulation.pricing.cost, "priced", "--"),
        (simulation.cost, "mean", "-"),
    ):
        axes.axvline(cost, color="black", linestyle=style, label=f"{name}: {money(cost)}")
    axes.set(xlabel="a day's cost", ylabel="days")
    axes.set_title(printable(_heading(simulation)), parse_math=False)
    axes.legend()
