from itertools import combinations

import numpy as np
from matplotlib.figure import Figure

from hybrid.reports.maps.point_names import add_names


def test_names_at_one_address_take_its_corners_and_the_rest_are_left_out():
    axes = Figure().add_subplot()
    axes.plot([0, 10], [0, 10])
    add_names(axes, [(f"Bakery {k}", np.array([5.0, 5.0])) for k in range(6)], [])
    axes.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) == 4
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
