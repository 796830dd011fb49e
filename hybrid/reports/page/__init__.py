"""The plan as one HTML file that works offline.

The charts are SVG made here, so the page reads and prints without scripts. The script only
highlights a route, zooms the map and keeps its labels apart.
"""

import math
from functools import partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from hybrid.findings import Findings
from hybrid.reports import cargo, itinerary, wording
from hybrid.reports.cells import Tables
from hybrid.reports.page import charts, lanes
from hybrid.reports.page.quality import quality_charts
from hybrid.reports.palette import colour, dashes

_MOST_IN_FULL = 40
"""With more stores, labels, windows and run sheets show only for the chosen route."""


def write_page(result: Findings, path: Path) -> None:
    path.write_text(render(result), encoding="utf-8")


def render(result: Findings) -> str:
    environment = Environment(
        loader=PackageLoader(__name__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: wording.printable(value) if type(value) is str else value,
    )
    instance = result.instance
    routes = result.routes
    return environment.get_template("page.html").render(
        result=result,
        instance=instance,
        routes=routes,
        is_day=instance.format > 1,
        events=partial(itinerary.events, instance),
        info=partial(itinerary.info_of, instance),
        has_pickups=cargo.has_pickups(instance),
        products=Tables(instance, routes).by_product(),
        zones=lanes.zones_driven(instance, routes),
        large=len(instance.stores) > _MOST_IN_FULL,
        has_due_times=any(math.isfinite(store.due) for store in instance.stores),
        store={store.id: store for store in instance.stores},
        vehicle={vehicle.name: vehicle for vehicle in instance.vehicle_types},
        has_closed=any(store.closed for store in instance.stores),
        chart=charts.RouteMap(instance),
        times=charts.time_axis(instance, routes),
        qualities=quality_charts(instance, routes),
        progress=charts.progress_chart(result),
        say=wording,
        cargo=cargo,
        lanes=lanes,
        colour=colour,
        dashes=dashes,
    )
