"""Results and checks for the terminal. Users' text is never read as markup."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hybrid.findings import Baseline, Findings, Unserved
from hybrid.reports.content import changes, underway, verdicts, wording
from hybrid.reports.content.itinerary import vehicle_of
from hybrid.reports.content.saving import Saving
from hybrid.reports.content.wording import money, printable
from hybrid.reports.text import text_tables
from instances import Instance, Pricing
from instances.cases import published_for

_MOST_STOPS_LISTED = 100
"""With more stops, each trip takes one row."""
_LEAST_WIDE, _LEAST_FOR_INFO = 110, 24  # columns
_STATUS_STYLE = {"optimal": "green", "feasible": "cyan", "infeasible": "red", "unknown": "yellow"}


def print_result(result: Findings) -> None:
    """The routes first and the verdict last, where a long output leaves it in view."""
    console = _console()
    _print_heading(console, result.instance)
    if result.pricing is not None:
        _print_routes(console, result.instance, result.pricing)
    _print_list(console, "Not served", wording.left_out(result.unserved, result.pricing))
    _print_steps(console, result)
    _print_changes(console, result)
    if result.pricing is not None:
        _print_underway(console, result.instance, result.pricing)
    if saving := Saving.of(result):
        _print_saving(console, saving)
    console.print()
    if result.pricing is not None:
        terms = wording.cost_terms(result.instance, result.pricing).items()
        _say(console, " + ".join(f"{term} {money(amount)}" for term, amount in terms))
        _print_co2(console, result.instance, result.pricing)
    _say(console, _figures(result), f"bold {_STATUS_STYLE[result.status]}")
    if result.status != "optimal" or result.unserved:
        _say(console, verdicts.verdict(result))
    if coverage := changes.coverage(result):
        _say(console, coverage)
    for reason in result.reasons:
        _say(console, f"- {reason}")
    if result.cost is not None and (paper := published_for(result.instance)):
        change = result.cost / paper.hybrid_cost - 1
        direction = "less" if change < 0 else "more"
        ours = f"this plan costs {money(result.cost)}, {abs(change):.1%} {direction}"
        _say(console, f"The paper publishes {paper.hybrid_cost:g} for this case; {ours}.")


def print_check(
    instance: Instance,
    pricing: Pricing,
    other: Baseline | None = None,
    unserved: Sequence[Unserved] = (),
) -> None:
    """A plan's routes, cost terms and broken rules, beside another plan's if there is one."""
    console = _console()
    _print_heading(console, instance)
    _print_routes(console, instance, pricing)
    unserved = unserved or wording.skipped(instance, pricing)
    _print_list(console, "Not served", wording.left_out(unserved, pricing))
    if other is None:
        terms = {**wording.cost_terms(instance, pricing), "total": pricing.cost}
        rows = [{"Cost": term, "This plan": money(amount)} for term, amount in terms.items()]
        console.print()
        console.print(_table(rows, ("Cost",)))
    else:
        _print_saving(console, Saving(instance, pricing, other))
    _print_co2(console, instance, pricing)
    if other is not None:
        _print_co2(console, instance, other.pricing, "The other plan's CO2")
    _print_underway(console, instance, pricing)
    _print_list(console, "Violations", list(pricing.violations))
    console.print()
    if pricing.feasible and (left := len(unserved) - len(pricing.skipped)) > 0:
        rest = f"but {wording.count(left, 'store')} left out; no other rule is broken"
        _say(console, f"valid: cost {pricing.cost:.4f}, {rest}", "bold yellow")
    elif pricing.feasible:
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


def _print_co2(console: Console, instance: Instance, pricing: Pricing, title: str = "CO2") -> None:
    if wording.emits(instance) and pricing.routes:
        routes = ", ".join(f"{route.number}: {route.co2:.1f}" for route in pricing.routes)
        _say(console, f"{title} {wording.kg(pricing.co2)} (route {routes})")


def _print_list(console: Console, title: str, lines: list[str]) -> None:
    if lines:
        console.print()
        _say(console, f"{title}:", "bold")
        for line in lines:
            _say(console, f"- {line}")


def _print_changes(console: Console, result: Findings) -> None:
    if summary := changes.summary(result):
        console.print()
        _say(console, f"What changed. {summary}", "bold")
        for line in changes.route_lines(result):
            _say(console, f"- {line}")


def _print_underway(console: Console, instance: Instance, pricing: Pricing) -> None:
    for title, lines in underway.sections(instance, pricing).items():
        _print_list(console, title, lines)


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
        table.add_column(Text(name), justify="left" if is_text else "right", overflow="fold")
        table.columns[-1].no_wrap = not is_text
    for row in rows:
        cells = (c if isinstance(c, text_tables.MultiLine) else printable(c) for c in row.values())
        table.add_row(*map(Text, cells))
    return table


def _crews(instance: Instance, pricing: Pricing) -> Iterator[str]:
    """A line for each route whose vehicle has `info`, such as its driver."""
    for route in pricing.routes:
        vehicle = vehicle_of(instance, route)
        if notes := [f"{name}: {text}" for name, text in vehicle.info.items()]:
            yield "; ".join([f"Route {route.number}, {wording.driven_by(vehicle)}", *notes])


def _print_routes(console: Console, instance: Instance, pricing: Pricing) -> None:
    routes = pricing.routes
    if not routes:
        return
    tables = text_tables.Tables(instance, routes, console.width < _LEAST_WIDE, pricing.underway)
    texts = text_tables.DAY_TEXTS if instance.format > 1 else ("Type", "Store", "Stores")
    if sum(len(route.stops) for route in routes) <= _MOST_STOPS_LISTED:
        table = _stops_table(console, tables, texts)
    else:
        table = _table(tables.by_trip() if instance.format > 1 else tables.by_route(), texts)
    console.print()
    console.print(table)
    _print_list(console, "Vehicles", list(_crews(instance, pricing)))
    if products := tables.by_product():
        console.print()
        console.print(_table(products, ("Product",)))


def _stops_table(console: Console, tables: text_tables.Tables, texts: tuple[str, ...]) -> Table:
    """With each store's `info`, if the other columns leave room for it."""
    rows, notes = tables.by_stop(), tables.info_by_stop()
    table = _table(rows, texts)
    room = console.width - console.measure(table).maximum - 3
    if not any(notes) or room < _LEAST_FOR_INFO:
        return table
    noted = [row | {"Info": note} for row, note in zip(rows, notes, strict=True)]
    table = _table(noted, (*texts, "Info"))
    table.columns[-1].max_width = room
    return table


def _print_steps(console: Console, result: Findings) -> None:
    rows = [
        {"Step": step.name, "Seconds": f"{step.seconds:.2f}", "What it did": step.detail}
        for step in result.steps
    ]
    if rows:
        console.print()
        console.print(_table(rows, ("Step", "What it did")))


def _print_saving(console: Console, saving: Saving) -> None:
    for title, figures in saving.tables.items():
        headings = title, *saving.headings
        rows = [dict(zip(headings, (each.name, *each.texts), strict=True)) for each in figures]
        console.print()
        console.print(_table(rows, (title,)))
    baseline = saving.baseline
    for note in baseline.notes:
        _say(console, note, "dim")
    _print_list(console, f"Rules broken by {baseline.name}", list(baseline.pricing.violations))
    console.print()
    _say(console, saving.headline, "bold")
    for caveat in saving.caveats:
        _say(console, caveat)
