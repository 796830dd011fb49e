"""A short search on the town days, on one thread: over seeds, and beside PyVRP and VROOM.

    python -m benchmarks.town_search            five seeds on each day as it is
    python -m benchmarks.town_search --peers    each peer on the days less the rules that it lacks

A peer and our search get the same instance and the same time, and our checker prices both plans.
"""

import argparse
import math
import time
from dataclasses import replace
from importlib import import_module

from benchmarks.common import Case, cases, hardware, markdown_table
from hybrid import solve
from instances import Instance, Product, price
from instances.variants.pooling import pooled


def for_pyvrp(day: Instance) -> Instance:
    """Without spoilage, the break and the grid of departures."""
    fleet = [
        replace(
            vehicle, **_defaults(vehicle, "break_hours", "break_from", "break_by", "decay_factor")
        )
        for vehicle in day.vehicle_types
    ]
    goods = {"products": [Product(name=each.name) for each in day.products]} if day.products else {}
    return replace(day, vehicle_types=fleet, departure_step=0, product=Product(), **goods)


def for_vroom(day: Instance) -> Instance:
    """Also without release times and the limit on hours of duty."""
    day = for_pyvrp(day)
    fleet = [replace(vehicle, **_defaults(vehicle, "max_hours")) for vehicle in day.vehicle_types]
    stores = [replace(store, released=None) for store in day.stores]
    return replace(day, vehicle_types=fleet, stores=stores)


def _defaults(record: object, *names: str) -> dict[str, object]:
    return {name: getattr(type(record), name) for name in names}


def our_cost(day: Instance, seconds: float, seed: int) -> float:
    return solve(day, method="ga", threads=1, time_limit=seconds, seed=seed).cost or math.inf


def seeds_row(case: Case, seconds: float, seeds: int) -> list[str]:
    costs = [our_cost(case.load(), seconds, seed) for seed in range(1, seeds + 1)]
    best = min(case.best_known, *costs)
    return [case.name, f"{best:.2f}", *(f"{100 * (cost / best - 1):.2f}" for cost in costs)]


def peer_row(name: str, day: Instance, peer: str, seconds: float) -> list[str]:
    engine = import_module(f"benchmarks.peers.with_{peer.lower()}")
    started = time.perf_counter()
    plan = engine.solve(day, seconds, 1)
    took = time.perf_counter() - started
    pricing = plan and price(day, plan)
    theirs = "no plan" if not pricing else (*pricing.violations, f"{pricing.cost:.2f}")[0]
    return [name, peer, theirs, f"{took:.1f}", f"{our_cost(day, seconds, 1):.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="only these days")
    parser.add_argument("--peers", action="store_true")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    days = [case for case in cases("town_days") if not options.names or case.name in options.names]
    if options.peers:
        header, rows = ["Day", "Peer", "Its cost", "Its seconds", "Our cost"], []
        for case in days:
            day = pooled(case.load())
            rows.append(peer_row(case.name, for_pyvrp(day), "PyVRP", options.seconds))
            if "max_trips" not in day.rules:
                rows.append(peer_row(case.name, for_vroom(day), "VROOM", options.seconds))
    else:
        header = ["Day", "Best", *(f"Seed {seed + 1}, %" for seed in range(options.seeds))]
        rows = [seeds_row(case, options.seconds, options.seeds) for case in days]
    print(f"{markdown_table(header, rows)}\n\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
