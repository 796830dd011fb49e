"""The claim that tighter limits and faster decay need more vehicles."""

from itertools import pairwise
from typing import Any

from hybrid.studies.report import Column, Report, Table
from hybrid.studies.runs import Runner, failures
from hybrid.studies.sweep import Point, fleet_mix, solve_grid
from instances import load

# Each starts at the original case's value, and tightens until no plan is left.
_TIGHTENING = {
    "min_quality": (0.8, 0.85, 0.9, 0.91, 0.92, 0.925, 0.93, 0.935, 0.94, 0.95, 0.96),
    "latest": (8, 6, 5, 4.5, 4, 3.75, 3.5, 3.25, 3, 2.5, 2),
    "decay_rate": (0.02, 0.03, 0.04, 0.045, 0.05, 0.055, 0.06, 0.07, 0.08, 0.1),
}
_COLUMNS = (
    Column("setting"),
    Column("value", "g"),
    Column("status"),
    Column("cost", ".2f"),
    Column("fleet", "d"),
    Column("mix"),
)


def fleet_growth(runner: Runner, **options: Any) -> Report:
    """Tighten each setting of the original case, and find where the fleet first grows."""
    instance = load("original")
    sweeps = {
        key: solve_grid(instance, {key: values}, runner, **options)
        for key, values in _TIGHTENING.items()
    }
    rows = [
        (key, p.settings[key], p.run.status, p.run.cost, p.run.vehicles, fleet_mix(instance, p.run))
        for key, points in sweeps.items()
        for p in points
    ]
    findings = [first_growth(key, points) for key, points in sweeps.items()]
    table = Table("Claim: tighter limits need more vehicles", _COLUMNS, rows, findings)
    runs = (point.run for points in sweeps.values() for point in points)
    return Report([table], {"points": table.records, "findings": findings}, failures(runs))


def first_growth(key: str, points: list[Point]) -> str:
    """Between which two values a proved optimum first has more vehicles than at the start."""
    proved = [point for point in points if point.run.status == "optimal"]
    for looser, tighter in pairwise(proved):
        if tighter.run.fleet.total() > proved[0].run.fleet.total():
            return (
                f"The optimal fleet first grows between {key} = {looser.settings[key]:g}"
                f" ({looser.run.vehicles} vehicles) and {tighter.settings[key]:g}"
                f" ({tighter.run.vehicles})."
            )
    return f"No proved optimum has a larger fleet as {key} tightens."
