"""Proofs and certified gaps, with default settings on every core.

    python -m benchmarks.proofs gaps       the perishable cases, and fresh ones of their styles
    python -m benchmarks.proofs sets       the sets that are to be proved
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

from benchmarks.common import Case, cases, hardware, markdown_table, peak_megabytes
from benchmarks.search_summary import DAY_FAMILIES, FAMILIES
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

    @property
    def is_proved(self) -> bool:
        return self.status == "optimal"

    def __str__(self) -> str:
        return f"proved in {self.seconds:.1f} s" if self.is_proved else f"{self.gap:.2f}%"


class Runs:
    """Solves, unless the file has the result."""

    def __init__(self, path: Path) -> None:
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        self._path = path
        self.saved = {run.key: run for run in (Run(**json.loads(line)) for line in lines)}

    def get(self, name: str, load: Callable[[], Instance], method: str, seconds: float) -> Run:
        key = f"{name} {method} {seconds:g}"
        if key not in self.saved:
            result = solve(load(), method=method, time_limit=seconds)
            if result.interrupted:
                raise KeyboardInterrupt
            figures = result.cost, result.lower_bound, result.seconds, peak_megabytes()
            self.saved[key] = run = Run(key, result.status, *figures)
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="utf-8") as file:
                print(json.dumps(asdict(run)), file=file)
            print(f"{key}: {run}", file=sys.stderr)
        return self.saved[key]

    def of_case(self, case: Case, method: str, seconds: float) -> Run:
        return self.get(_key(case), case.load, method, seconds)


FIRST_LOOK, FIRST_GAP, FIRST_STORES = 10, 10.0, 200  # seconds, per cent, and up to which size
FRESH_SEED = 1223  # never used in tuning
# The seconds for each case and the gap, in per cent, that it is to reach; 0 asks for a proof.
AIMS = {
    "T30": (60, 0), "T60": (60, 1), "T120": (60, 2.5), "T300": (60, 3),
    "P30": (30, 0), "P50": (30, 0), "P100": (300, 0), "P200": (60, 1),
    "P400": (60, 2), "P1000": (60, 3),
    "W30": (30, 0), "W50": (30, 0), "W100": (300, 0), "W200": (60, 1),
    "W400": (60, 3), "W1000": (60, 8),
}  # fmt: skip
FRESH_AIMS = {
    "T30": (60, 0), "T60": (60, 1), "T120": (60, 2.5),
    "P50": (30, 0), "P100": (300, 0), "P300": (60, 1.5),
    "W50": (30, 0), "W100": (300, 0), "W300": (60, 2),
}  # fmt: skip


def gaps(runs: Runs) -> str:
    known = {case.name: case for case in cases("perishable")}
    loads = {name: (name, _key(known[name]), known[name].load, *AIMS[name]) for name in AIMS}
    for name, aim in FRESH_AIMS.items():
        load = partial(generate, int(name[1:]), seed=FRESH_SEED, style=name[0])
        loads[f"{name}, fresh"] = name, f"{name}-{FRESH_SEED}", load, *aim
    rows, missed = [], []
    for title, (name, label, load, seconds, gap) in loads.items():
        is_small = int(name[1:]) <= FIRST_STORES
        first = runs.get(label, load, "hybrid", FIRST_LOOK) if is_small else None
        last = first if first and first.is_proved else runs.get(label, load, "hybrid", seconds)
        figures = (f"{value or 0:.2f}" for value in (last.cost, last.bound))
        rows.append([title, first or "-", f"{seconds} s", last, *figures])
        if (first and first.gap > FIRST_GAP) or not (last.is_proved or last.gap <= gap):
            missed.append(title)
    header = ["Case", f"In {FIRST_LOOK} s", "Limit", "Within it", "Cost", "Bound"]
    return _report(runs, markdown_table(header, rows), missed)


@dataclass(frozen=True)
class ProvedSet:
    title: str
    family: str
    pattern: str  # of "name/customers"
    seconds: float
    least: int  # of its cases are to be proved


SETS = (
    ProvedSet("Golden 3-6, three variants", "golden", r"vfmp(f|v|fv)0[3-6]/.*", 60, 12),
    ProvedSet("Solomon, 25 customers", "solomon", r".*/25", 60, 56),
    ProvedSet("Solomon C1, R1, RC1, 50 customers", "solomon", r"(C|R|RC)1../50", 60, 26),
    ProvedSet("Solomon C2, R2, RC2, 50 customers", "solomon", r"(C|R|RC)2../50", 60, 20),
)


def sets(runs: Runs) -> str:
    rows, missed = [], []
    for each in SETS:
        chosen = [case for case in cases(each.family) if re.fullmatch(each.pattern, _label(case))]
        done = {case: runs.of_case(case, "hybrid", each.seconds) for case in chosen}
        others = [f"{case.name}: {run}" for case, run in done.items() if not _agrees(case, run)]
        seconds = [run.seconds for run in done.values()]
        proved = f"{len(done) - len(others)} of {len(done)}"
        times = f"{median(seconds):.1f}", f"{max(seconds):.1f}"
        rows.append([each.title, f"{each.seconds:g} s", proved, *times, "; ".join(others)])
        if len(done) - len(others) < each.least:
            missed.append(each.title)
    header = ["Instances", "Limit", "Proved", "Median s", "Longest s", "The others"]
    return _report(runs, markdown_table(header, rows), missed)


def _agrees(case: Case, run: Run) -> bool:
    """Whether it is proved, and at the published optimum."""
    error = (run.cost or 0) / case.scale - case.best_known
    return run.is_proved and abs(error) <= PUBLISHED_ROUNDING


def _report(runs: Runs, table: str, missed: list[str]) -> str:
    peak = max(run.megabytes for run in runs.saved.values())
    aims = f"Short of their aims: {'; '.join(missed) or 'none'}."
    return f"{table}\n\nPeak memory of any run: {peak:.0f} MB. {aims}"


def bounds(runs: Runs, seconds: float) -> str:
    """Saved runs count; other files get `exact`, whose poorer plans hide fewer false bounds."""
    rows = []
    for family in (*FAMILIES, *DAY_FAMILIES):
        ratios, over = [], []
        for case in cases(family):
            known = [run for key, run in runs.saved.items() if key.startswith(f"{_key(case)} ")]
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
        proved = (sum(run.is_proved for run in done) for done in seconds.values())
        saved = f"{100 * (1 - hybrid / exact):.0f}%"
        rows.append(
            [stores, f"{exact:.1f}", f"{hybrid:.1f}", saved, " and ".join(map(str, proved))]
        )
    return markdown_table(["Stores", "`exact` s", "`hybrid` s", "Time saved", "Proved, of 4"], rows)


def _label(case: Case) -> str:
    return f"{case.name}/{case.customers}"


def _key(case: Case) -> str:
    """Different files have one name in different families."""
    return f"{case.family}/{_label(case)}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", choices=["gaps", "sets", "bounds", "saving"])
    parser.add_argument("--seconds", type=float, default=3, help="for each run of `bounds`")
    parser.add_argument("--results", type=Path, default=Path("results/proofs.jsonl"))
    options = parser.parse_args()
    studies = {
        "gaps": gaps,
        "sets": sets,
        "bounds": partial(bounds, seconds=options.seconds),
        "saving": saving,
    }
    print(studies[options.study](Runs(options.results)))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
