"""Many instances, or many seeds of one, in one table."""

from collections.abc import Iterable, Mapping
from typing import Any

from hybrid.studies.report import FIGURES, Column, Report, Table
from hybrid.studies.runs import Job, Run, Runner, failures
from instances import InputError, Instance


def batch(
    instances: Mapping[str, Instance | InputError],
    runner: Runner,
    *,
    seeds: Iterable[int] = (0,),
    **options: Any,
) -> Report:
    """Solve each named instance with each seed. `options` are those of `hybrid.solve`.

    An instance that could not be read stands as its error, and gets a row like any failed run.
    """
    seeds = list(seeds)
    entries = [(name, seed, instance) for name, instance in instances.items() for seed in seeds]
    jobs = [
        Job(f"{name}, seed {seed}", instance, {**options, "seed": seed})
        for name, seed, instance in entries
        if isinstance(instance, Instance)
    ]
    solved = iter(runner.run(jobs))
    runs = [
        next(solved) if isinstance(instance, Instance) else Run.failure(name, str(instance))
        for name, _, instance in entries
    ]
    rows, records = [], []
    for (name, seed, _), run in zip(entries, runs, strict=True):
        rows.append((name, seed, run.status, *run.figures, run.vehicles))
        records.append({"source": name, "seed": seed, "result": run.record})
    columns = [Column("instance"), Column("seed", "d"), Column("status"), *FIGURES]
    table = Table("Batch", [*columns, Column("vehicles", "d")], rows)
    return Report([table], {"runs": records}, failures(runs))
