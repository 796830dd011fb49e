"""What many seeds say of a setting, and whether two settings differ by more than chance."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev

from hybrid.studies.report import Column, Table
from hybrid.studies.report.table import Cell
from hybrid.studies.runs import Run
from hybrid.studies.signed_rank import signed_rank_p

Sample = Mapping[int, Run]
"""The runs of one instance and one setting, by seed."""
_Pair = tuple[Run, Run]

SUMMARY = (
    *(Column("runs", "d"), Column("plans", "d"), Column("mean", ".2f"), Column("sd", ".2f")),
    *(Column("best", ".2f"), Column("worst", ".2f"), Column("mean seconds", ".2f")),
)
_COMPARISON = (
    *(Column("instance"), Column("setting"), Column("against"), Column("paired by")),
    *(Column("pairs", "d"), Column("cheaper", "d"), Column("dearer", "d")),
    *(Column("mean change", "+z.2%"), Column("signed-rank p", ".2g")),
)
_TEST = (
    "Wilcoxon's signed-rank test, two-sided, on the costs. Ties are left out, as are failed runs,"
    " and a run without a plan is dearer than any other. With fewer than 6 pairs that differ, p"
    " cannot fall below 0.05. It is not corrected for the number of rows."
)
_SAME_COST = 1e-9  # a share; equal plans may be added up in another order


def summary(sample: Sample) -> tuple[Cell, ...]:
    """The cells of `SUMMARY`. Costs are those of the runs that found a plan."""
    costs = [run.cost for run in sample.values() if run.cost is not None]
    seconds = [run.record["seconds"] for run in sample.values() if not run.failed]
    return (
        *(len(sample), len(costs)),
        *(fmean(costs) if costs else None, stdev(costs) if costs[1:] else None),
        *(min(costs, default=None), max(costs, default=None), fmean(seconds) if seconds else None),
    )


def comparison(labels: list[str], samples: Mapping[str, Sequence[Sample]]) -> Table:
    """Set each later setting against the first. Each instance has a sample for each label.

    On one instance, runs are paired by seed. Over several, each instance is one pair, as its seeds
    are no independent evidence about other instances.
    """
    rows: list[tuple[Cell, ...]] = []
    for place, label in enumerate(labels[1:], start=1):
        paired = {name: _pairs(each[0], each[place]) for name, each in samples.items()}
        for name, pairs in paired.items():
            differences = [_difference(first.rank, other.rank) for first, other in pairs]
            rows.append((name, label, labels[0], "seed", *_tested(differences, [_change(pairs)])))
        if len(usable := [pairs for pairs in paired.values() if pairs]) > 1:
            test = _tested(list(map(_instance_difference, usable)), list(map(_change, usable)))
            rows.append(("all", label, labels[0], "instance", *test))
    return Table("Comparison", _COMPARISON, rows, [_TEST])


def _pairs(first: Sample, other: Sample) -> list[_Pair]:
    return [(first[s], other[s]) for s in first if not first[s].failed and not other[s].failed]


def _difference(first: float, other: float) -> float:
    return 0.0 if math.isclose(first, other, rel_tol=_SAME_COST) else float(f"{other - first:.9g}")


def _change(pairs: list[_Pair]) -> float | None:
    """Of the mean cost, as a share of the first setting's, on the seeds where both have a plan."""
    both = [(a.cost, b.cost) for a, b in pairs if a.cost is not None and b.cost is not None]
    if not both:
        return None
    first, other = map(fmean, zip(*both, strict=True))
    return _difference(first, other) / (first or other or 1.0)


def _instance_difference(pairs: list[_Pair]) -> float:
    """Relative, so that large instances do not outweigh the others. Fewer plans count first."""
    lost = sum((other.cost is None) - (first.cost is None) for first, other in pairs)
    return math.copysign(math.inf, lost) if lost else _change(pairs) or 0.0


def _tested(differences: list[float], changes: list[float | None]) -> tuple[Cell, ...]:
    known = [change for change in changes if change is not None]
    return (
        *(len(differences), sum(d < 0 for d in differences), sum(d > 0 for d in differences)),
        *(fmean(known) if known else None, signed_rank_p(differences) if differences else None),
    )
