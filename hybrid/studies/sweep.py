"""How the best plan changes with one or two settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from hybrid.reports.content.wording import printable
from hybrid.reports.maps.palette import colour
from hybrid.studies.report import Column, Report, Table
from hybrid.studies.report.table import Cell
from hybrid.studies.runs import Job, Run, Runner, failures
from instances import InputError, Instance
from instances.judging.timetable import Costs, DayCosts
from instances.variants.settings import override

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HATCHES = ("", "//", "..", "xx", "\\\\")


@dataclass(frozen=True)
class Point:
    """The run at one combination of values."""

    settings: dict[str, Any]
    run: Run


def sweep(
    instance: Instance, vary: Mapping[str, Sequence[Any]], runner: Runner, **options: Any
) -> Report:
    """Solve at every combination of values. Keys are those of `--set`, options those of `solve`."""
    points = solve_grid(instance, vary, runner, **options)
    columns = [*map(Column, vary), Column("status"), Column("cost", ".2f"), Column("gap", "z.2%")]
    terms = _terms(instance, points)
    columns += [Column(term, ".2f") for term in terms]
    columns += [Column("fleet", "d"), Column("mix")]
    title = f"{instance.name}: cost and fleet by {' and '.join(vary)}"
    records = [{"settings": point.settings, "result": point.run.record} for point in points]
    return Report(
        [Table(title, columns, [_row(instance, point, terms) for point in points])],
        {"instance": instance.name, "points": records},
        failures(point.run for point in points),
        partial(_draw, instance, points),
    )


def solve_grid(
    instance: Instance, vary: Mapping[str, Sequence[Any]], runner: Runner, **options: Any
) -> list[Point]:
    """Every value is checked before anything is solved."""
    if not 1 <= len(vary) <= 2 or not all(len(values) for values in vary.values()):
        raise InputError("--vary: give one or two settings, each as KEY=V1,V2,...")
    grid = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    jobs = [Job(_label(settings), override(instance, settings), options) for settings in grid]
    return [Point(*pair) for pair in zip(grid, runner.run(jobs), strict=True)]


def fleet_mix(instance: Instance, run: Run) -> str:
    """As in `2 of type van, 1 of type 3`: a type's name may be a number too."""
    used = (name for name in instance.kind_of if run.fleet[name])
    return ", ".join(f"{run.fleet[name]} of type {name}" for name in used)


def _label(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in settings.items())


def _terms(instance: Instance, points: list[Point]) -> list[str]:
    """A varied setting may make the problem rich, which adds cost terms."""
    is_day = instance.format > 1 or any(point.run.record.get("format") == 2 for point in points)
    return [term.name for term in fields(DayCosts if is_day else Costs)]


def _row(instance: Instance, point: Point, terms: list[str]) -> list[Cell]:
    run = point.run
    costs = run.record["costs"] or {}
    return [
        *point.settings.values(),
        *(run.status, run.cost, run.record["gap"]),
        *(costs.get(term, 0.0) if costs else None for term in terms),
        run.vehicles,
        fleet_mix(instance, run),
    ]


def _draw(instance: Instance, points: list[Point], figure: "Figure") -> None:
    """Cost terms above the fleet, along the first setting; one panel per value of the second."""
    (first, *second), terms = points[0].settings, _terms(instance, points)
    panels: dict[str, list[Point]] = {}
    for point in points:
        panels.setdefault(_label({key: point.settings[key] for key in second}), []).append(point)
    figure.set_size_inches(min(40, max(7, 2.5 + len(panels) + 0.5 * len(points))), 6.5)
    grid = figure.subplots(
        2, len(panels), sharex="col", sharey="row", squeeze=False, height_ratios=(2, 1)
    )
    for (title, panel), (costs, fleet) in zip(panels.items(), grid.T, strict=True):
        runs = [point.run for point in panel]
        amounts = [run.record["costs"] or {} for run in runs]
        _stack(costs, {term: [each.get(term, 0) for each in amounts] for term in terms})
        _stack(fleet, {f"type {k}": [run.fleet[k] for run in runs] for k in instance.kind_of})
        for position, run in enumerate(runs):
            if run.cost is None:
                costs.text(position, 0, f" {run.status}", rotation=90, ha="center", va="bottom")
        costs.set_title(printable(title or instance.name), parse_math=False)
        values = [printable(str(point.settings[first])) for point in panel]
        fleet.set_xticks(range(len(panel)), values, parse_math=False)
        fleet.set_xlabel(printable(first), parse_math=False)
        fleet.yaxis.get_major_locator().set_params(integer=True)
    for row, name in zip(grid, ("cost", "vehicles"), strict=True):
        row[0].set_ylabel(name)
        for text in row[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True).texts:
            text.set_parse_math(False)


def _stack(axes: "Axes", layers: Mapping[str, Sequence[float]]) -> None:
    bottom: Any = 0
    for number, (name, heights) in enumerate(layers.items()):
        style: dict[str, Any] = {"color": colour(number), "hatch": _HATCHES[number % len(_HATCHES)]}
        positions = range(len(heights))
        axes.bar(positions, heights, bottom=bottom, label=printable(name), ec="white", **style)
        bottom = np.add(bottom, heights)
    axes.use_sticky_edges = False
    axes.set_ylim(bottom=0, auto=True)
