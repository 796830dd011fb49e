"""The bound on all timetables of a route."""

import math

import pytest

from instances.judging import best_departures, departure_labelling
from instances.judging.retiming import retimed
from tests.day_oracle import cheapest_timetable
from tests.instances.judging.test_cold_departures import bumpy_day


@pytest.mark.parametrize("seed", [0, 18, 28])
def test_a_search_for_departures_that_is_cut_short_proves_nothing(seed, monkeypatch):
    instance, route = bumpy_day(seed, 2, 0.25)
    least = cheapest_timetable(instance, route, 0.25)
    assert retimed(instance, route).bound == pytest.approx(least)
    for module in (best_departures, departure_labelling):
        monkeypatch.setattr(module, "MOST_LEGS", 10)
    assert retimed(instance, route).bound <= least < math.inf
