"""The cold chain: small cases with known optima, larger days, and the cumulative VRP.

    python -m benchmarks.cold_chain                        all three parts, on every core
    python -m benchmarks.cold_chain small                  each by the default method and by exact
    python -m benchmarks.cold_chain days ccvrp             60 s for each day, 30 s for each file
    python -m benchmarks.cold_chain --only CMT1 W50-cold   these files, in whichever part

Runs are saved as in `benchmarks.proofs`.
"""

import argparse
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks.common import cases, folder_of, hardware, markdown_table, verdict
from benchmarks.proofs import PUBLISHED_ROUNDING, Run, Runs
from instances import load

Wanted = Callable[[str], bool]
SECONDS = {"small": 60.0, "days": 60.0, "ccvrp": 30.0}
PROOF_AIMS = {"original-cold": 5, "P30-cold": 60}  # seconds
GAP_AIMS = {"W50-cold": 0.5, "T120-cold": 3, "W400-cold": 5}  # per cent
EXCESS_AIM, MOST_CUSTOMERS = 0.2, 100  # the mean, in per cent, of the files up to this size


def small(runs: Runs, is_wanted: Wanted, seconds: float) -> str:
    rows, missed = [], []
    for case in (case for case in cases("cold_chain") if is_wanted(case.name)):
        both = [runs.of_case(case, method, seconds) for method in ("hybrid", "exact")]
        rows.append([case.name, f"{case.best_known:.2f}", *both])
        if not all(_proves(run, case.best_known) for run in both):
            missed.append(case.name)
    table = markdown_table(["Case", "Optimum", "Default", "Exact"], rows)
    return f"{table}\n\nNot proved at their optimum: {', '.join(missed) or 'none'}." if rows else ""


def _proves(run: Run, optimum: float) -> bool:
    if optimum == math.inf:
        return run.status == "infeasible"
    return run.is_proved and math.isclose(run.cost or 0.0, optimum, rel_tol=1e-6, abs_tol=1e-5)


def days(runs: Runs, is_wanted: Wanted, seconds: float) -> str:
    rows = []
    for path in sorted((folder_of("cold_chain") / "days").glob("*.json")):
        if is_wanted(name := path.stem):
            run = runs.get(name, partial(load, path), "hybrid", seconds)
            figures = _shown(run.cost), _shown(run.bound), f"{run.gap:z.2f}%", f"{run.seconds:.1f}"
            rows.append([name, *figures, _aim(name, run)])
    return markdown_table(["Day", "Cost", "Bound", "Gap", "Seconds", "Aim"], rows) if rows else ""


def _aim(name: str, run: Run) -> str:
    if within := PROOF_AIMS.get(name):
        return f"a proof in {within} s: {verdict(run.is_proved and run.seconds <= within)}"
    return f"{gap:g}%: {verdict(run.gap <= gap)}" if (gap := GAP_AIMS.get(name)) else "-"


def ccvrp(runs: Runs, is_wanted: Wanted, seconds: float) -> str:
    rows, excesses, too_high = [], [], []
    for case in (case for case in cases("ccvrp") if is_wanted(case.name)):
        run = runs.of_case(case, "hybrid", seconds)
        excess = case.gap(math.inf if run.cost is None else run.cost)
        figures = _shown(case.best_known), _shown(run.cost), f"{excess:+z.2f}%", _shown(run.bound)
        rows.append([case.name, *figures, run])
        excesses += [excess] if case.customers <= MOST_CUSTOMERS else []
        too_high += [case.name] if (run.bound or 0) > case.best_known + PUBLISHED_ROUNDING else []
    header = ["File", "Published", "Cost", "Excess", "Bound", "Certified gap"]
    lines = [markdown_table(header, rows), ""]
    if excesses:
        aim = f"{EXCESS_AIM}%: {verdict(mean(excesses) <= EXCESS_AIM)}"
        lines.append(
            f"Mean excess up to {MOST_CUSTOMERS} customers: {mean(excesses):z.2f}% ({aim})."
        )
    lines.append(f"Bounds above a published value: {', '.join(too_high) or 'none'}.")
    return "\n".join(lines) if rows else ""


def _shown(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


PARTS = {"small": small, "days": days, "ccvrp": ccvrp}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="part", help=", ".join(PARTS))
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--seconds", type=float, help="for each run, in place of the part's own")
    parser.add_argument("--results", type=Path, default=Path("results/cold_chain.jsonl"))
    options = parser.parse_args()
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; choose from {', '.join(PARTS)}")
    runs = Runs(options.results)

    def is_wanted(name: str) -> bool:
        return not options.only or name in options.only

    for name in options.parts or PARTS:
        if report := PARTS[name](runs, is_wanted, options.seconds or SECONDS[name]):
            print(report, end="\n\n", flush=True)
    print(f"Hardware: {hardware()}.")


if __name__ == "__main__":
    main()
