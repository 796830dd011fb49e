"""The claim that a Mann-Whitney test finds the GA no worse than the exact solver."""

from collections.abc import Sequence
from math import comb
from typing import Any

from hybrid.studies.paper.methods import ga_by_seed, median_seed, method_job
from hybrid.studies.report import Column, Report, Table
from hybrid.studies.report.table import Cell
from hybrid.studies.runs import Runner, failures
from hybrid.studies.signed_rank import signed_rank_p
from instances import load
from instances.cases import NAMES, published

Pairs = Sequence[tuple[float, float]]
"""The exact method's cost and the GA's."""

_COLUMNS = (
    Column("sample"),
    Column("pairs", "d"),
    Column("GA dearer", "d"),
    Column("U", "g"),
    Column("Mann-Whitney p", ".2g"),
    Column("signed-rank p", ".2g"),
)


def significance(runner: Runner, seeds: int, **options: Any) -> Report:
    """The paper's test, and a paired one, on its four pairs and on our runs."""
    cases = [load(name) for name in NAMES]
    exact = runner.run([method_job("hybrid", case, **options) for case in cases])
    searches = [ga_by_seed(case, runner, seeds, **options) for case in cases]
    medians: list[tuple[float, float]] = []
    samples: dict[str, Pairs] = {
        "published: LINGO and GA": [(p.lingo_cost, p.ga_cost) for p in map(published, NAMES)],
        "measured: hybrid and the median seed": medians,
    }
    for name, best, runs in zip(NAMES, exact, searches, strict=True):
        if best.cost is not None and all(run.cost is not None for run in runs):
            medians.append((best.cost, runs[median_seed(runs)].rank))
            samples[f"measured: {name}, every seed"] = [(best.cost, run.rank) for run in runs]
    rows = [(name, *rank_tests(pairs)) for name, pairs in samples.items() if pairs]
    title = "Claim: the GA's costs do not differ significantly from the exact ones"
    table = Table(title, _COLUMNS, rows, [_limits_of(len(NAMES))])
    return Report([table], {"samples": table.records}, failures(sum(searches, exact)))


def rank_tests(pairs: Pairs) -> tuple[Cell, ...]:
    """The number of pairs, how often the GA is dearer, U, and both two-sided p-values."""
    from scipy.stats import mannwhitneyu

    exact, ga = ([round(cost, 6) for cost in side] for side in zip(*pairs, strict=True))
    differences = [b - a for a, b in zip(exact, ga, strict=True)]
    unpaired = mannwhitneyu(exact, ga, alternative="two-sided")
    paired = signed_rank_p(differences)
    dearer = sum(difference > 0 for difference in differences)
    return len(pairs), dearer, float(unpaired.statistic), float(unpaired.pvalue), paired


def _limits_of(pairs: int) -> str:
    least_unpaired, least_paired = 2 / comb(2 * pairs, pairs), 2 / 2**pairs
    return (
        f"Both tests are two-sided. With {pairs} pairs, Mann-Whitney falls below 0.05 only if every"
        f" GA cost exceeds every exact cost, whatever the case (p = {least_unpaired:.3f}), and the"
        f" paired signed-rank test never falls below {least_paired:g}. So {pairs} pairs can show in"
        " which direction the costs differ, but not that the methods are equally good."
    )
