"""Table 13: the exact model, the GA and the hybrid, as published and as measured."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from statistics import median, stdev
from typing import Any

from hybrid.studies.paper.methods import ga_by_seed, median_seed, method_job
from hybrid.studies.report import FIGURES, Column, Report, Table
from hybrid.studies.report.table import Cell
from hybrid.studies.runs import Run, Runner, failures
from instances import Instance
from instances.cases import Published, published_for

_EXCESS = Column("(B-A)/A", "z.2%")
_NOTES = (
    "Rows marked published are the paper's, timed on its authors' hardware (an Intel i7 at"
    " 3.4 GHz); all others are measured. arcs is the big-M model alone, in place of LINGO."
    " paper_hybrid gives that model only the plan and cost of paper_ga's median seed."
    " hybrid is this project's default method.",
    "(B-A)/A sets a GA's cost B against A: LINGO's cost in a published row, and the least"
    " measured cost in the others.",
)
_SPREAD_NOTES = (
    "The median is that of the costs, which for an even number of seeds is the mean of the two in"
    " the middle. Table 13 needs one run, and shows the cheaper of those two.",
    "The last column counts the seeds whose cost is at or below the published GA's.",
)


@dataclass(frozen=True)
class _CaseRuns:
    instance: Instance
    published: Published | None
    ga_runs: list[Run]
    methods: dict[str, Run]

    @property
    def ga_costs(self) -> list[float]:
        return [run.cost for run in self.ga_runs if run.cost is not None]

    @property
    def runs(self) -> list[Run]:
        return [*self.ga_runs, *(run for name, run in self.methods.items() if name != "paper_ga")]


def compare(
    instances: Sequence[Instance],
    runner: Runner,
    *,
    seeds: int = 20,
    time_limit: float = 45,
    **options: Any,
) -> Report:
    """Run the four methods on each instance. Further `options` go to `hybrid.solve`."""
    options["time_limit"] = time_limit
    cases = _measure(instances, runner, seeds, options)
    columns = [Column("case"), Column("method"), Column("status"), *FIGURES, _EXCESS]
    rows: list[Sequence[Cell]] = []
    for case in cases:
        rows += [*_published_rows(case), *_measured_rows(case, time_limit)]
    title = f"Table 13, with {time_limit:g} s for each run"
    return Report(
        [Table(title, columns, rows, _NOTES), _spread_table(cases, seeds)],
        {"cases": [_record(case) for case in cases]},
        failures(run for case in cases for run in case.runs),
    )


def _measure(
    instances: Sequence[Instance], runner: Runner, seeds: int, options: dict[str, Any]
) -> list[_CaseRuns]:
    """The GA goes first, as the paper's hybrid starts from its median seed."""
    ga_runs = [ga_by_seed(instance, runner, seeds, **options) for instance in instances]
    jobs = [
        method_job(method, instance, seed, **options)
        for instance, runs in zip(instances, ga_runs, strict=True)
        for method, seed in (("arcs", 0), ("paper_hybrid", median_seed(runs)), ("hybrid", 0))
    ]
    solved = iter(runner.run(jobs))
    cases = []
    for instance, runs in zip(instances, ga_runs, strict=True):
        methods = {
            "arcs": next(solved),
            "paper_ga": runs[median_seed(runs)],
            "paper_hybrid": next(solved),
            "hybrid": next(solved),
        }
        cases.append(_CaseRuns(instance, published_for(instance), runs, methods))
    return cases


def _published_rows(case: _CaseRuns) -> Iterator[Sequence[Cell]]:
    if paper := case.published:
        for method, cost, seconds, excess in (
            ("LINGO", paper.lingo_cost, paper.lingo_seconds, None),
            ("GA", paper.ga_cost, paper.ga_seconds, paper.ga_cost / paper.lingo_cost - 1),
            ("hybrid approach", paper.hybrid_cost, paper.hybrid_seconds, None),
        ):
            yield case.instance.name, method, "published", cost, None, None, seconds, excess


def _measured_rows(case: _CaseRuns, time_limit: float) -> Iterator[Sequence[Cell]]:
    least = min(run.rank for run in case.runs)
    for method, run in case.methods.items():
        if method != "paper_ga":
            yield case.instance.name, method, _status(run, time_limit), *run.figures, None
            continue
        ranked = sorted(case.ga_runs, key=lambda run: run.rank)
        for name, ga in (("best", ranked[0]), ("median", run), ("worst", ranked[-1])):
            excess = ga.cost / least - 1 if ga.cost and least else None
            yield case.instance.name, f"paper_ga {name}", ga.status, *ga.figures, excess


def _status(run: Run, time_limit: float) -> str:
    """A solver that counts whole seconds stops up to one of them before the limit."""
    unproved = run.status in ("feasible", "unknown")
    return "time limit" if unproved and run.record["seconds"] >= time_limit - 1 else run.status


def _spread(costs: list[float]) -> dict[str, float | None]:
    return {
        "best": min(costs, default=None),
        "median": median(costs) if costs else None,
        "worst": max(costs, default=None),
        "deviation": stdev(costs) if len(costs) > 1 else None,
    }


def _spread_table(cases: list[_CaseRuns], seeds: int) -> Table:
    columns = [Column("case"), Column("plans", "d")]
    columns += [Column(name, ".2f") for name in _spread([])]
    columns += [Column("published", ".0f"), Column("at or below", "d")]
    rows = []
    for case in cases:
        costs, paper = case.ga_costs, case.published
        beside = (paper.ga_cost, sum(c <= paper.ga_cost for c in costs)) if paper else (None, None)
        rows.append((case.instance.name, len(costs), *_spread(costs).values(), *beside))
    return Table(f"The paper's GA over {seeds} seeds", columns, rows, _SPREAD_NOTES)


def _record(case: _CaseRuns) -> dict[str, Any]:
    published = asdict(case.published) if case.published else None
    return {
        "case": case.instance.name,
        "published": published and published | {"plan": {"routes": published["plan"]["routes"]}},
        "methods": {method: run.record for method, run in case.methods.items()},
        "paper_ga_seeds": {"costs": [run.cost for run in case.ga_runs], **_spread(case.ga_costs)},
    }
