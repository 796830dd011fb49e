"""A plan as tables of text, for the terminal and for notebooks. A row maps headings to cells."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from hybrid.reports.content import cargo, underway, wording
from hybrid.reports.content.itinerary import Event, events, info_of, vehicle_of
from instances import Instance
from instances.judging.timetable import CargoStop, Goods, PricedRoute, Stop, Trip
from instances.problem.past import Underway

Cells = dict[str, str]

_WITH_LOADS = "Stops [load after each]"
DAY_TEXTS = ("Type", "Load", "Stop", "Stops", _WITH_LOADS)
"""The columns that hold words, in the table of a rich problem."""
_MOST_PRODUCTS_APART = 3
"""With more that decay, one column has the lowest quality of any."""


class MultiLine(str):
    """A cell whose line breaks are ours. Those in users' text are spelt out."""

    def __new__(cls, lines: Iterable[str]) -> "MultiLine":
        return super().__new__(cls, "\n".join(map(wording.printable, lines)))


@dataclass(frozen=True)
class Tables:
    instance: Instance
    routes: Sequence[PricedRoute]
    is_narrow: bool = False
    """Whether to save width: loads are stacked, and the products share a column."""
    past: Underway | None = None
    """If the day is under way, each store is shown with how far its order has come."""

    def by_stop(self) -> list[Cells]:
        """A row for each stop. A rich problem has rows for the depots and the break too."""
        is_day = self.instance.format > 1
        waits = is_day or any(s.start > s.arrival for route in self.routes for s in route.stops)
        rows = []
        for route in self.routes:
            first, *others = (self._event(route, event, waits) for event in self._listed(route))
            rows += [first | self._route(route), *others]
        return rows

    def info_by_stop(self) -> list[str]:
        """For each row of `by_stop`, the store's notes in one line."""
        listed = (event for route in self.routes for event in self._listed(route))
        notes = (info_of(self.instance, e.place).values() if e.stop else () for e in listed)
        return ["; ".join(", ".join(text.splitlines()) for text in texts) for texts in notes]

    def by_route(self) -> list[Cells]:
        """A row for each route of the paper's problem, whose last stop has the lowest quality."""
        return [
            {
                **self._route(route),
                "Last at": wording.moment(self.instance, route.stops[-1].arrival),
                "Quality": wording.quality(route.stops[-1].quality),
                "Late": wording.late(self.instance, *route.stops),
                "Stores": ", ".join(stop.id for stop in route.stops),
            }
            for route in self.routes
        ]

    def by_trip(self) -> list[Cells]:
        """A row for each trip of a rich problem."""
        instance, rows = self.instance, []
        stops = _WITH_LOADS if cargo.has_pickups(instance) else "Stops"
        for route in self.routes:
            day = events(instance, route)
            rows += [
                {
                    "Route": str(route.number) if position == 1 else "",
                    "Type": route.vehicle_type if position == 1 else "",
                    "Load": self._load(route, trip),
                    "Leaves": wording.moment(instance, trip.departs),
                    "Ends": wording.moment(instance, trip.back),
                    **self._qualities(trip.stops, trip.returned),
                    "Late": wording.late(instance, *trip.stops),
                    stops: ", ".join(self._calls(e for e in day if e.trip == position)),
                }
                for position, trip in enumerate(route.trips, start=1)
            ]
        return rows

    def by_product(self) -> list[Cells]:
        """A row for each product; none unless the products have names."""
        return [
            {
                "Product": row["product"],
                "Amount": wording.quantity(row["amount"]),
                "Mean quality": wording.quality(row["mean_quality"]),
                "Lowest": wording.quality(row["lowest_quality"]),
                "Minimum": wording.quality(row["min_quality"] or None),
                "Loss": wording.money(row["loss"]),
            }
            for row in cargo.by_product(self.instance, self.routes)
        ]

    def _listed(self, route: PricedRoute) -> list[Event]:
        return [e for e in events(self.instance, route) if e.stop or self.instance.format > 1]

    def _route(self, route: PricedRoute) -> Cells:
        load = self._load(route, route.trips[0])
        return {"Route": str(route.number), "Type": route.vehicle_type, "Load": load}

    def _event(self, route: PricedRoute, event: Event, waits: bool) -> Cells:
        instance, stop, stays = self.instance, event.stop, event.action in ("leave", "break")
        start = wording.moment(instance, event.start) if stop or stays else ""
        load = self._load(route, route.trips[event.trip - 1]) if event.action == "leave" else ""
        if isinstance(stop, CargoStop) and cargo.has_pickups(instance):
            load = wording.loads(vehicle_of(instance, route), stop.aboard)[0]
        doing = [wording.happening(instance, event), *wording.errands(instance, route, event)]
        if self.past and stop and (state := underway.state(self.past, stop.id)):
            doing[0] += f" ({state})"
        returns = cargo.returns(route, event)
        return {
            **{"Route": "", "Type": "", "Load": load},
            "Stop" if instance.format > 1 else "Store": ", ".join(doing),
            "Arrival": "" if stays else wording.moment(instance, event.arrival),
            **({"Start": start} if waits else {}),
            **self._qualities([stop] if stop else [], returns[1] if returns else ()),
            "Late": wording.late(instance, stop) if stop else "",
        }

    def _calls(self, trip: Iterable[Event]) -> Iterator[str]:
        for event in trip:
            if event.action == "break":
                yield f"break at {wording.moment(self.instance, event.start)}"
            elif isinstance(event.stop, CargoStop) and cargo.has_pickups(self.instance):
                yield f"{event.place}[{wording.quantity(event.stop.aboard.total)}]"
            elif event.number is not None:
                yield wording.happening(self.instance, event)

    def _load(self, route: PricedRoute, trip: Trip) -> str:
        parts = wording.setting_out(self.instance, route, trip)
        is_stacked = self.is_narrow or len(parts) > 2
        return MultiLine(parts) if is_stacked else ", ".join(parts)

    def _qualities(self, stops: Sequence[Stop], returned: Iterable[Goods]) -> Cells:
        """The lowest that is handed over at these stops and at the depot."""
        lowest = cargo.lowest_qualities([*(g for s in stops for g in cargo.goods_of(s)), *returned])
        decaying = [product.name or "" for product in self.instance.products if product.decays]
        if 0 < len(decaying) <= _MOST_PRODUCTS_APART and not self.is_narrow:
            return {
                MultiLine(["Quality", name]): wording.quality(lowest.get(name)) for name in decaying
            }
        known = [share for share in map(cargo.quality_at, stops) if share is not None]
        return {"Quality": wording.quality(min([*known, *lowest.values()], default=None))}
