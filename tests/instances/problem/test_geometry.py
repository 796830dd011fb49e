import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from instances import Depot, Plan, Route, Store, generate, load, price, save
from instances.compiled.arrays import to_arrays
from instances.judging.diagnosis import find_obstacles
from instances.problem.geometry import EARTH_RADIUS_KM, km_between

FLAT = generate(1500, style="W")


def haversine(a, b):
    across = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    lat, lon = (math.sin(math.radians(d) / 2) ** 2 for d in (a.lat - b.lat, a.lon - b.lon))
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(lat + across * lon)))


def in_degrees(place):
    return replace(place, x=None, y=None, lat=52 + place.y / 150, lon=5 + place.x / 90)


def test_every_block_of_rows_has_its_own_distances():
    flat = FLAT.nodes[:300]
    straight = [[math.hypot(a.x - b.x, a.y - b.y) for b in flat] for a in flat]
    np.testing.assert_allclose(km_between(flat, 2), straight, rtol=1e-15)
    curved = [*map(in_degrees, flat), Depot(lat=-33.9, lon=151.2), Depot(lat=90, lon=-180)]
    circles = [[2 * haversine(a, b) for b in curved] for a in curved]
    np.testing.assert_allclose(km_between(curved, 2), circles, rtol=1e-13, atol=1e-10)
    assert (km_between(curved, 2, rows=150) == km_between(curved, 2)[:150]).all()


def test_one_place_twice_is_no_distance_and_the_far_side_is_half_way_round():
    here, there = Store("a", 1, lat=10.1, lon=20.3), Store("b", 1, lat=-10.1, lon=-159.7)
    km = km_between([here, here, there], 1)
    assert km[0, 1] == 0 and km[0, 2] == pytest.approx(math.pi * EARTH_RADIUS_KM)


@pytest.mark.quick_every(6)
@pytest.mark.parametrize(
    ("moved", "options"),
    [(replace, {}), (in_degrees, {}), (replace, {"round": "nearest"})],
    ids=["x and y", "degrees", "rounded"],
)
@pytest.mark.parametrize("closes", [14, 9.5])
def test_only_one_matrix_is_ever_held(moved, options, closes, tmp_path):
    depot = replace(moved(FLAT.depot), closes=closes)
    path = save(replace(FLAT, depot=depot, stores=map(moved, FLAT.stores)), tmp_path / "a.json")[0]
    tracemalloc.start()
    try:
        instance = load(path, **options)
        obstacles, arrays = find_obstacles(instance), to_arrays(instance)
        price(instance, Plan((Route("van", ("1", "2")),)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert bool(obstacles) == (closes < 14)
    assert arrays.km.nbytes < peak < 1.4 * arrays.km.nbytes
