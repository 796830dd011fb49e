"""A result as a notebook shows it."""

from html import escape

from hybrid.findings import Findings
from hybrid.reports.content import changes, verdicts, wording
from hybrid.reports.text import text_tables
from instances.judging.timetable import DayCosts, PricedRoute


def to_html(result: Findings) -> str:
    """The verdict and a table of the routes. Its classes keep MathJax away from users' text."""
    figures = [f"{result.instance.name}: {verdicts.status(result)}"]
    if result.cost is not None:
        figures.append(f"cost {wording.money(result.cost)}")
    if result.gap is not None:
        figures.append(f"gap {wording.percent(result.gap)}")
    if result.pricing and wording.emits(result.instance):
        figures.append(f"CO2 {wording.kg(result.pricing.co2)}")
    remarks = [
        *_terms(result),
        *result.reasons,
        *verdicts.violations(result),
        *verdicts.warnings(result),
        *filter(None, [changes.coverage(result), changes.summary(result)]),
        *changes.route_lines(result),
        *wording.left_out(result.unserved, result.pricing),
    ]
    table = _routes_table if result.instance.format == 1 else _trips_table
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(', '.join(figures))}.</b> {verdicts.verdict(result)}</p>"
        f"{table(result) if result.routes else ''}"
        f"{''.join(_tags('p', remark) for remark in remarks)}</div>"
    )


def _terms(result: Findings) -> list[str]:
    """The terms of the cost, if it has any beyond those of a rich problem."""
    if not result.pricing or vars(result.pricing.costs).keys() <= vars(DayCosts()).keys():
        return []
    terms = wording.cost_terms(result.instance, result.pricing).items()
    return [" + ".join(f"{term} {wording.money(amount)}" for term, amount in terms)]


def _routes_table(result: Findings) -> str:
    heading = _tags("th", "Route", "Type", "Stores", "Load", "km", "Lowest quality", "Cost")
    rows = [
        _tags(
            "td",
            str(route.number),
            route.vehicle_type,
            " \N{RIGHTWARDS ARROW} ".join(stop.id for stop in route.stops),
            wording.quantity(route.load),
            f"{route.km:.1f}",
            f"{route.stops[-1].quality:.1%}",
            wording.money(route.costs.total),
        )
        for route in result.routes
    ]
    return _table(heading, rows)


def _trips_table(result: Findings) -> str:
    """The table of trips, and one of the products if they have names."""
    totals = (_totals(result, route) for route in result.routes)
    blank = dict.fromkeys(_totals(result, result.routes[0]), "")
    tables = text_tables.Tables(result.instance, result.routes)
    trips = [row | (next(totals) if row["Route"] else blank) for row in tables.by_trip()]
    return "".join(
        _table(_tags("th", *rows[0]), [_tags("td", *row.values()) for row in rows])
        for rows in (trips, tables.by_product())
        if rows
    )


def _totals(result: Findings, route: PricedRoute) -> dict[str, str]:
    co2 = {"CO2": wording.kg(route.co2)} if wording.emits(result.instance) else {}
    return co2 | {"Cost": wording.money(route.costs.total)}


def _table(heading: str, rows: list[str]) -> str:
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in [heading, *rows])}</table>"


def _tags(tag: str, *texts: str) -> str:
    return "".join(f"<{tag}>{_markup(text)}</{tag}>" for text in texts)


def _markup(text: str) -> str:
    is_ours = isinstance(text, text_tables.MultiLine)
    return escape(text).replace("\n", "<br/>") if is_ours else escape(text)
