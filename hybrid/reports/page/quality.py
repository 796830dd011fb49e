"""The page's charts of quality: one for each product that decays."""

from collections.abc import Sequence
from typing import NamedTuple

from hybrid.reports.content import cargo, wording
from hybrid.reports.page.charts import Axis, time_axis
from instances import Instance, Product
from instances.judging.timetable import PricedRoute

_MOST_CHARTS = 6


class Mark(NamedTuple):
    """Goods as they are handed over."""

    along: float
    """The number of the stop, or in a rich problem the time."""
    quality: float
    title: str
    was_picked_up: bool = False


class QualityChart(NamedTuple):
    product: Product
    x: Axis
    y: Axis
    marks: list[list[list[Mark]]]
    """The marks of each trip of each route."""


def quality_charts(instance: Instance, routes: Sequence[PricedRoute]) -> list[QualityChart]:
    """A chart for each product that decays; of many, for those that lose most value."""
    rows = sorted(cargo.by_product(instance, routes), key=lambda row: -row["loss"])
    names = [row["product"] for row in rows if row["amount"]] if rows else [None]
    decaying = [name for name in names if instance.product_named[name].decays][:_MOST_CHARTS]
    return [_chart(instance, routes, p) for p in instance.all_products if p.name in decaying]


def _chart(instance: Instance, routes: Sequence[PricedRoute], product: Product) -> QualityChart:
    """One product's chart, whose axis of quality runs down to just below the minimum."""
    marks = [_marks(instance, route, product) for route in routes]
    lowest = min((mark.quality for trips in marks for trip in trips for mark in trip), default=1.0)
    lowest = min(lowest, product.min_quality or lowest)
    floor = lowest - max(0.1 * (1 - lowest), 0.005)
    longest = max((len(route.stops) for route in routes), default=1)
    along = Axis(0, longest, steps=(1,)) if instance.format == 1 else time_axis(instance, routes)
    quality = Axis(floor, 1, lambda share: f"{wording.quantity(100 * share)}%")
    return QualityChart(product, along, quality, marks)


def _marks(instance: Instance, route: PricedRoute, product: Product) -> list[list[Mark]]:
    if product.name is not None:
        return [
            [_handed(instance, each) for each in trip if each.goods.product == product.name]
            for trip in cargo.handovers(route)
        ]
    return [
        [
            Mark(stop.start if instance.format > 1 else k, quality, wording.about(instance, stop))
            for k, stop in enumerate(trip.stops, start=1)
            if (quality := cargo.quality_at(stop)) is not None
        ]
        for trip in route.trips
    ]


def _handed(instance: Instance, handover: cargo.Handover) -> Mark:
    place, time, goods = handover
    what = f"{wording.quantity(goods.amount)} {goods.product}"
    what += f" from {goods.origin}" if goods.origin else ""
    title = f"{place}: {what} at {wording.moment(instance, time)}, {wording.quality(goods.quality)}"
    return Mark(time, goods.quality, title, goods.origin is not None)
