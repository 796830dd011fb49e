"""A late order joins a day of 120 stores: how long that takes, and how many others are moved.

    python -m benchmarks.replanning            20 late orders on a day of each style
    python -m benchmarks.replanning T X -n 5   only these styles, and 5 orders
    python -m benchmarks.replanning --pricing  the time to price 400 stores after one move
    python -m benchmarks.replanning --now      an urgent order and a breakdown on a day under way

Each late order is one more store of the same generated day. The move cost is a store's share of
the plan's cost, and no time limit is given. The excess is that of cost + move cost x moved, over
the best of this solve and five with other seeds.

With --now, a third of the stops are served. Each breakdown is of another route, from the one with
most orders left on. Stores that can no longer be served are left out, and counted.
"""

import argparse
import random
import time
from dataclasses import replace
from statistics import mean, median

from benchmarks.common import folder_of, hardware, markdown_table, verdict
from hybrid import Result, solve
from hybrid.driver.comparing import usual_move_cost
from instances import Instance, Plan, generate, load, price

STORES, SEED, PLANNING_ROUNDS = 120, 11, 400_000
SECONDS, MOST_MOVED, OTHER_SEEDS = 2.0, 3, range(1, 6)
URGENT_SECONDS, BREAKDOWN_SECONDS = 3.0, 10.0
PRICED, MOVES, MILLISECONDS = ("P400", "W400", "D400", "F400", "X400"), 30, 100


def late_days(style: str, orders: int) -> tuple[Instance, list[Instance]]:
    """A day, and that day with each late order in turn. A transfer is not cut in two."""
    whole = generate(STORES + orders, seed=SEED, style=style)
    single = [store.id for store in whole.stores if store.id not in whole.partner_of]
    late = random.Random(SEED).sample(single, orders)
    early = whole.node_of.keys() - late
    return whole.subset(early), [whole.subset(early | {order}) for order in late]


def objective(result: Result) -> float:
    assert result.restricted and result.restricted.objective
    return result.restricted.objective


def late_orders(style: str, orders: int, threads: int | None) -> list[object]:
    day, later = late_days(style, orders)
    start = solve(day, method="ga", iterations=PLANNING_ROUNDS, threads=1).plan
    assert start is not None
    move_cost = usual_move_cost(day, start)
    seconds, moved, excess = [], [], []
    for instance in later:
        began = time.perf_counter()
        result = solve(instance, start=start, move_cost=move_cost, threads=threads)
        seconds.append(time.perf_counter() - began)
        moved.append(len(result.moved))
        others = (solve(instance, start=start, move_cost=move_cost, seed=s) for s in OTHER_SEEDS)
        excess.append(100 * (objective(result) / min(map(objective, [result, *others])) - 1))
    few = sum(count <= MOST_MOVED for count in moved)
    return [
        style,
        f"{move_cost:g}",
        f"{median(seconds):.2f}",
        f"{max(seconds):.2f} ({verdict(max(seconds) <= SECONDS)})",
        f"{mean(moved):.1f}",
        max(moved),
        f"{few} of {orders}",
        f"{mean(excess):.2f}%",
    ]


def under_way(style: str, orders: int, threads: int | None) -> list[object]:
    day, later = late_days(style, orders)
    start = solve(day, method="ga", iterations=PLANNING_ROUNDS, threads=1)
    assert start.plan is not None
    now = sorted(stop.start for route in start.routes for stop in route.stops)[STORES // 3]
    move_cost = usual_move_cost(day, start.plan)
    busiest = sorted(start.routes, key=lambda route: -sum(s.start > now for s in route.stops))
    urgent = [(instance, []) for instance in later]
    breakdowns = [(day, [route.number]) for route in busiest[:orders]]
    row: list[object] = [style]
    for events, limit in ((urgent, URGENT_SECONDS), (breakdowns, BREAKDOWN_SECONDS)):
        seconds, left_out = [], 0
        for instance, broken in events:
            began = time.perf_counter()
            result = solve(
                instance,
                start=start,
                now=now,
                out_of_service=broken,
                move_cost=move_cost,
                allow_unserved=True,
                threads=threads,
            )
            seconds.append(time.perf_counter() - began)
            assert result.pricing is not None
            left_out += len(result.unserved) - len(result.pricing.skipped)
        longest = f"{max(seconds):.2f} ({verdict(max(seconds) <= limit)})"
        row += [f"{median(seconds):.2f}", longest, left_out]
    return row


def with_one_moved(plan: Plan, stores: dict[str, int], rng: random.Random) -> Plan:
    """The two routes that change lose their departures and break, which `price` fills in."""
    routes = list(plan.routes)
    one, other = rng.sample(range(len(routes)), 2)
    store = rng.choice([stop for stop in routes[one].stops if stop in stores])
    stops, place = routes[other].stops, rng.randrange(len(routes[other].stops))
    shorter = tuple(stop for stop in routes[one].stops if stop != store)
    for k, new in ((one, shorter), (other, (*stops[:place], store, *stops[place:]))):
        routes[k] = replace(routes[k], stops=new, departs=(), break_after=None)
    return Plan(tuple(routes))


def pricing(name: str) -> list[object]:
    instance = load(folder_of("perishable" if name[0] in "PW" else "days") / f"{name}.json")
    plan, rng = solve(instance, method="ga", iterations=20_000, threads=1).plan, random.Random(SEED)
    assert plan is not None
    times = []
    for _ in range(MOVES):
        moved, began = with_one_moved(plan, instance.node_of, rng), time.process_time()
        price(instance, moved)
        times.append(1000 * (time.process_time() - began))
    return [name, f"{median(times):.0f}", f"{max(times):.0f}", verdict(max(times) <= MILLISECONDS)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("styles", nargs="*", default=list("TWPDX"))
    parser.add_argument("-n", "--orders", type=int, default=20)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--pricing", action="store_true")
    parser.add_argument("--now", action="store_true")
    options = parser.parse_args()
    if options.pricing:
        header = ["Case", "Median ms", "Longest ms", f"Within {MILLISECONDS} ms"]
        print(markdown_table(header, map(pricing, PRICED)))
    elif options.now:
        figures = ("median s", "longest s", "left out")
        header = ["Style", *(f"{event}: {f}" for event in ("Urgent", "Breakdown") for f in figures)]
        rows = [under_way(style, options.orders, options.threads) for style in options.styles]
        print(markdown_table(header, rows))
    else:
        header = ["Style", "Move cost", "Median s", "Longest s", "Mean moved", "Most moved"]
        header += [f"At most {MOST_MOVED} moved", "Mean excess"]
        rows = [late_orders(style, options.orders, options.threads) for style in options.styles]
        print(markdown_table(header, rows))
    print(f"\nHardware: {hardware()}.")


if __name__ == "__main__":
    main()
