from dataclasses import replace

import numpy as np
import pytest

from hybrid.reports.maps.layout import layout
from instances import Depot, Instance, Store, VehicleType
from instances.problem.geometry import straight_line
from tests.oracle import random_instance

FLEET = (VehicleType("van", 1, 1),)


def from_distances(km):
    return Instance(tuple(Store(str(k), 0) for k in range(1, len(km))), FLEET, distances=km)


@pytest.mark.parametrize("nodes", [1, 2, 3, 30, 400])
def test_distances_in_a_plane_are_recovered(nodes):
    km = straight_line(np.random.default_rng(nodes).uniform(0, 100, (nodes, 2)))
    positions = layout(from_distances(km))
    assert np.allclose(straight_line(positions.points), km, atol=1e-4)
    assert "from the distances" in positions.caption


def test_closed_zero_and_asymmetric_legs_still_give_points():
    for seed in range(40):
        instance = from_distances(random_instance(seed).km)
        points = layout(instance).points
        assert points.shape == (len(instance.nodes), 2)
        assert np.isfinite(points).all()


def test_coordinates_win_over_distances(thousand):
    positions = layout(replace(thousand.instance, distances=np.zeros((1001, 1001))))
    assert positions.from_coordinates
    assert positions.points[1].tolist() == [-20, -12]


def test_degrees_become_kilometres_also_across_the_date_line():
    store = Store("east", 0, lat=60, lon=-179.5)
    points = layout(Instance((store,), FLEET, Depot(lat=60, lon=179.5))).points
    assert points[1] == pytest.approx([55.6, 0], abs=0.1)
