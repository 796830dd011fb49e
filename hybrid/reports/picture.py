"""The route map in Matplotlib."""

import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hybrid.findings import Findings
from hybrid.reports.cargo import picks_up
from hybrid.reports.itinerary import Course, courses, transfers
from hybrid.reports.layout import Layout, Signposts, layout
from hybrid.reports.palette import colour, dashes
from hybrid.reports.wording import money, printable, trip_label
from instances import Instance, Plan
from instances.problem.plan import Tour, to_route, to_tours

_MOST_LABELLED = 60
_INK, _SOFT = "#1f2933", "#52606d"
_INCHES = (8, 7)


def write_picture(result: Findings, path: Path) -> None:
    """Save the map without pyplot, which would want a screen. An SVG keeps its text as text."""
    figure = Figure(_INCHES, layout="constrained")
    plot(result, figure.add_subplot())
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        if path.suffix.lower() == ".svg":  # the viewer's fonts draw it, not ours
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(path, dpi=150)


def plot(result: Findings, axes: Axes | None = None) -> Axes:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.figure(figsize=_INCHES, layout="constrained").add_subplot()
    cost = "no plan" if result.cost is None else f"cost {money(result.cost)}"
    title = f"{result.instance.name}: {cost} ({result.status})"
    return draw_routes(axes, result.instance, result.plan or Plan(), title=title)


def draw_routes(
    axes: Axes,
    instance: Instance,
    plan: Plan,
    *,
    title: str | None = None,
    positions: Layout | None = None,
) -> Axes:
    """Draw a plan. Pass the same `positions` to several drawings that are to be compared."""
    positions = positions or layout(instance)
    tours = to_tours(instance, plan)
    small = len(instance.stores) <= _MOST_LABELLED
    days = [courses(instance, to_route(instance, tour)) for tour in tours]
    signposts = Signposts(instance, positions.points)
    for number, (tour, trips) in enumerate(zip(tours, days, strict=True)):
        for position, trip in enumerate(trips, start=1):
            _draw_trip(axes, positions.points, trip, colour(number), dashes(tour.kind), small)
            if small:
                label = trip_label(number + 1, position, len(trips))
                _draw_sign(axes, *signposts.place(trip.nodes), colour(number), label)
        _draw_pickups(axes, instance, positions.points, tour, colour(number), small)
    _draw_nodes(axes, instance, positions.points, tours, small)
    _add_legend(axes, instance, tours, _signs(instance, days, small))
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_color("#cbd2d9")
    axes.set_xlabel(positions.caption, fontsize=8, color=_SOFT)
    axes.set_title(printable(instance.name if title is None else title), parse_math=False)
    return axes


def _draw_trip(
    axes: Axes, points: np.ndarray, trip: Course, ink: str, pattern: tuple[float, ...], small: bool
) -> None:
    x, y = points[trip.stores].T
    if small:
        axes.plot(*points[trip.nodes].T, linewidth=1.6, color=ink, dashes=pattern)
    else:
        # With many routes, the legs to and from the depot would hide everything else.
        for legs in trip.depot_legs:
            axes.plot(*points[legs].T, linewidth=0.4, alpha=0.25, color=ink)
        axes.plot(x, y, linewidth=1.0, color=ink, dashes=pattern)
    axes.scatter(x, y, s=28 if small else 5, color=ink, zorder=3)
    if trip.target is None:
        axes.scatter(x[-1], y[-1], s=130 if small else 40, facecolor="none", edgecolor=ink)


def _draw_sign(axes: Axes, at: np.ndarray, leg: np.ndarray, ink: str, label: str) -> None:
    arrow = {"arrowstyle": "-|>", "color": ink, "linewidth": 0, "mutation_scale": 16}
    axes.annotate("", tuple(at + 0.2 * leg), tuple(at), arrowprops=arrow)
    ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": ink}
    axes.annotate(label, tuple(at), ha="center", va="center", fontsize=7, bbox=ring)


def _draw_pickups(
    axes: Axes, instance: Instance, points: np.ndarray, tour: Tour, ink: str, small: bool
) -> None:
    if senders := [node for node in tour.stores if picks_up(instance.stores[node - 1])]:
        x, y = points[senders].T
        axes.scatter(x, y, marker="^", s=110 if small else 20, color=ink, zorder=3)
    arc = {"arrowstyle": "->", "connectionstyle": "arc3,rad=0.3", "shrinkA": 6, "shrinkB": 6}
    for origin, target in transfers(instance, to_route(instance, tour)) if small else ():
        style = {**arc, "color": _SOFT, "linewidth": 0.7}
        axes.annotate("", tuple(points[target]), tuple(points[origin]), arrowprops=style)


def _draw_nodes(
    axes: Axes, instance: Instance, points: np.ndarray, tours: list[Tour], small: bool
) -> None:
    (x, y), depots = points.T, list(instance.depot_nodes.values())
    axes.scatter(x[depots], y[depots], marker="s", s=70, color=_INK, zorder=4)
    served = {*depots, *(node for tour in tours for node in tour.nodes)}
    if left_out := sorted(set(range(len(points))) - served):
        axes.scatter(x[left_out], y[left_out], marker="x", s=28, color=_INK, zorder=3)
    for node in range(len(points)) if small else depots:
        label, point = printable(instance.nodes[node].id), tuple(points[node])
        axes.annotate(
            label, point, (5, 5), textcoords="offset points", fontsize=8, parse_math=False
        )


def _signs(instance: Instance, days: list[list[Course]], small: bool) -> dict[str, Line2D]:
    """What the marks of a format-2 plan mean."""

    def mark(marker: str, size: float = 6, face: str = _INK) -> Line2D:
        return Line2D([], [], color=_INK, linestyle="", marker=marker, ms=size, mfc=face)

    if instance.format == 1:
        return {}
    signs = {"depot": mark("s")}
    if small and (several := [k for k, trips in enumerate(days, start=1) if trips[1:]]):
        signs[f"{trip_label(several[0], 2, 2)}: route {several[0]}, trip 2"] = mark("")
    if any(trips[-1].target is None for trips in days):
        signs["the route ends here"] = mark("o", 10, "none")
    served = [instance.stores[node - 1] for trips in days for t in trips for node in t.stores]
    if any(map(picks_up, served)):
        signs["pickup"] = mark("^", 8)
    if small and any(store.pickup_to for store in served):
        signs["transfer"] = Line2D([], [], color=_SOFT, linewidth=0.7, marker="4", ms=8)
    if len(served) < len(instance.stores):
        signs["not served"] = mark("x")
    return signs


def _add_legend(
    axes: Axes, instance: Instance, tours: list[Tour], signs: dict[str, Line2D]
) -> None:
    used = sorted(Counter(tour.kind for tour in tours).items())
    if not used and not signs:
        return
    lines = [Line2D([], [], color=_INK, dashes=dashes(kind)) for kind, _ in used]
    labels = [
        f"{count} \N{MULTIPLICATION SIGN} type {printable(instance.vehicle_types[kind].name)}"
        for kind, count in used
    ]
    legend = axes.legend([*lines, *signs.values()], [*labels, *signs], fontsize=8, handlelength=3)
    for text in legend.get_texts():
        text.set_parse_math(False)
