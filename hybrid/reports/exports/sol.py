"""A plan as a VRPLIB solution, numbered as `instances.formats.sol` reads it."""

from itertools import accumulate, count
from pathlib import Path

from hybrid.findings import Findings
from hybrid.reports.content import verdicts, wording
from instances.formats.sol import fleet_sizes, numbered_ids
from instances.judging.timetable import PricedRoute


def write_sol(result: Findings, path: Path) -> None:
    """With several types, a route's number says which vehicle drives it, which leaves gaps."""
    instance = result.instance
    numbers = [count(first) for first in accumulate(fleet_sizes(instance), initial=1)]
    number_of = {name: str(k) for k, name in enumerate(numbered_ids(instance))}

    def label(route: PricedRoute) -> int:
        is_mixed = len(instance.vehicle_types) > 1
        return next(numbers[instance.kind_of[route.vehicle_type]]) if is_mixed else route.number

    routes = sorted((label(route), route.route.stops) for route in result.routes)
    lines = [f"Route #{k}: {' '.join(number_of[stop] for stop in stops)}" for k, stops in routes]
    lines.append("No plan" if result.cost is None else f"Cost {result.cost:.12g}")
    lines += ["Status invalid"] if verdicts.violations(result) else []
    lines += (f"# {wording.printable(line)}" for line in verdicts.attention(result))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
