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
from hybrid.reports.layout import Layout, layout, longest_leg
from hybrid.reports.palette import colour, dashes
from hybrid.reports.wording import money, printable
from instances import Instance, Plan
from instances.problem.plan import Tour, to_tours

_MOST_LABELLED = 60
_INK = "#1f2933"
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
    for number, tour in enumerate(tours):
        _draw_tour(axes, positions.points, tour, number, small)
    _draw_nodes(axes, instance, positions.points, tours, small)
    _add_legend(axes, instance, tours)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_color("#cbd2d9")
    axes.set_xlabel(positions.caption, fontsize=8, color="#52606d")
    axes.set_title(printable(instance.name if title is None else title), parse_math=False)
    return axes


def _draw_tour(axes: Axes, points: np.ndarray, tour: Tour, number: int, small: bool) -> None:
    path = points[[0, *tour.nodes, 0]]
    (x, y), ink, pattern = path.T, colour(number), dashes(tour.kind)
    if small:
        axes.plot(x, y, linewidth=1.6, color=ink, dashes=pattern)
        arrow = {"arrowstyle": "-|>", "color": ink, "linewidth": 0, "mutation_scale": 16}
        middle, step = longest_leg(path)
        at, ahead = tuple(middle), tuple(middle + 0.2 * step)
        axes.annotate("", ahead, at, arrowprops=arrow)
        ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": ink}
        axes.annotate(str(number + 1), at, ha="center", va="center", fontsize=7, bbox=ring)
    else:
        # With many routes, the legs to and from the depot would hide everything else.
        axes.plot(*path[[1, 0, -2]].T, linewidth=0.4, alpha=0.25, color=ink)
        axes.plot(x[1:-1], y[1:-1], linewidth=1.0, color=ink, dashes=pattern)
    axes.scatter(x[1:-1], y[1:-1], s=28 if small else 5, color=ink, zorder=3)


def _draw_nodes(
    axes: Axes, instance: Instance, points: np.ndarray, tours: list[Tour], small: bool
) -> None:
    x, y = points.T
    axes.scatter(x[0], y[0], marker="s", s=70, color=_INK, zorder=4)
    served = {0, *(node for tour in tours for node in tour.nodes)}
    if left_out := sorted(set(range(len(points))) - served):
        axes.scatter(x[left_out], y[left_out], marker="x", s=28, color=_INK, zorder=3)
    for node, point in zip(instance.nodes if small else [instance.depot], points, strict=False):
        label = printable(node.id)
        axes.annotate(
            label, point, (5, 5), textcoords="offset points", fontsize=8, parse_math=False
        )


def _add_legend(axes: Axes, instance: Instance, tours: list[Tour]) -> None:
    used = sorted(Counter(tour.kind for tour in tours).items())
    if not used:
        return
    lines = [Line2D([], [], color=_INK, dashes=dashes(kind)) for kind, _ in used]
    labels = [
        f"{count} \N{MULTIPLICATION SIGN} type {printable(instance.vehicle_types[kind].name)}"
        for kind, count in used
    ]
    for text in axes.legend(lines, labels, fontsize=8, handlelength=3).get_texts():
        text.set_parse_math(False)
