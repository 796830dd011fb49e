"""Proofs and certified gaps, with default settings; a run for a gap stops on reaching it.

    python -m benchmarks.proofs targets    the sets that must be proved, or nearly
    python -m benchmarks.proofs bounds     no bound above any best-known value
    python -m benchmarks.proofs saving     what the GA's plan saves against --method exact

Each run is appended to `--results` as it ends, and runs that are there already are not repeated.
"""

import argparse
import json
import re
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.common import Case, cases, hardware, markdown_table, peak_megabytes, verdict
from benchmarks.search_summary import FAMILIES
from hybrid import solve
from instances import Instance, generate

PUBLISHED_ROUNDING = 0.011  # values have two decimals, some of them cut off rather than rounded


@dataclass(frozen=True)
class Run:
    key: str
    status: str
    cost: float | None
    bound: float | None
    seconds: float
    megabytes: float  # the most that the process has held, in this run or an earlier one

    @property
    def gap(self) -> float:
        return 100 * (1 - (self.bound or 0) / self.cost) if self.cost else 100.0


class Runs:
    """Solves, unless the file has the result."""

    def __init__(self, path: Path) -> None:
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        self._path = path
        self.saved = {run.key: run for run in (Run(**json.loads(line)) for line in lines)}

    def get(
        self, name: str, load: Callable[[], Instance], method: str, seconds: float, gap: float = 0
    ) -> Run:
        key = f"{name} {method} {seconds:g} {gap:g}"
        if key not in self.saved:
            result = solve(load(), method=method, time_limit=seconds, gap=gap / 100)
            if result.interrupted:
                raise KeyboardInterrupt
            figures = result.cost, result.lower_bound, result.seconds, peak_megabytes()
            self.saved[key] = run = Run(key, result.status, *figures)
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="utf-8") as file:
                print(json.dumps(asdict(run)), file=file)
            print(f"{key}: {run.status}, {run.gap:.2f}% in {run.seconds:.1f} s", file=sys.stderr)
        return self.saved[key]

    def of_case(self, case: Case, method: str, seconds: float, gap: float = 0) -> Run:
        return self.get(_label(case), case.load, method, seconds, gap)


@dataclass(frozen=True)
class Target:
    title: str
    family: str
    pattern: str  # of "name/customers"
    seconds: float
    gap: float = 0.0  # per cent; 0 asks for a proof
    may_miss: int = 0

    def is_met_by(self, case: Case, run: Run) -> bool:
        if self.gap:
            return run.gap <= self.gap
        if run.status != "optimal" or run.cost is None:
            return False
        above = run.cost / case.scale - case.best_known
        # The generated cases' best-known plans may be beaten; the published optima may not.
        return (above if self.family == "perishable" else abs(above)) <= PUBLISHED_ROUNDING


TARGETS = (
    Target("P30, W30", "perishable", r"[PW]30/.*", 15),
    Target("P50, W50", "perishable", r"[PW]50/.*", 300),
    Target("Golden 3-6, three variants", "golden", r"vfmp(f|v|fv)0[3-6]/.*", 60),
    Target("Solomon, 25 customers", "solomon", r".*/25", 60),
    Target("Solomon C1, R1, RC1, 50 customers", "solomon", r"(C|R|RC)1../50", 120, may_miss=3),
    Target("P100, W100", "perishable", r"[PW]100/.*", 300, gap=1),
    Target("P200, W200", "perishable", r"[PW]200/.*", 300, gap=3),
)


def targets(runs: Runs) -> str:
    rows, details = [], []
    for target in TARGETS:
        chosen = [
            case for case in cases(target.family) if re.fullmatch(target.pattern, _label(case))
        ]
        done = {case: runs.of_case(case, "hybrid", target.seconds, target.gap) for case in chosen}
        missed = [case.name for case, run in done.items() if not target.is_met_by(case, run)]
        seconds = [run.seconds for run in done.values()]
        aim = f"gap at most {target.gap:g}%" if target.gap else "proved"
        reached = f"{len(done) - len(missed)} of {len(done)}"
        rows.append(
            [
                target.title,
                f"{aim} in {target.seconds:g} s",
                f"{reached} (not {', '.join(missed)})" if missed else reached,
                f"{median(seconds):.1f}",
                f"{max(seconds):.1f}",
                verdict(len(missed) <= target.may_miss),
            ]
        )
        details += [_detail(case, run) for case, run in done.items() if case.family == "perishable"]
    peak = max(run.megabytes for run in runs.saved.values())
    return "\n\n".join(
        [
            markdown_table(["Instances", "Target", "Reached", "Median s", "Longest s", ""], rows),
            markdown_table(["Case", "Best known", "Cost", "Bound", "Gap", "Seconds"], details),
            f"Peak memory of any run: {peak:.0f} MB.",
        ]
    )


def _detail(case: Case, run: Run) -> list[str]:
    figures = (f"{value or 0:.2f}" for value in (case.best_known, run.cost, run.bound))
    return [case.name, *figures, f"{run.gap:.2f}%", f"{run.seconds:.1f}"]


def bounds(runs: Runs, seconds: float) -> str:
    """Saved runs count; other files get `exact`, whose poorer plans hide fewer false bounds."""
    rows = []
    for family in FAMILIES:
        ratios, over = [], []
        for case in cases(family):
            known = [run for key, run in runs.saved.items() if key.startswith(f"{_label(case)} ")]
            best = max(run.bound or 0 for run in known or [runs.of_case(case, "exact", seconds)])
            ratios.append(100 * best / case.scale / case.best_known)
            if best / case.scale > case.best_known + PUBLISHED_ROUNDING:
                over.append(_label(case))
        rows.append([family, len(ratios), f"{median(ratios):.1f}%", ", ".join(over) or "none"])
    return markdown_table(["Family", "Cases", "Median bound / best known", "Bounds above it"], rows)


def saving(runs: Runs) -> str:
    rows = []
    for stores in (15, 25, 35, 45):
        seconds = {
            method: [
                runs.get(
                    f"generated-{style}-{stores}-{seed}",
                    partial(generate, stores, seed=seed, style=style),
                    method,
                    60,
                )
                for style in ("P", "W")
                for seed in (1, 2)
            ]
            for method in ("exact", "hybrid")
        }
        exact, hybrid = (sum(run.seconds for run in done) for done in seconds.values())
        proved = (sum(run.status == "optimal" for run in done) for done in seconds.values())
        saved = f"{100 * (1 - hybrid / exact):.0f}%"
        rows.append(
            [stores, f"{exact:.1f}", f"{hybrid:.1f}", saved, " and ".join(map(str, proved))]
        )
    return markdown_table(["Stores", "`exact` s", "`hybrid` s", "Time saved", "Proved, of 4"], rows)


def _label(case: Case) -> str:
    return f"{case.name}/{case.customers}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", choices=["targets", "bounds", "saving"])
    parser.add_argument("--seconds", type=float, default=3, help="for each run of `bounds`")
    parser.add_argument("--results", type=Path, default=Path("results/proofs.jsonl"))
    options = parser.parse_args()
    studies = {
        "targets": targets,
        "bounds": partial(bounds, seconds=options.seconds),
        "saving": saving,
    }
    print(studies[options.study](Runs(options.results)))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
