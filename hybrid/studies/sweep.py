"""How the best plan changes with the instance's fields, and a solve with its options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from hybrid.reports.content.wording import printable
from hybrid.reports.exports.json_record import terse
from hybrid.reports.maps.palette import colour
from hybrid.studies.job_options import require_solvers
from hybrid.studies.report import Column, Report, Table
from hybrid.studies.report.table import Cell
from hybrid.studies.runs import Run, Runner, failures
from hybrid.studies.variation import Vary, combinations, is_option, key_columns, label_of
from instances import InputError, Instance
from instances.judging.timetable import Costs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FIGURES = (
    *(Column("cost", ".2f"), Column("gap", "z.2%"), Column("bound", ".2f")),
    *(Column("seconds", ".2f"), Column("nodes", "d")),
)
_HATCHES = ("", "//", "..", "xx", "\\\\")


@dataclass(frozen=True)
class Point:
    """The run at one combination of values."""

    settings: dict[str, Any]
    run: Run


def sweep(instance: Instance, vary: Vary, runner: Runner, **options: Any) -> Report:
    """Solve at every combination of values. `options` are those of `solve`.

    A key of `vary` is one of `--set`, or an option, such as `solver` or `seed`.
    """
    points = solve_grid(instance, vary, runner, **options)
    terms = _terms(points)
    columns = [*key_columns(vary), Column("status"), *_FIGURES]
    columns += [Column(term, ".2f") for term in terms]
    emits = any(point.run.record.get("co2") for point in points)
    columns += [Column("co2", ".2f")] if emits else []
    columns += [Column("fleet", "d"), Column("mix")]
    title = f"{instance.name}: cost and fleet by {' and '.join(vary)}"
    records = [_point_record(point.settings, point.run.record) for point in points]
    return Report(
        [Table(title, columns, [_row(instance, point, terms, emits) for point in points])],
        {"instance": instance.name, "points": records},
        failures(point.run for point in points),
        partial(_draw, instance, points),
    )


def solve_grid(instance: Instance, vary: Vary, runner: Runner, **options: Any) -> list[Point]:
    """Every value and every solver is checked before anything is solved."""
    if not vary:
        raise InputError("--vary: give a setting and its values, as KEY=V1,V2,...")
    grid = combinations(vary)
    jobs = [each.job(each.label, each.variant_of(instance), options) for each in grid]
    require_solvers(jobs, runner)
    return [Point(each.shown, run) for each, run in zip(grid, runner.run(jobs), strict=True)]


def fleet_mix(instance: Instance, run: Run) -> str:
    """As in `2 of type van, 1 of type 3`: a type's name may be a number too."""
    used = (name for name in instance.kind_of if run.fleet[name])
    return ", ".join(f"{run.fleet[name]} of type {name}" for name in used)


def _terms(points: list[Point]) -> list[str]:
    """A varied setting may bring cost terms that the other runs lack."""
    priced = (term for point in points for term in point.run.record["costs"] or ())
    return list(dict.fromkeys([*(term.name for term in fields(Costs)), *priced]))


def _row(instance: Instance, point: Point, terms: list[str], emits: bool) -> list[Cell]:
    run = point.run
    costs = run.record["costs"] or {}
    return [
        *point.settings.values(),
        *(run.status, *(run.record[key] for key in ("cost", "gap", "lower_bound", "seconds"))),
        run.nodes,
        *(costs.get(term, 0.0) if costs else None for term in terms),
        *([run.record.get("co2")] if emits else []),
        run.vehicles,
        fleet_mix(instance, run),
    ]


def _draw(instance: Instance, points: list[Point], figure: "Figure") -> None:
    """Cost terms above the fleet, along the first setting; a panel for each of the others.

    If an option is varied, the seconds are below them.
    """
    (first, *second), terms = points[0].settings, _terms(points)
    rows = ["cost", "vehicles", *(["seconds"] if any(map(is_option, (first, *second))) else [])]
    panels: dict[str, list[Point]] = {}
    for point in points:
        panels.setdefault(label_of({key: point.settings[key] for key in second}), []).append(point)
    figure.set_size_inches(
        min(40, max(7, 2.5 + len(panels) + 0.5 * len(points))), 2.5 + 2 * len(rows)
    )
    heights = (2, 1, 1)[: len(rows)]
    grid = figure.subplots(
        len(rows), len(panels), sharex="col", sharey="row", squeeze=False, height_ratios=heights
    )
    for (title, panel), (costs, fleet, *times) in zip(panels.items(), grid.T, strict=True):
        runs = [point.run for point in panel]
        amounts = [run.record["costs"] or {} for run in runs]
        _stack(costs, {term: [each.get(term, 0) for each in amounts] for term in terms})
        _stack(fleet, {f"type {k}": [run.fleet[k] for run in runs] for k in instance.kind_of})
        for position, run in enumerate(runs):
            if run.cost is None:
                costs.text(position, 0, f" {run.status}", rotation=90, ha="center", va="bottom")
        costs.set_title(printable(title or instance.name), parse_math=False)
        values = [printable(str(point.settings[first])) for point in panel]
        for axes in times:
            axes.bar(range(len(runs)), [run.record["seconds"] or 0 for run in runs], color="grey")
        lowest = (fleet, *times)[-1]
        lowest.set_xticks(range(len(panel)), values, parse_math=False)
        lowest.set_xlabel(printable(first), parse_math=False)
        fleet.yaxis.get_major_locator().set_params(integer=True)
    for row, name in zip(grid, rows, strict=True):
        row[0].set_ylabel(name)
    for row in grid[:2]:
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


def _point_record(settings: object, result: dict[str, Any] | None) -> dict[str, Any]:
    options = result and result.get("options")
    return {"settings": settings, "options": options, "result": result and terse(result)}
