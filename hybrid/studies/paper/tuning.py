"""Table 12 and Figure 14: the Taguchi L16 study of the GA's settings, repeated over seeds."""

import math
from dataclasses import asdict, dataclass
from functools import partial
from statistics import fmean, stdev
from typing import TYPE_CHECKING

from hybrid.reports.content.wording import printable
from hybrid.reports.maps.palette import colour
from hybrid.studies.paper.methods import check_seeds
from hybrid.studies.report import Column, Report, Table
from hybrid.studies.runs import GaJob, Run, Runner, failures
from instances import Instance
from instances.cases import published_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FACTORS = ("population", "crossover_rate", "mutation_rate", "generations")
# Each row of the design, and the cost that the paper publishes for it on the original case.
_TABLE_12 = {
    (120, 0.4, 0.04, 50): 6840,
    (120, 0.5, 0.06, 100): 6835,
    (120, 0.6, 0.08, 150): 6829,
    (120, 0.3, 0.10, 200): 6820,
    (60, 0.4, 0.06, 150): 6850,
    (60, 0.5, 0.04, 200): 6848,
    (60, 0.6, 0.10, 50): 6918,
    (60, 0.3, 0.08, 100): 6851,
    (80, 0.4, 0.08, 200): 6834,
    (80, 0.5, 0.10, 150): 6840,
    (80, 0.6, 0.04, 100): 6867,
    (80, 0.3, 0.06, 50): 6870,
    (100, 0.4, 0.10, 100): 6848,
    (100, 0.5, 0.08, 50): 6860,
    (100, 0.6, 0.06, 200): 6825,
    (100, 0.3, 0.04, 150): 6832,
}
DESIGN = [dict(zip(_FACTORS, row, strict=True)) for row in _TABLE_12]


@dataclass(frozen=True)
class _Trial:
    """A row of the design, with one run for each seed."""

    settings: dict[str, float]
    runs: list[Run]
    published: float | None


@dataclass(frozen=True)
class _Effect:
    """The mean cost at one level of a factor, and half the width of its 95% interval."""

    factor: str
    level: float
    mean: float | None
    margin: float | None
    published: float | None


def tune(instance: Instance, runner: Runner, *, seeds: int = 10) -> Report:
    """Run the paper's GA with each of the sixteen settings and each seed."""
    check_seeds(seeds)
    trials = _run_design(instance, runner, seeds)
    effects = [
        _effect(factor, level, [trial for trial in trials if trial.settings[factor] == level])
        for factor in _FACTORS
        for level in sorted({settings[factor] for settings in DESIGN})
    ]
    rows = [
        {**trial.settings, "costs": [run.cost for run in trial.runs], "published": trial.published}
        for trial in trials
    ]
    return Report(
        [_design_table(instance, trials, seeds), _effects_table(effects)],
        {"instance": instance.name, "design": rows, "effects": list(map(asdict, effects))},
        failures(run for trial in trials for run in trial.runs),
        partial(_draw, f"{instance.name}: main effects over {seeds} seeds", effects),
    )


def _run_design(instance: Instance, runner: Runner, seeds: int) -> list[_Trial]:
    jobs = [
        GaJob(f"row {row}, seed {seed}", instance, {**settings, "seed": seed})
        for row, settings in enumerate(DESIGN, start=1)
        for seed in range(seeds)
    ]
    runs = iter(runner.run(jobs))
    paper = published_for(instance)
    is_original = paper is not None and paper.case == "original"
    return [
        _Trial(settings, [next(runs) for _ in range(seeds)], cost if is_original else None)
        for settings, cost in zip(DESIGN, _TABLE_12.values(), strict=True)
    ]


def _effect(factor: str, level: float, trials: list[_Trial]) -> _Effect:
    """Each seed repeats the whole design, so the seeds' own means give the interval."""
    by_seed = zip(*(trial.runs for trial in trials), strict=True)
    means = [fmean(run.rank for run in runs) for runs in by_seed]
    published = [trial.published for trial in trials if trial.published is not None]
    return _Effect(factor, level, *_estimate(means), fmean(published) if published else None)


def _estimate(costs: list[float]) -> tuple[float | None, float | None]:
    """The mean and the margin of Student's 95% interval, over the seeds that found plans."""
    from scipy.stats import t

    costs = [cost for cost in costs if math.isfinite(cost)]
    if len(costs) < 2:
        return (costs[0] if costs else None), None
    return fmean(costs), float(t.ppf(0.975, len(costs) - 1)) * stdev(costs) / math.sqrt(len(costs))


def _design_table(instance: Instance, trials: list[_Trial], seeds: int) -> Table:
    columns = [Column(factor, "g") for factor in _FACTORS]
    columns += [Column("plans", "d"), Column("mean", ".1f"), Column("+/-", ".1f")]
    rows = [
        (
            *trial.settings.values(),
            sum(run.cost is not None for run in trial.runs),
            *_estimate([run.rank for run in trial.runs]),
            trial.published,
        )
        for trial in trials
    ]
    title = f"Table 12: the L16 design on {instance.name}, over {seeds} seeds"
    note = "+/- is half the width of the 95% confidence interval of the mean cost."
    return Table(title, [*columns, Column("published", ".0f")], rows, [note])


def _effects_table(effects: list[_Effect]) -> Table:
    columns = [Column("factor"), Column("level", "g")]
    columns += [Column(name, ".1f") for name in ("mean", "+/-", "published")]
    ranked = sorted((e for e in effects if e.mean is not None), key=lambda e: e.mean or 0)
    best = {factor: [e.level for e in ranked if e.factor == factor] for factor in _FACTORS}
    chosen = ", ".join(f"{factor} {levels[0]:g}" for factor, levels in best.items() if levels)
    notes = [f"The lowest mean costs are at: {chosen}."] if chosen else []
    return Table("Main effects", columns, [list(asdict(e).values()) for e in effects], notes)


def _draw(title: str, effects: list[_Effect], figure: "Figure") -> None:
    figure.set_size_inches(11, 3.6)
    figure.suptitle(printable(f"{title}, with 95% intervals"), parse_math=False)
    panels = figure.subplots(1, len(_FACTORS), sharey=True)
    panels[0].set_ylabel("mean cost")
    for factor, axes in zip(_FACTORS, panels, strict=True):
        own = [effect for effect in effects if effect.factor == factor]
        levels = [effect.level for effect in own]
        means = [math.nan if effect.mean is None else effect.mean for effect in own]
        margins = [effect.margin or 0 for effect in own]
        axes.errorbar(levels, means, margins, marker="o", capsize=4, color=colour(0))
        axes.set(xticks=levels, xlabel=factor.replace("_", " "))
        axes.grid(axis="y", alpha=0.3)
