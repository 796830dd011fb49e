"""Results and checks for the terminal. Users' text is never read as markup."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hybrid.findings import Findings
from hybrid.reports import wording
from hybrid.reports.itinerary import Event, events, vehicle_of
from hybrid.reports.wording import money, printable
from instances import Instance, Pricing
from instances.cases import published_for
from instances.judging.pricing import PricedRoute

_MOST_STOPS_LISTED = 100
"""With more stops, each trip takes one row."""
_STATUS_STYLE = {"optimal": "green", "feasible": "cyan", "infeasible": "red", "unknown": "yellow"}


def print_result(result: Findings) -> None:
    """The routes first and the verdict last, where a long output leaves it in view."""
    console = _console()
    _print_heading(console, result.instance)
    if result.pricing is not None:
        _print_routes(console, result.instance, result.pricing)
    _print_list(console, "Not served", wording.left_out(result.unserved, result.pricing))
    _print_steps(console, result)
    console.print()
    if result.pricing is not None:
        terms = wording.cost_terms(result.instance, result.pricing).items()
        _say(console, " + ".join(f"{term} {money(amount)}" for term, amount in terms))
    _say(console, _figures(result), f"bold {_STATUS_STYLE[result.status]}")
    if result.status != "optimal" or result.unserved:
        _say(console, wording.verdict(result))
    for reason in result.reasons:
        _say(console, f"- {reason}")
    if result.cost is not None and (paper := published_for(result.instance)):
        change = result.cost / paper.hybrid_cost - 1
        direction = "less" if change < 0 else "more"
        ours = f"this plan costs {money(result.cost)}, {abs(change):.1%} {direction}"
        _say(console, f"The paper publishes {paper.hybrid_cost:g} for this case; {ours}.")


def print_check(instance: Instance, pricing: Pricing, other: Pricing | None = None) -> None:
    """A plan's routes, cost terms and broken rules, beside another plan's if there is one."""
    console = _console()
    _print_heading(console, instance)
    _print_routes(console, instance, pricing)
    skipped = wording.skipped(instance, pricing)
    _print_list(console, "Not served", wording.left_out(skipped, pricing))
    console.print()
    console.print(_terms_table(instance, pricing, other))
    if other is not None:
        _print_list(console, "The other plan breaks rules", list(other.violations))
    _print_list(console, "Violations", list(pricing.violations))
    console.print()
    if pricing.feasible:
        _say(console, f"valid: cost {pricing.cost:.4f}, and no rule is broken", "bold green")
    else:
        _say(console, f"invalid: {wording.count(len(pricing.violations), 'violation')}", "bold red")


def _console() -> Console:
    """Squeezed into a narrow window, a table would lose its names; let the lines wrap instead."""
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = max(console.width, 80 if console.is_terminal else 120)
    return console


def _say(console: Console, line: str, style: str = "") -> None:
    console.print(Text(printable(line), style), soft_wrap=True)


def _print_heading(console: Console, instance: Instance) -> None:
    _say(console, f"{instance.name}: {wording.size(instance)}", "bold")
    for note in instance.notes:
        _say(console, note, "dim")


def _print_list(console: Console, title: str, lines: list[str]) -> None:
    if lines:
        console.print()
        _say(console, f"{title}:", "bold")
        for line in lines:
            _say(console, f"- {line}")


def _figures(result: Findings) -> str:
    parts = [] if result.cost is None else [f"cost {result.cost:.4f}"]
    if result.lower_bound is not None:
        parts.append(f"bound {result.lower_bound:.4f}")
    if result.gap is not None:
        parts.append(f"gap {wording.percent(result.gap)}")
    elif result.cost is not None:
        parts.append("no bound")
    return f"{result.status}: {', '.join(parts or ['no plan'])}, in {result.seconds:.2f} s"


def _table(rows: list[dict[str, str]], text_columns: tuple[str, ...]) -> Table:
    """Numbers align right and never wrap. Names wrap, so that none is cut short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in rows[0]:
        is_text = name in text_columns
        table.add_column(name, justify="left" if is_text else "right", overflow="fold")
        table.columns[-1].no_wrap = not is_text
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row.values()))
    return table


def _print_routes(console: Console, instance: Instance, pricing: Pricing) -> None:
    routes = list(enumerate(pricing.routes, start=1))
    stops = [stop for route in pricing.routes for stop in route.stops]
    if not stops:
        return
    if len(stops) <= _MOST_STOPS_LISTED:
        waits = instance.format > 1 or any(stop.start > stop.arrival for stop in stops)
        rows = [row for n, route in routes for row in _stop_rows(instance, n, route, waits)]
    elif instance.format > 1:
        rows = [row for n, route in routes for row in wording.trip_cells(instance, n, route)]
    else:
        rows = [_route_row(instance, number, route) for number, route in routes]
    texts = (
        ("Type", "Stop", "Stops", "Load") if instance.format > 1 else ("Type", "Store", "Stores")
    )
    console.print()
    console.print(_table(rows, texts))


def _route_cells(instance: Instance, number: int, route: PricedRoute) -> dict[str, str]:
    load = ", ".join(wording.loads(vehicle_of(instance, route), route.trips[0]))
    return {"Route": str(number), "Type": route.vehicle_type, "Load": load}


def _stop_rows(
    instance: Instance, number: int, route: PricedRoute, waits: bool
) -> list[dict[str, str]]:
    """Format 2 has rows for the depots and the break too."""
    heading, rows = _route_cells(instance, number, route), []
    for event in events(instance, route):
        if event.stop or instance.format > 1:
            rows.append(dict.fromkeys(heading, "") | _event_cells(instance, event, waits))
        if event.action == "leave" and rows:
            trip = route.trips[event.trip - 1]
            rows[-1]["Load"] = ", ".join(wording.loads(vehicle_of(instance, route), trip))
    return [rows[0] | heading, *rows[1:]]


def _event_cells(instance: Instance, event: Event, waits: bool) -> dict[str, str]:
    stop, stays = event.stop, event.action in ("leave", "break")
    start = wording.moment(instance, event.start) if stop or stays else ""
    return {
        "Stop" if instance.format > 1 else "Store": wording.happening(instance, event),
        "Arrival": "" if stays else wording.moment(instance, event.arrival),
        **({"Start": start} if waits else {}),
        "Quality": f"{stop.quality:.1%}" if stop else "",
        "Late": wording.delay(instance, stop.late) if stop else "",
    }


def _route_row(instance: Instance, number: int, route: PricedRoute) -> dict[str, str]:
    """The last stop has the latest arrival and the lowest quality."""
    return {
        **_route_cells(instance, number, route),
        "Last at": wording.moment(instance, route.stops[-1].arrival),
        "Quality": f"{route.stops[-1].quality:.1%}",
        "Late": wording.delay(instance, sum(stop.late for stop in route.stops)),
        "Stores": ", ".join(stop.id for stop in route.stops),
    }


def _print_steps(console: Console, result: Findings) -> None:
    rows = [
        {"Step": step.name, "Seconds": f"{step.seconds:.2f}", "What it did": step.detail}
        for step in result.steps
    ]
    if rows:
        console.print()
        console.print(_table(rows, ("Step", "What it did")))


def _terms_table(instance: Instance, pricing: Pricing, other: Pricing | None) -> Table:
    ours = {**wording.cost_terms(instance, pricing), "total": pricing.cost}
    rows = [{"Cost": term, "This plan": money(amount)} for term, amount in ours.items()]
    if other is not None:
        theirs = [*wording.cost_terms(instance, other).values(), other.cost]
        for row, our, their in zip(rows, ours.values(), theirs, strict=True):
            row.update({"The other": money(their), "Difference": f"{our - their:+z.2f}"})
    return _table(rows, ("Cost",))
