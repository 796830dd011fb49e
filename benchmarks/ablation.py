"""What each part of the memetic algorithm is worth: the search with that part turned off.

    python -m benchmarks.ablation           the five smallest mixed fleets that were never tuned on
    python -m benchmarks.ablation --rich    fresh days with trips, breaks and paid duty

Each run has one thread and the same time. Figures are per cent above the cheapest plan of any run
on that case, as the mean over the seeds.
"""

import argparse
import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import fmean
from unittest.mock import patch

from benchmarks.common import cases, hardware, markdown_table
from hvrp_ga import memetic
from instances import Instance, generate
from instances.variants.pooling import pooled

SWITCHES: dict[str, dict[str, object]] = {
    "nothing": {},
    "crossover": {"evolution.srex": lambda base, *_: list(base)},
    "fleet mutation": {
        "evolution.MUTATION_CHANCE": 0.0,
        "annealer_pool.REGION_MUTATION_CHANCE": 0.0,
    },
    "scouts": {"evolution.SCOUTS_SHARE": 0.0},
    "set partitioning": {
        "set_partitioning.FIRST_ROUNDS": math.inf,
        "annealer_pool.RECOMBINED_COOLING": 1.0,
    },
    "fleet descent": {"evolution.MOST_DESCENT_STORES": 0},
}
"""For each part, the names in `hvrp_ga.memetic_ga` to replace, and with what."""
PLAIN_PARTS = ("nothing", "crossover", "fleet mutation", "scouts", "set partitioning")
RICH_PARTS = ("nothing", "fleet descent")
FRESH_DAYS = (("wholesaler", 50), ("wholesaler", 65), ("pharmacy", 120), ("bakery", 80))


@contextmanager
def turned_off(part: str) -> Iterator[None]:
    with ExitStack() as stack:
        for name, value in SWITCHES[part].items():
            stack.enter_context(patch(f"hvrp_ga.memetic_ga.{name}", value))
        yield


def mean_gaps(instance: Instance, parts: list[str], seconds: float, seeds: int) -> list[float]:
    costs = []
    for part in parts:
        with turned_off(part):
            runs = [memetic(instance, seed=seed + 1, time_limit=seconds) for seed in range(seeds)]
        costs.append([run.cost or math.inf for run in runs])
    best = min(map(min, costs))
    return [100 * (fmean(own) / best - 1) for own in costs]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--rich", action="store_true")
    parser.add_argument("--parts", nargs="+", choices=SWITCHES)
    parser.add_argument("--seconds", type=float, default=8)
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    parts = options.parts or (RICH_PARTS if options.rich else PLAIN_PARTS)
    if options.rich:
        instances = [pooled(generate(size, seed=101, style=style)) for style, size in FRESH_DAYS]
    else:
        smallest = sorted(cases("x_hfvrp_unseen"), key=lambda case: case.customers)[:5]
        instances = [case.load() for case in smallest]
    gaps = {each.name: mean_gaps(each, parts, options.seconds, options.seeds) for each in instances}
    gaps["Mean"] = [fmean(column) for column in zip(*gaps.values(), strict=True)]
    rows = [[name, *(f"{gap:.2f}" for gap in own)] for name, own in gaps.items()]
    print(f"{markdown_table(['Turned off', *parts], rows)}\n\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
