"""Regenerate the tables and figures that reproduce the paper, in a quarter of an hour.

python -m benchmarks.paper [--workers N] [--time-limit S] [--runs FOLDER]
"""

import argparse
import sys
from importlib.metadata import version
from pathlib import Path

from benchmarks.common import hardware
from benchmarks.pages import DOCS, fill
from hybrid.studies import Report, Runner, open_runner, paper, sweep
from hybrid.studies.report import Column, Table
from hybrid.studies.report.markup import to_markdown
from hybrid.studies.runs import Run, Tally
from instances import load, price
from instances.cases import published
from instances.formats.files import write_whole

SWEEP = {"min_quality": (0.8, 0.9, 0.91, 0.92, 0.93, 0.94), "decay_rate": (0.01, 0.02)}


def cross_pricing() -> Table:
    """The two arguments that need no solver: a published plan, priced in another case."""
    rows = []
    for plan_of, priced_in in (("A", "C"), ("B", "original")):
        pricing = price(load(priced_in), published(plan_of).plan)
        optimum = published(priced_in).lingo_cost
        rows.append((plan_of, priced_in, pricing.feasible, pricing.cost, optimum))
    columns = [Column("published plan of"), Column("priced in"), Column("valid")]
    columns += [Column("cost", ".2f"), Column("published optimum there", ".0f")]
    return Table("Published plans in one another's cases", columns, rows)


def run_studies(runner: Runner, time_limit: float) -> dict[str, Report]:
    """The claims time many more runs than Table 13, so each of those gets less time."""
    cases = [load(name) for name in ("original", "A", "B", "C")]
    return {
        "plans": paper.plans(runner),
        "tune": paper.tune(cases[0], runner),
        "extensions": paper.extensions(runner),
        "sweep": sweep(cases[0], SWEEP, runner),
        "compare": paper.compare(cases, runner, time_limit=time_limit),
        "claims": paper.claims(runner, time_limit=time_limit * 2 / 3),
    }


def sections(reports: dict[str, Report], workers: int) -> dict[Path, dict[str, str]]:
    """The text of each generated section, by page."""
    routes, *details = reports["plans"].tables
    table_13, spread = reports["compare"].tables
    return {
        DOCS / "paper.md": {"arguments": _markdown(cross_pricing())},
        DOCS / "benchmarks.md": {"compare": _markdown(table_13), "conditions": conditions(workers)},
        Path(__file__).with_name("paper-tables.md"): {
            "routes": _markdown(routes),
            "plans": _markdown(*details),
            "spread": _markdown(spread),
            **{name: _markdown(*reports[name].tables) for name in ("claims", "tune")},
        },
    }


def _markdown(*tables: Table) -> str:
    return "\n".join(map(to_markdown, tables))


def conditions(workers: int) -> str:
    versions = ", ".join(f"{name} {version(name)}" for name in ("highspy", "pyomo", "numba"))
    return (
        f"Measured on {hardware()}; {versions}. Each run had one thread, with {workers} at a time."
        " Seconds are by the clock.\n"
    )


def show(run: Run, tally: Tally) -> None:
    print(f"{tally.done}/{tally.total} {run.label}: {run.status}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=45, help="for each run of Table 13")
    parser.add_argument("--runs", type=Path, help="keep the runs here, and reuse those that are")
    options = parser.parse_args()
    (DOCS / "images").mkdir(exist_ok=True)
    with open_runner(workers=options.workers, runs=options.runs, on_run=show) as runner:
        reports = run_studies(runner, options.time_limit)
    if failures := [failure for report in reports.values() for failure in report.failures]:
        raise SystemExit("\n".join(["These runs failed, so nothing was written:", *failures]))
    for name, report in reports.items():
        if report.draw:
            report.save(DOCS / "images" / f"paper-{name}.png")
    for path, generated in sections(reports, options.workers).items():
        page = fill(path.read_text(encoding="utf-8"), generated)
        with write_whole(path) as temporary:
            temporary.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
