"""Real days: certified gaps on every core, a short search beside them, and first plans.

    python -m benchmarks.days              the bundled days, and fresh ones of their styles
    python -m benchmarks.days D25 F50      only these
    python -m benchmarks.days --traffic    the bounds on Dabia's instances: 30 s, or 5 if large
    python -m benchmarks.days --idle       the paper's problem, alone and with an idle rule: 30 s
    python -m benchmarks.days --towns      the town days in HVRP_DATA, and fresh ones of the trades
    python -m benchmarks.days --towns monday.json bakery100 pharmacy80-seed3 --roads town.osm.pbf

A case is a file, the name of a bundled day or a town day, or a style and a size followed by
`-fresh` or `-seedN`. With `--roads`, the trades are generated on that map.

Runs of the default method are saved as in `benchmarks.proofs`.
"""

import argparse
import re
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmarks.common import cases, folder_of, hardware, markdown_table
from benchmarks.proofs import FRESH_SEED, Run, Runs
from hybrid import solve
from instances import Instance, generate, load, load_plan, price
from instances.cases.trades import TRADES

SECONDS, SEARCH_SECONDS, LARGE_SECONDS, TRAFFIC_SECONDS = 60, 10, 5, 30
SEARCH_AIM = 1.0  # per cent
# The certified gap, in per cent, that each is to reach.
AIMS = {"D25": 1, "D50": 3, "D120": 6, "F25": 2, "F50": 5, "F120": 8, "X50": 8, "X120": 10}
FRESH = ("D50-fresh", "X50-fresh")
LARGE = ("D400", "X400")
TOWN_DAYS = ("wholesaler35", "wholesaler72", "bakery100", "pharmacy150", "wholesaler300")
IDLE_CASES, IDLE_SECONDS, IDLE_AIM = ("W400", "T120"), 30, 1.0  # the aim is in points of gap
SLACK = 1.5  # times the most that a route of the best known plan needs


def day(name: str, roads: Path | None = None) -> Instance:
    if Path(name).suffix:
        return load(name)
    if fresh := re.fullmatch(r"([A-Za-z]+)(\d+)-(?:fresh|seed(\d+))", name):
        style, stores, seed = fresh[1], int(fresh[2]), int(fresh[3] or FRESH_SEED)
        return generate(stores, seed=seed, style=style, roads=roads if style in TRADES else None)
    return load(
        folder_of("town_days" if name.startswith(tuple(TRADES)) else "days") / f"{name}.json"
    )


def towns(results: Path, names: list[str], roads: Path | None, seconds: float) -> str:
    """Each case has a process of its own, so that the peak of memory is its own."""
    rows = []
    for name in names:
        is_on_map = (
            roads and name.startswith(tuple(TRADES)) and "-" in name and not Path(name).suffix
        )
        title = f"{name} on {roads.name}" if roads and is_on_map else name
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            run = process.submit(_run_alone, results, title, name, roads, seconds).result()
        figures = (f"{value:.2f}" if value is not None else "-" for value in (run.bound, run.cost))
        rows.append([title, run, *figures, f"{run.megabytes:.0f}"])
    return markdown_table(["Case", f"Certified gap in {seconds:g} s", "Bound", "Cost", "MB"], rows)


def _run_alone(results: Path, title: str, name: str, roads: Path | None, seconds: float) -> Run:
    return Runs(results).get(title, partial(day, name, roads), "hybrid", seconds)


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


def idle_rules(runs: Runs, names: list[str]) -> str:
    """Rules that no route can reach, and rules that only the good routes keep clear of."""
    rows, missed, folder = [], [], folder_of("perishable")
    for name in names:
        plain = load(folder / f"{name}.json")
        routes = price(plain, load_plan(folder / "plans" / f"{name}.json", plain)).routes
        rules = [
            ("max_stops", 1000),
            ("max_stops", round(SLACK * max(len(route.stops) for route in routes))),
            ("max_km", 100_000),
            ("max_km", round(SLACK * max(route.km for route in routes))),
        ]
        without = runs.get(name, partial(_with_rules, plain), "hybrid", IDLE_SECONDS)
        rows.append([name, without, ""])
        for rule, limit in rules:
            title, ruled = f"{name}, {rule}={limit}", partial(_with_rules, plain, **{rule: limit})
            run = runs.get(title, ruled, "hybrid", IDLE_SECONDS)
            rows.append([title, run, f"{run.gap - without.gap:+z.2f}"])
            missed += [title] if run.gap - without.gap > IDLE_AIM else []
    header = ["Case", f"Certified gap in {IDLE_SECONDS} s", "Points more than without"]
    return f"{markdown_table(header, rows)}\n\nShort of their aims: {'; '.join(missed) or 'none'}."


def _with_rules(instance: Instance, **rules: Any) -> Instance:
    return replace(
        instance, vehicle_types=tuple(replace(each, **rules) for each in instance.vehicle_types)
    )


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
    parser.add_argument("names", nargs="*")
    parser.add_argument("--towns", action="store_true")
    parser.add_argument("--roads", type=Path, help="with --towns")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="with --towns")
    parser.add_argument("--traffic", action="store_true")
    parser.add_argument("--idle", action="store_true")
    parser.add_argument("--results", type=Path, default=Path("results/days.jsonl"))
    options = parser.parse_args()
    runs = Runs(options.results)
    if options.traffic:
        print(traffic(runs))
    elif options.idle:
        print(idle_rules(runs, options.names or list(IDLE_CASES)))
    elif options.towns:
        names = options.names or [*TOWN_DAYS, *(f"{name}-fresh" for name in TOWN_DAYS)]
        print(towns(options.results, names, options.roads, options.seconds))
    else:
        names = options.names or [*LARGE, *AIMS, *FRESH]
        print(first_plans(runs, [name for name in names if name in LARGE]), end="\n\n")
        print(gaps(runs, [name for name in names if name not in LARGE]))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
