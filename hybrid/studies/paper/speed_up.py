"""The claim that the GA's bound cuts the exact solver's time to about 8%."""

from statistics import mean, median
from typing import Any

from hybrid.studies.paper.methods import check_seeds, method_job
from hybrid.studies.report import Column, Report, Table
from hybrid.studies.runs import Run, Runner, failures
from instances import load
from instances.cases import NAMES, published

_FEWEST_STORES = 6
_COLUMNS = (
    Column("stores", "d"),
    Column("arcs proved", "d"),
    Column("arcs s", ".2f"),
    Column("paper_hybrid proved", "d"),
    Column("paper_hybrid s", ".2f"),
    Column("ratio", ".0%"),
    Column("ratio without the GA's time", ".0%"),
)


def speed_up(runner: Runner, seeds: int, **options: Any) -> Report:
    """Time both methods on the first 6, 7, 8... stores, until both miss a proof at one size."""
    check_seeds(seeds)
    rows, runs = [], []
    for stores in range(_FEWEST_STORES, len(load("original").stores) + 1):
        instance = load("original", first=stores)
        methods = ("arcs", "paper_hybrid")
        both = runner.run(
            [method_job(m, instance, seed, **options) for m in methods for seed in range(seeds)]
        )
        alone, helped = both[:seeds], both[seeds:]
        rows.append((stores, *_timings(alone, helped)))
        runs += both
        # A size can be harder than the next, so one method's miss does not end the series.
        if max(_proofs(alone), _proofs(helped)) < seeds:
            break
    claimed = mean(paper.hybrid_seconds / paper.lingo_seconds for paper in map(published, NAMES))
    notes = [
        f"Seconds are medians over {seeds} seeds, which vary the GA and the MIP solver. A ratio is"
        f" paper_hybrid over arcs, where every run of both was proved. The published times give"
        f" {claimed:.1%}."
    ]
    table = Table("Claim: the GA's bound cuts the time to about 8%", _COLUMNS, rows, notes)
    return Report([table], {"published_ratio": claimed, "sizes": table.records}, failures(runs))


def _timings(alone: list[Run], helped: list[Run]) -> tuple[float | None, ...]:
    before, after = _median_seconds(alone), _median_seconds(helped)
    ratios: tuple[float | None, ...] = (None, None)
    if before and after and _proofs(alone + helped) == len(alone + helped):
        solver_only = median(run.record["seconds"] - _search_seconds(run) for run in helped)
        ratios = (after / before, solver_only / before)
    return _proofs(alone), before, _proofs(helped), after, *ratios


def _proofs(runs: list[Run]) -> int:
    return sum(run.status == "optimal" for run in runs)


def _median_seconds(runs: list[Run]) -> float | None:
    seconds = [run.record["seconds"] for run in runs if not run.failed]
    return median(seconds) if seconds else None


def _search_seconds(run: Run) -> float:
    return sum(step["seconds"] for step in run.record["steps"] if step["name"] == "search")
