"""Names beside the points of a picture, kept off each other."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from hybrid.reports.content.wording import printable

_SIZE, _GAP, _MARK = 8, 4, 12  # typographic points
_CORNERS = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_BACKING = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.5}


def add_names(axes: Axes, names: Iterable[tuple[str, np.ndarray]], signs: list[np.ndarray]) -> None:
    """Each at the best free corner of its point. One without any is left out."""
    extent = axes.dataLim
    room = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    scale = float(np.min(room / np.maximum(extent.size, 1e-9)))
    frame = Bbox(extent.get_points() * scale).padded(2 * _MARK)
    taken = [Bbox([at * scale, at * scale]).padded(_MARK / 2) for at in signs]
    for name, at in names:
        size = np.array([0.62 * _SIZE * len(text := printable(name)), _SIZE])
        boxes = {corner: _beside(at * scale, size, corner) for corner in _CORNERS}
        free = [corner for corner, box in boxes.items() if not box.count_overlaps(taken)]
        if not free:
            continue
        east, north = max(free, key=lambda corner: frame.count_contains(boxes[corner].corners()))
        taken.append(boxes[east, north])
        label = axes.annotate(
            text, tuple(at), (_GAP * east, _GAP * north), textcoords="offset points", size=_SIZE
        )
        label.set(ha="left" if east > 0 else "right", va="bottom" if north > 0 else "top")
        label.set(parse_math=False, bbox=_BACKING)


def _beside(at: np.ndarray, size: np.ndarray, corner: tuple[int, int]) -> Bbox:
    return Bbox(np.sort([at + _GAP * np.array(corner), at + (_GAP + size) * corner], axis=0))
