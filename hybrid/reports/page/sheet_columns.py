"""The columns of the page's run sheets."""

from typing import NamedTuple

from hybrid.reports.content import cargo, wording
from hybrid.reports.content.itinerary import store_of
from instances import Instance
from instances.judging.timetable import PricedRoute, Stop

_ROOMY = ("Aboard", "Arrive", "Latest", "Quality")


class SheetColumns(NamedTuple):
    instance: Instance

    def columns(self, route: PricedRoute) -> dict[str, str]:
        """The headings under which this route has something, and the class of each."""
        instance = self.instance
        times = [self.times(stop) for stop in route.stops]
        is_shown = {
            "Unload": True,
            "Aboard": cargo.has_pickups(instance),
            "Arrive": any(each["Arrive"] != each["Start"] for each in times),
            **{name: any(each[name] for each in times) for name in ("Start", "Window", "Latest")},
            "Quality": any(product.decays for product in instance.all_products),
            "Late": any(each["Late"] for each in times),
        }
        return {name: "roomy" if name in _ROOMY else "" for name in is_shown if is_shown[name]}

    def times(self, stop: Stop) -> dict[str, str]:
        instance, store = self.instance, store_of(self.instance, stop.id)
        return {
            "Arrive": wording.moment(instance, stop.arrival),
            "Start": wording.moment(instance, stop.start),
            "Window": wording.window(instance, store),
            "Latest": wording.moment(instance, store.latest) if store.due < store.latest else "",
            "Late": wording.late(instance, stop),
        }
