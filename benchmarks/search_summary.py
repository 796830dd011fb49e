"""The tables of `benchmarks.search`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

from benchmarks.common import markdown_table

SOLVERS = ("hvrp", "pyvrp", "ortools")
_NAMES = {"hvrp": "hvrp", "pyvrp": "PyVRP", "ortools": "OR-Tools"}
FAMILIES = (
    *("x_hfvrp_unseen", "homberger_unseen"),  # never tuned on
    *("perishable", "golden", "x_hfvrp", "dlp", "solomon", "cvrplib", "homberger"),
)
DAY_FAMILIES = ("mdvrptw", "sdvrptw", "mtvrptwr", "pcvrptw", "vrpspd", "mcvrp", "pdptw", "tdvrptw")
"""Those of rich problems. Half of each is for tuning, and half is held out."""
_TIE = 1e-6


@dataclass(frozen=True)
class Run:
    """One solver on one case. `gap` is in per cent; without a valid plan, `fault` says why."""

    family: str
    case: str
    solver: str
    seed: int
    limit: float
    customers: int
    seconds: float
    megabytes: float
    cost: float | None = None
    gap: float | None = None
    fault: str | None = None


Gaps = dict[str, dict[str, list[float]]]
"""By case and solver, the gap of each seed: infinite without a valid plan."""


def summary(runs: list[Run]) -> str:
    gaps: dict[str, Gaps] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for run in runs:
        gaps[run.family][run.case][run.solver].append(math.inf if run.gap is None else run.gap)
    parts = ["Gaps to the best-known cost, in per cent."]
    if perishable := gaps.pop("perishable", None):
        parts += [_perishable_table(perishable), "\n".join(_perishable_wins(perishable))]
    if gaps:
        header = ["Family", "Cases", "hvrp", "PyVRP", "Better / tied / worse", "No plan"]
        parts.append(markdown_table(header, [_family_row(*item) for item in gaps.items()]))
        parts.append("Means are over the cases where both found a plan. No plan: ours / PyVRP's.")
        if losses := [row for family, cases in gaps.items() for row in _losses(family, cases)]:
            parts.append(markdown_table(["Lost to PyVRP", "Family", "hvrp", "PyVRP"], losses))
    if ours := [run for run in runs if run.solver == "hvrp"]:
        parts.append("\n".join(_resources(ours)))
    return "\n\n".join(filter(None, parts))


def _perishable_table(gaps: Gaps) -> str:
    rows = [
        [case, _mean(by["hvrp"]), _worst(by["hvrp"]), _mean(by["pyvrp"]), _mean(by["ortools"])]
        for case, by in gaps.items()
    ]
    ours, *peers = ([gap for by in gaps.values() for gap in by[solver]] for solver in SOLVERS)
    rows.append(["All", _mean(ours), _worst(ours), *map(_mean, peers)])
    return markdown_table(["Case", "hvrp, mean", "hvrp, worst seed", "PyVRP", "OR-Tools"], rows)


def _perishable_wins(gaps: Gaps) -> Iterator[str]:
    ours = {case: by["hvrp"] for case, by in gaps.items() if by["hvrp"]}
    for peer in SOLVERS[1:]:
        if shared := [case for case in ours if gaps[case][peer]]:
            wins = sum(max(ours[case]) < min(gaps[case][peer]) - _TIE for case in shared)
            yield f"- Our worst seed beats {_NAMES[peer]}'s best on {wins} of {len(shared)} cases."


def _family_row(family: str, gaps: Gaps) -> list[object]:
    ours, theirs = (
        {case: fmean(by[solver]) for case, by in gaps.items() if by[solver]}
        for solver in ("hvrp", "pyvrp")
    )
    failures = [sum(map(math.isinf, means.values())) for means in (ours, theirs)]
    missing = f"{failures[0]} / {failures[1]}"
    both = [case for case in ours if math.isfinite(ours[case] + theirs.get(case, math.inf))]
    if not both:
        means = [_mean(list(side.values())) for side in (ours, theirs)]
        return [family, len(gaps), *means, "-", missing]
    excess = [ours[case] - theirs[case] for case in both]
    better, worse = sum(e < -_TIE for e in excess), sum(e > _TIE for e in excess)
    means = [_mean([side[case] for case in both]) for side in (ours, theirs)]
    score = f"{better} / {len(both) - better - worse} / {worse}"
    return [family, len(gaps), *means, score, missing]


def _losses(family: str, gaps: Gaps) -> Iterator[list[object]]:
    for case, by in gaps.items():
        if by["hvrp"] and by["pyvrp"] and fmean(by["hvrp"]) > fmean(by["pyvrp"]) + _TIE:
            yield [case, family, _mean(by["hvrp"]), _mean(by["pyvrp"])]


def _resources(ours: list[Run]) -> Iterator[str]:
    over = max(run.seconds - run.limit for run in ours)
    yield f"- Our longest run ended {over:+.2f} s from its limit."
    if memory := max((run.megabytes for run in ours if run.customers >= 1000), default=0):
        yield f"- Our peak memory at 1,000 stores was {memory:.0f} MB."


def _mean(gaps: list[float]) -> str:
    valid = [gap for gap in gaps if math.isfinite(gap)]
    if not valid:
        return "no plan" if gaps else "-"
    missing = len(gaps) - len(valid)
    return f"{fmean(valid):z.2f}" + (f" ({missing} without a plan)" if missing else "")


def _worst(gaps: list[float]) -> str:
    return _mean([max(gaps)] if gaps else [])
