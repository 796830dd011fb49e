"""Real days: certified gaps on every core, a short search beside them, and first plans.

    python -m benchmarks.days              the bundled days, and fresh ones of their styles
    python -m benchmarks.days D25 F50      only these
    python -m benchmarks.days --traffic    the bounds on Dabia's instances: 30 s, or 5 if large

Runs of the default method are saved as in `benchmarks.proofs`.
"""

import argparse
from functools import partial
from pathlib import Path

from benchmarks.common import cases, folder_of, hardware, markdown_table
from benchmarks.proofs import FRESH_SEED, Runs
from hybrid import solve
from instances import Instance, generate, load

SECONDS, SEARCH_SECONDS, LARGE_SECONDS, TRAFFIC_SECONDS = 60, 10, 5, 30
SEARCH_AIM = 1.0  # per cent
# The certified gap, in per cent, that each is to reach.
AIMS = {"D25": 1, "D50": 3, "D120": 6, "F25": 2, "F50": 5, "F120": 8, "X50": 8, "X120": 10}
FRESH = ("D50-fresh", "X50-fresh")
LARGE = ("D400", "X400")


def day(name: str) -> Instance:
    style, _, is_fresh = name.partition("-")
    if is_fresh:
        return generate(int(style[1:]), seed=FRESH_SEED, style=style[0])
    return load(folder_of("days") / f"{name}.json")


def gaps(runs: Runs, names: list[str]) -> str:
    rows, missed = [], []
    for name in names:
        run = runs.get(name, partial(day, name), "hybrid", SECONDS)
        short = solve(day(name), method="ga", threads=1, time_limit=SEARCH_SECONDS)
        excess = 100 * (short.cost / run.cost - 1) if short.cost and run.cost else 100.0
        figures = (f"{value or 0:.2f}" for value in (run.cost, run.bound))
        rows.append([name.replace("-", ", "), run, *figures, f"{excess:+z.2f}%"])
        if run.gap > AIMS[name.partition("-")[0]] or excess > SEARCH_AIM:
            missed.append(name)
    header = ["Case", f"In {SECONDS} s", "Cost", "Bound", f"Search of {SEARCH_SECONDS} s"]
    return f"{markdown_table(header, rows)}\n\nShort of their aims: {', '.join(missed) or 'none'}."


def first_plans(runs: Runs, names: list[str]) -> str:
    """These come first, as the peak of memory is that of the whole process."""
    done = [runs.get(name, partial(day, name), "hybrid", LARGE_SECONDS) for name in names]
    rows = [
        [name, run.status, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", run]
        for name, run in zip(names, done, strict=True)
    ]
    return markdown_table(["Case", "Status", "Seconds", "MB", "Certified gap"], rows)


def traffic(runs: Runs) -> str:
    rows = []
    for case in cases("tdvrptw"):
        run = runs.of_case(
            case, "hybrid", TRAFFIC_SECONDS if case.customers == 25 else LARGE_SECONDS
        )
        rows.append([case.name, run, f"{-case.gap(run.bound or 0):z.2f}%"])
    return markdown_table(["Case", "Result", "Bound below the optimum"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", default=[*LARGE, *AIMS, *FRESH])
    parser.add_argument("--traffic", action="store_true")
    parser.add_argument("--results", type=Path, default=Path("results/days.jsonl"))
    options = parser.parse_args()
    runs = Runs(options.results)
    if options.traffic:
        print(traffic(runs))
    else:
        print(first_plans(runs, [name for name in options.names if name in LARGE]), end="\n\n")
        print(gaps(runs, [name for name in options.names if name not in LARGE]))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
