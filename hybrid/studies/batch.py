"""Many instances, seeds or settings in one table, with the statistics of the seeds."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from hybrid.studies import seed_statistics
from hybrid.studies.job_options import require_solvers
from hybrid.studies.report import FIGURES, Column, Report, Table
from hybrid.studies.runs import Run, Runner, failures
from hybrid.studies.variation import Combination, Vary, combinations, key_columns
from instances import InputError, Instance

_Samples = dict[str, list[dict[int, Run]]]
"""By instance, by the place of the combination, and by seed."""


def batch(
    instances: Mapping[str, Instance | InputError],
    runner: Runner,
    *,
    seeds: Iterable[int] = (0,),
    vary: Vary | None = None,
    **options: Any,
) -> Report:
    """Solve each named instance with each seed. `options` are those of `hybrid.solve`.

    `vary` is as for `sweep`, and each later combination of its values is tested against the first.
    An instance that could not be read stands as its error, and gets a row like any failed run.
    """
    seeds, vary = list(dict.fromkeys(seeds)), vary or {}
    if "seed" in vary:
        raise InputError("--vary seed: a batch has its own seeds; use --seeds")
    grid = combinations(vary)
    samples = _solve_all(instances, grid, seeds, runner, options)
    rows, records, summaries, runs = [], [], [], []
    for name, by_combination in samples.items():
        for shown, sample in zip((each.shown for each in grid), by_combination, strict=True):
            source = {"source": name, **({"settings": shown} if vary else {})}
            for seed, run in sample.items():
                figures = run.status, *run.figures, run.vehicles, run.nodes
                rows.append((name, *shown.values(), seed, *figures))
                records.append({**source, "seed": seed, "result": run.record})
                runs.append(run)
            summaries.append((name, *shown.values(), *seed_statistics.summary(sample)))
    keys = [Column("instance"), *key_columns(vary)]
    columns = [*keys, Column("seed", "d"), Column("status"), *FIGURES]
    table = Table("Batch", [*columns, Column("vehicles", "d"), Column("nodes", "d")], rows)
    further = {}
    if seeds[1:]:
        further["summary"] = Table("Cost over seeds", [*keys, *seed_statistics.SUMMARY], summaries)
    if grid[1:]:
        further["comparison"] = seed_statistics.comparison([each.label for each in grid], samples)
    record = {"runs": records} | {key: each.records for key, each in further.items()}
    return Report([table, *further.values()], record, failures(runs))


def _solve_all(
    instances: Mapping[str, Instance | InputError],
    grid: list[Combination],
    seeds: list[int],
    runner: Runner,
    options: Mapping[str, Any],
) -> _Samples:
    jobs = []
    for (name, instance), combination in product(instances.items(), grid):
        if isinstance(instance, Instance):
            label = ", ".join(filter(None, (name, combination.label)))
            variant = combination.variant_of(instance)
            jobs += [
                combination.job(f"{label}, seed {seed}", variant, {**options, "seed": seed})
                for seed in seeds
            ]
    require_solvers(jobs, runner)
    solved = iter(runner.run(jobs))

    def next_run(name: str, instance: Instance | InputError) -> Run:
        return next(solved) if isinstance(instance, Instance) else Run.failure(name, str(instance))

    return {
        name: [{seed: next_run(name, instance) for seed in seeds} for _ in grid]
        for name, instance in instances.items()
    }
