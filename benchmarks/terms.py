"""Users' terms: how soon they are proved, and how near they come to the same rules built in.

    python -m benchmarks.terms           both parts, in about ten minutes
    python -m benchmarks.terms proofs    hard rules on the paper's case, and any term on 7 stores
    python -m benchmarks.terms limits    max_stops and max_km as terms, at 50 and 100 stores

Each limit is set so that it binds on most routes of the best plan without it.
"""

import argparse
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from benchmarks.common import folder_of, hardware, markdown_table, verdict
from hybrid import solve
from instances import Instance, load
from instances.judging.terms import Term
from instances.judging.timetable import PricedRoute

PROOF_SECONDS, SMALL_SECONDS, SEARCH_SECONDS, MOST_EXCESS = 10, 60, 30, 1.0
LIMITS = {
    "P50": {"max_stops": 4, "max_km": 290},
    "W50": {"max_stops": 6, "max_km": 110},
    "P100": {"max_stops": 4, "max_km": 290},
    "W100": {"max_stops": 6, "max_km": 110},
}
_MEASURES: dict[str, Callable[[PricedRoute], float]] = {
    "max_stops": lambda route: len(route.stops),
    "max_km": lambda route: route.km,
}


def banned_at(count: int, *ids: str) -> Term:
    """Forbid a route that serves exactly so many of these stores."""
    return lambda route: math.inf if sum(stop.id in ids for stop in route.stops) == count else 0


def at_most(field: str, limit: float) -> Term:
    return lambda route: math.inf if _MEASURES[field](route) > limit else 0


def with_types(instance: Instance, **changes: Any) -> Instance:
    return replace(
        instance, vehicle_types=tuple(replace(v, **changes) for v in instance.vehicle_types)
    )


def proofs() -> Iterator[tuple[str, Instance, dict[str, Term], float]]:
    """Each case's name, instance, terms and seconds."""
    paper, seven = load("original"), load("original", first=7)
    apart, together = banned_at(2, "4", "5"), banned_at(1, "2", "13")
    yield "paper, two apart", paper, {"apart": apart}, PROOF_SECONDS
    yield "paper, two together", paper, {"together": together}, PROOF_SECONDS
    yield "paper, both", paper, {"apart": apart, "together": together}, PROOF_SECONDS
    small: dict[str, Term] = {
        "tariff": lambda route: 120 * math.ceil(route.km / 50),
        "early": lambda route: sum(200 * max(0, 3 - stop.start) for stop in route.stops),
        "no plan": banned_at(1, "5"),
    }
    for name, term in small.items():
        yield f"7 stores, {name}", seven, {name: term}, SMALL_SECONDS
        yield (
            f"7 stores, two trips, {name}",
            with_types(seven, max_trips=2),
            {name: term},
            SMALL_SECONDS,
        )


def run_proofs() -> bool:
    rows, is_met = [], True
    for name, instance, terms, seconds in proofs():
        result = solve(instance, terms=terms, time_limit=seconds)
        is_met &= result.status in ("optimal", "infeasible")
        rows.append(
            (name, result.status, f"{result.cost or math.inf:.4f}", f"{result.seconds:.1f}")
        )
    print(markdown_table(("Case", "Status", "Cost", "Seconds"), rows))
    return is_met


def run_limits(seconds: float) -> bool:
    rows, is_met = [], True
    for name, limits in LIMITS.items():
        instance = load(folder_of("perishable") / f"{name}.json")
        for field, limit in limits.items():
            built_in = solve(with_types(instance, **{field: limit}), time_limit=seconds).cost
            as_term = solve(
                instance, terms={"rule": at_most(field, limit)}, time_limit=seconds
            ).cost
            assert built_in is not None
            excess = 100 * ((as_term or math.inf) / built_in - 1)
            is_met &= excess <= MOST_EXCESS
            rows.append((name, f"{field} {limit}", f"{built_in:.2f}", f"{excess:+.2f}%"))
    print(markdown_table(("Case", "Rule", "Built in", "As a term"), rows))
    return is_met


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=("proofs", "limits"))
    parser.add_argument("--seconds", type=float, default=SEARCH_SECONDS, help="for each limit")
    options = parser.parse_args()
    print(hardware())
    if options.part != "limits":
        print(f"Every case is proved in its time: {verdict(run_proofs())}")
    if options.part != "proofs":
        print(
            f"Each is within {MOST_EXCESS:g}% of the rule: {verdict(run_limits(options.seconds))}"
        )


if __name__ == "__main__":
    main()
