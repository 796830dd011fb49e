"""The columns of the page's run sheets."""

from typing import NamedTuple

from hybrid.reports import cargo, wording
from hybrid.reports.itinerary import store_of
from instances import Instance, Store
from instances.judging.timetable import PricedRoute, Stop


class Sheet(NamedTuple):
    instance: Instance

    def columns(self, route: PricedRoute) -> dict[str, str]:
        """The headings under which this route has something, and the class of each.

        A phone's table leaves out those that are `roomy`, and so all deadlines but the first.
        """
        instance = self.instance

        def is_filled(heading: str) -> bool:
            return any(self.time(heading, store_of(instance, s.id), s) for s in route.stops)

        classes = {
            "Unload": "",
            "Aboard": "roomy" if cargo.has_pickups(instance) else None,
            "Arrive": "roomy" if is_filled("Arrive") else None,
            "Start": "",
            "Ready": "roomy" if is_filled("Ready") else None,
            "Due": "" if is_filled("Due") else None,
            "Latest": ("roomy" if is_filled("Due") else "") if is_filled("Latest") else None,
            "Quality": "roomy" if any(p.decay_rate for p in instance.all_products) else None,
            "Late": "" if is_filled("Late") else None,
        }
        return {heading: name for heading, name in classes.items() if name is not None}

    def time(self, heading: str, store: Store, stop: Stop) -> str:
        """Empty where it says nothing: an arrival without a wait, a window without an end."""
        if heading == "Late":
            return wording.delay(self.instance, stop.late)
        hours = {
            "Arrive": stop.arrival if stop.arrival < stop.start else None,
            "Start": stop.start,
            "Ready": store.ready or None,
            "Due": store.due,
            "Latest": store.latest,
        }[heading]
        return "" if hours is None else wording.moment(self.instance, hours)
