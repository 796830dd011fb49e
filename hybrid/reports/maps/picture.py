"""The route map in Matplotlib."""

import textwrap
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hybrid.findings import Findings
from hybrid.reports.content.cargo import picks_up, too_late
from hybrid.reports.content.itinerary import Course, plan_courses, transfers
from hybrid.reports.content.verdicts import attention, status
from hybrid.reports.content.wording import money, printable, trip_label
from hybrid.reports.maps.colouring import colours_by_number
from hybrid.reports.maps.layout import MapLayout, layout
from hybrid.reports.maps.legend import add_legend
from hybrid.reports.maps.palette import INK, SOFT, dashes
from hybrid.reports.maps.point_names import add_names
from hybrid.reports.maps.signposts import Signposts
from hybrid.reports.maps.tracks import Tracks, caption, on_map, streets_on_map
from instances import Instance, Plan, Route
from instances.judging.pricing import as_driven

_MOST_LABELLED = 60
_ALARM = "#b42318"
_REMARK_CHARACTERS, _REMARK_INCHES, _MOST_REMARK_LINES = 125, 0.14, 200
_INCHES, _LEAST_INCHES = (8, 7), 4.5
_STREETS = {"minor": ("#e2e6ea", 0.4), "main": ("#d0d6dc", 0.9), "motorway": ("#c3cad2", 1.6)}
"""The colour and the width of each class."""


def write_picture(result: Findings, path: Path) -> None:
    """Save the map without pyplot, which would want a screen. An SVG keeps its text as text."""
    figure = Figure(_INCHES, layout="constrained")
    axes = plot(result, figure.add_subplot())
    if result.instance.roads and axes.dataLim.width:
        # Streets end near the stores, and would leave blank bands above and below a wide map.
        height = 1 + _INCHES[0] * axes.dataLim.height / axes.dataLim.width
        figure.set_figheight(np.clip(height, _LEAST_INCHES, _INCHES[1]))
    figure.set_figheight(figure.get_figheight() + _REMARK_INCHES * len(_remarks(result)))
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        if path.suffix.lower() == ".svg":  # the viewer's fonts draw it, not ours
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(path, dpi=150)


def plot(result: Findings, axes: Axes | None = None) -> Axes:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.figure(figsize=_INCHES, layout="constrained").add_subplot()
    cost = "no plan" if result.cost is None else f"cost {money(result.cost)}"
    title = f"{result.instance.name}: {cost} ({status(result)})"
    instance, positions = result.instance, layout(result.instance)
    plan = as_driven(instance, result.pricing) if result.pricing else Plan()
    draw_routes(axes, instance, plan, title=title, positions=positions)
    if late := [instance.node_of[id] for id in too_late(instance, result.routes)]:
        x, y = on_map(instance, (), positions).points[late].T
        axes.scatter(x, y, marker="D", s=110, facecolor="none", edgecolor=_ALARM, zorder=4)
    if lines := _remarks(result):
        text = axes.annotate("\n".join(lines), (0, 0), (0, -20), "axes fraction", "offset points")
        text.set(va="top", fontsize=8, color=_ALARM, parse_math=False)
    return axes


def _remarks(result: Findings) -> list[str]:
    """The lines below the map."""
    remarks = attention(result)
    if late := too_late(result.instance, result.routes):
        remarks.insert(0, f"\N{WHITE DIAMOND} After the latest time: {', '.join(late)}")
    lines = [
        line for each in remarks for line in textwrap.wrap(printable(each), _REMARK_CHARACTERS)
    ]
    more = len(lines) - _MOST_REMARK_LINES
    return lines if more <= 0 else [*lines[:_MOST_REMARK_LINES], f"and {more} more lines"]


def draw_routes(
    axes: Axes,
    instance: Instance,
    plan: Plan,
    *,
    title: str | None = None,
    positions: MapLayout | None = None,
) -> Axes:
    """Draw a plan. Pass the same `positions` to several drawings that are to be compared."""
    positions = positions or layout(instance)
    tracks = on_map(instance, plan.routes, positions)
    canvas = _Canvas(axes, instance, tracks, len(instance.stores) <= _MOST_LABELLED)
    colours = colours_by_number(instance, plan)
    signposts = Signposts(tracks, among_stores=not canvas.small)
    canvas.draw_streets()
    days = plan_courses(instance, plan)
    for number, route in zip(plan.numbers, plan.routes, strict=True):
        trips, ink = days[number], colours[number]
        for position, trip in enumerate(trips, start=1):
            canvas.draw_trip(trip, ink, dashes(instance, route.vehicle_type))
            canvas.draw_sign(*signposts.place(trip), ink, trip_label(number, position, len(trips)))
        canvas.draw_transfers(route)
    canvas.draw_nodes(plan, signposts.placed)
    add_legend(axes, instance, plan, colours, has_transfers=canvas.small)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_color("#cbd2d9")
    axes.set_xlabel(caption(instance, positions, tracks), fontsize=8, color=SOFT)
    axes.set_title(printable(instance.name if title is None else title), parse_math=False)
    return axes


class _Canvas(NamedTuple):
    axes: Axes
    instance: Instance
    tracks: Tracks
    small: bool
    """Whether there is room to name every store."""

    def draw_streets(self) -> None:
        """One broken line for each class, as an SVG would spend an element on every street."""
        gap = np.full((1, 2), np.nan)
        for kind, lines in streets_on_map(self.instance).items():
            ink, width = _STREETS[kind]
            joined = np.vstack([part for line in lines for part in (line, gap)])
            streets = LineCollection([joined], colors=ink, linewidths=width, zorder=0)
            self.axes.add_collection(streets, autolim=False)

    def draw_trip(self, trip: Course, ink: str, pattern: tuple[float, ...]) -> None:
        axes, instance, tracks, small = self
        if small:
            axes.plot(*tracks.line(trip.nodes).T, linewidth=1.6, color=ink, dashes=pattern)
        else:
            # With many routes, the legs to and from the depot would hide everything else.
            for legs in trip.depot_legs:
                axes.plot(*tracks.line(legs).T, linewidth=0.6, alpha=0.35, color=ink)
            axes.plot(*tracks.line(trip.stores).T, linewidth=1.2, color=ink, dashes=pattern)
        x, y = tracks.points[trip.stores].T
        axes.scatter(x, y, s=28 if small else 8, color=ink, zorder=3)
        if trip.target is None:
            axes.scatter(x[-1], y[-1], s=130 if small else 40, facecolor="none", edgecolor=ink)
        if senders := [node for node in trip.stores if picks_up(instance.stores[node - 1])]:
            x, y = tracks.points[senders].T
            axes.scatter(x, y, marker="^", s=110 if small else 20, color=ink, zorder=3)

    def draw_sign(self, at: np.ndarray, direction: np.ndarray, ink: str, label: str) -> None:
        """A ring with the label, and the tip of an arrow that shows from behind it."""
        size = 7 if self.small else 6
        reach = (size + 4 + 1.5 * len(label)) * direction
        tip = {"arrowstyle": "<|-", "color": ink, "linewidth": 0, "mutation_scale": 2.4 * size}
        tip |= {"shrinkA": 0, "shrinkB": 0, "patchA": None}
        self.axes.annotate("", tuple(at), tuple(reach), textcoords="offset points", arrowprops=tip)
        ring = {"boxstyle": "circle,pad=0.25", "facecolor": "white", "edgecolor": ink}
        self.axes.annotate(
            label, tuple(at), ha="center", va="center", fontsize=size, bbox=ring, zorder=5
        )

    def draw_transfers(self, route: Route) -> None:
        arc = {"arrowstyle": "->", "connectionstyle": "arc3,rad=0.3", "shrinkA": 6, "shrinkB": 6}
        arc |= {"color": SOFT, "linewidth": 0.7}
        for ends in transfers(self.instance, route) if self.small else ():
            origin, target = self.tracks.points[list(ends)]
            self.axes.annotate("", tuple(target), tuple(origin), arrowprops=arc)

    def draw_nodes(self, plan: Plan, signs: list[np.ndarray]) -> None:
        axes, instance, tracks, small = self
        (x, y), depots = tracks.points.T, list(instance.depot_nodes.values())
        axes.scatter(x[depots], y[depots], marker="s", s=70, color=INK, zorder=4)
        served = {id for route in plan.routes for id in route.stops}
        if left_out := [node for id, node in instance.node_of.items() if id not in served]:
            axes.scatter(x[left_out], y[left_out], marker="x", s=28, color=INK, zorder=3)
        named = [*depots, *(instance.node_of.values() if small else ())]
        add_names(axes, [(instance.nodes[k].id, tracks.points[k]) for k in named], signs)
