"""The plan as one HTML file that works offline, and its charts for other pages to show.

The charts are SVG made here, so the page reads and prints without scripts. The script only
highlights a route, zooms the map, keeps its labels apart, and lays out the driver's view.
"""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import segno
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from hybrid.findings import Findings
from hybrid.reports.content import (
    cargo,
    changes,
    itinerary,
    navigation,
    underway,
    verdicts,
    wording,
)
from hybrid.reports.content.cost_to_serve import customer_rows
from hybrid.reports.content.saving import Saving
from hybrid.reports.maps import palette
from hybrid.reports.maps.colouring import route_colours
from hybrid.reports.page import charts, timeline_bands
from hybrid.reports.page.quality import quality_charts
from hybrid.reports.page.route_map import RouteMap
from hybrid.reports.paper import pagination
from hybrid.reports.paper.handout import PLAIN, Handout
from hybrid.reports.paper.printouts import Printouts
from hybrid.reports.text.text_tables import Tables
from instances import Instance
from instances.judging.timetable import PricedRoute

_ROOMY = ("Aboard", "Arrive", "Latest", "Quality")
_MOST_IN_FULL = 40
"""With more stores, labels, windows and run sheets show only for the chosen route."""


def write_page(result: Findings, path: Path, handout: Handout = PLAIN) -> None:
    path.write_text(render(result, handout), encoding="utf-8")


def render(result: Findings, handout: Handout = PLAIN) -> str:
    printouts = Printouts(result, handout).all()
    return _page(_context(result) | {"driver": None, "printouts": printouts})


def driver_page(result: Findings, number: int, handout: Handout = PLAIN) -> str:
    """The driver's view of the route with this number, in a page that holds no cost at all."""
    routes = [route for route in result.routes if route.number == number]
    paper = Printouts(result, handout)
    printouts = [paper.run_sheets(routes), paper.loading_lists(routes)]
    own = {"driver": number, "routes": routes, "large": False, "printouts": printouts}
    return _page(_context(replace(result, instance=wording.on_clock(result.instance))) | own)


def route_sheet(result: Findings, number: int) -> str:
    """The stops of that driver's view, for a page with `sheet_css`. It names no other route."""
    assert result.pricing
    routes = tuple(route for route in result.routes if route.number == number)
    own = tuple(v for v in result.pricing.violations if v.startswith(f"route {number}: "))
    pricing = replace(result.pricing, routes=routes, violations=own)
    instance = wording.on_clock(result.instance)
    alone = replace(result, instance=instance, pricing=pricing, changes=None)
    printouts = [Printouts(alone, PLAIN).loading_lists(routes)]
    return _templates().get_template("route.html").render(_context(alone), printouts=printouts)


def sheet_css() -> str:
    names = ("inks", "charts", "page", "sheets", "day", "cargo", "driver", "paper")
    inks, *rest = (_templates().get_template(f"{n}.css").render(paper=pagination) for n in names)
    return "\n".join([f":root {{ {inks} }}", *rest])


def fragments(result: Findings) -> dict[str, str]:
    """Each chart that the result has, by name, as HTML without scripts."""
    template, context = _templates().get_template("fragment.html"), _context(result)
    return {name: template.render(context, name=name) for name in context["sections"]}


def fragment_css() -> str:
    """The style of all `fragments`, which touches nothing outside them."""
    return _templates().get_template("fragment.css").render()


def _page(context: dict[str, Any]) -> str:
    chart = RouteMap(context["instance"], context["routes"], context["large"])
    return _templates().get_template("page.html").render(context, chart=chart)


def _qr_code(link: str) -> Markup:
    return Markup(segno.make_qr(link).svg_inline(omitsize=True))


@cache
def _templates() -> Environment:
    return Environment(
        loader=PackageLoader(__name__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: wording.printable(value) if type(value) is str else value,
    )


def _sections(result: Findings) -> list[str]:
    """The templates of the charts that have something to show."""
    is_shown = {
        "timeline": result.routes,
        "load": result.routes and cargo.has_pickups(result.instance),
        "quality": result.routes,
        "costs": result.routes or (result.pricing and result.pricing.skipped),
        "solve": result.history or result.steps or result.instance.notes,
    }
    return [name for name, shown in is_shown.items() if shown]


def _sheet_columns(instance: Instance, route: PricedRoute) -> dict[str, str]:
    """The headings under which a route's run sheet has something, and the class of each."""
    times = [wording.stop_times(instance, stop) for stop in route.stops]
    is_shown = {
        "Unload": True,
        "Aboard": cargo.has_pickups(instance),
        "Arrive": any(each["Arrive"] != each["Start"] for each in times),
        **{name: any(each[name] for each in times) for name in ("Start", "Window", "Latest")},
        "Quality": any(product.decays for product in instance.all_products),
        "Late": any(each["Late"] for each in times),
    }
    return {name: "roomy" if name in _ROOMY else "" for name in is_shown if is_shown[name]}


def _context(result: Findings) -> dict[str, Any]:
    instance, routes = result.instance, result.routes
    return {
        "result": result,
        "instance": instance,
        "routes": routes,
        "colours": route_colours(result),
        "sections": _sections(result),
        "is_day": instance.format > 1,
        "events": partial(itinerary.events, instance),
        "courses": partial(itinerary.courses, instance),
        "info": lambda id: itinerary.with_whole_address(itinerary.info_of(instance, id)),
        "has_pickups": cargo.has_pickups(instance),
        "lists_vehicles": palette.lists_vehicles(instance),
        "products": Tables(instance, routes).by_product(),
        "zones": timeline_bands.zones_driven(instance, routes),
        "large": len(instance.stores) > _MOST_IN_FULL,
        "sheet_columns": _sheet_columns,
        "paper": pagination,
        "qr_code": _qr_code,
        "link": partial(navigation.link, instance),
        "with_phones": navigation.with_phones,
        "store": {store.id: store for store in instance.stores},
        "vehicle": {vehicle.name: vehicle for vehicle in instance.vehicle_types},
        "has_closed": any(store.closed for store in instance.stores),
        "times": charts.time_axis(instance, routes),
        "qualities": quality_charts(instance, routes),
        "progress": charts.progress_chart(result),
        "share": charts.share,
        "customers": partial(customer_rows, instance),
        "saving": Saving.of(result),
        "say": wording,
        "verdicts": verdicts,
        "changes": changes,
        "underway": underway,
        "past": result.pricing and result.pricing.underway,
        "cargo": cargo,
        "bands": timeline_bands,
        "dashes": palette.dashes,
    }
