"""What the lines and marks of a picture mean."""

from collections import Counter

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from hybrid.reports.content.cargo import picks_up
from hybrid.reports.content.itinerary import plan_courses
from hybrid.reports.content.wording import printable, trip_label
from hybrid.reports.maps.palette import INK, SOFT, dashes, lists_vehicles
from instances import Instance, Plan

_MOST_VEHICLES_NAMED = 24
_MOST_ON_THE_MAP = 6


def add_legend(
    axes: Axes, instance: Instance, plan: Plan, colours: dict[int, str], has_transfers: bool
) -> None:
    """Add the legend. A long one stands beside the map, where it hides nothing."""
    entries = _vehicles(instance, plan, colours) | _signs(instance, plan, has_transfers)
    if not entries:
        return
    legend = axes.legend(list(entries.values()), list(entries), fontsize=8, handlelength=3)
    if len(entries) > _MOST_ON_THE_MAP:
        legend.set(loc="upper left", bbox_to_anchor=(1, 1), frame_on=False)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _vehicles(instance: Instance, plan: Plan, colours: dict[int, str]) -> dict[str, Line2D]:
    if lists_vehicles(instance):
        return {
            f"{number}: {printable(route.vehicle_type)}": Line2D([], [], color=colours[number])
            for number, route in zip(plan.numbers, plan.routes, strict=True)
            if len(plan.routes) <= _MOST_VEHICLES_NAMED
        }
    used = Counter(route.vehicle_type for route in plan.routes)
    return {
        f"{used[name]} \N{MULTIPLICATION SIGN} type {printable(name)}": Line2D(
            [], [], color=INK, dashes=dashes(instance, name)
        )
        for name in instance.kind_of
        if used[name]
    }


def _signs(instance: Instance, plan: Plan, has_transfers: bool) -> dict[str, Line2D]:
    """The marks of a rich problem's plan."""
    if instance.format == 1:
        return {}
    days = plan_courses(instance, plan)
    served = [instance.stores[n - 1] for trips in days.values() for t in trips for n in t.stores]
    signs = {"depot": _mark("s")}
    if several := [number for number, trips in days.items() if trips[1:]]:
        signs[f"{trip_label(several[0], 2, 2)}: route {several[0]}, trip 2"] = _mark("")
    if any(trips[-1].target is None for trips in days.values()):
        signs["the route ends here"] = _mark("o", 10, "none")
    if any(map(picks_up, served)):
        signs["pickup"] = _mark("^", 8)
    if has_transfers and any(store.pickup_to for store in served):
        signs["transfer"] = Line2D([], [], color=SOFT, linewidth=0.7, marker="4", ms=8)
    if len(served) < len(instance.stores):
        signs["not served"] = _mark("x")
    return signs


def _mark(marker: str, size: float = 6, face: str = INK) -> Line2D:
    return Line2D([], [], color=INK, linestyle="", marker=marker, ms=size, mfc=face)
