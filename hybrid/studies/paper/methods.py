"""The methods that the studies compare, as keywords of `hybrid.solve`."""

from typing import Any

from hybrid.studies.runs import Job, Run, Runner
from instances import InputError, Instance

_METHODS: dict[str, dict[str, Any]] = {
    "arcs": {"method": "exact", "model": "arcs", "screen": False},
    "paper_ga": {"method": "ga", "ga": "paper"},
    "paper_hybrid": {"method": "hybrid", "ga": "paper", "model": "arcs", "screen": False},
    "hybrid": {"method": "hybrid"},
}


def method_job(method: str, instance: Instance, seed: int = 0, **options: Any) -> Job:
    label = f"{instance.name}, {len(instance.stores)} stores: {method}, seed {seed}"
    return Job(label, instance, {**options, **_METHODS[method], "seed": seed})


def ga_by_seed(instance: Instance, runner: Runner, seeds: int, **options: Any) -> list[Run]:
    """The paper's GA with the seeds 0, 1 and so on."""
    check_seeds(seeds)
    return runner.run([method_job("paper_ga", instance, seed, **options) for seed in range(seeds)])


def median_seed(runs: list[Run]) -> int:
    """The seed of the run in the middle by cost; the cheaper one, if two are."""
    return sorted(range(len(runs)), key=lambda seed: runs[seed].rank)[(len(runs) - 1) // 2]


def check_seeds(seeds: int) -> None:
    if seeds < 1:
        raise InputError(f"--seeds is {seeds}; it must be at least 1")
