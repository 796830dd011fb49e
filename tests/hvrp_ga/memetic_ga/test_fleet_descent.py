import numpy as np

from hvrp_ga.memetic_ga.fleet_descent import FleetDescent, on_estimated_fleet
from hvrp_ga.sisr.annealer import Annealer, Schedule
from hvrp_ga.sisr.search_data import search_data_of
from instances import Instance, Store, VehicleType
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import NO_BREAK, Tour


def day(hire_cost):
    """Twelve stops of an hour, next door to one another. A day over 4.5 hours needs a break."""
    rules = {"max_hours": 8, "break_hours": 1, "break_from": 1, "break_by": 4.5, "duty_cost": 10}
    van = VehicleType("van", 100, speed=100, hire_cost=hire_cost, cost_per_km=1, **rules)
    stores = [Store(str(k), 1, service=1) for k in range(12)]
    return to_arrays(Instance(stores, [van], distances=1 - np.eye(13), departure_step=0))


def proposals(arrays, tours):
    descent = FleetDescent(arrays)
    starts = iter(lambda: descent.next_start(tours, 1.0), None)
    return [(int(start.fleet[0]), start.breaks) for start in starts]


SHORT_DAYS = [Tour(0, tuple(range(first, first + 4))) for first in (1, 5, 9)]
LONG_DAYS = [Tour(0, tuple(range(first, first + 6)), break_after=2) for first in (1, 7)]


def test_a_dear_vehicle_is_traded_for_breaks_but_no_day_is_made_too_long():
    assert proposals(day(hire_cost=100), SHORT_DAYS) == [(2, True)]
    assert proposals(day(hire_cost=100), LONG_DAYS) == []


def test_breaks_are_traded_for_a_cheap_vehicle():
    assert proposals(day(hire_cost=1), LONG_DAYS)[0] == (3, False)


def test_an_untried_fleet_is_the_smallest_that_needs_no_more_breaks():
    start = on_estimated_fleet(
        day(hire_cost=100), [Tour(0, (k, k + 1)) for k in range(1, 13, 2)], 1
    )
    assert (start.fleet.tolist(), start.breaks, len(start.tours)) == ([3], False, 3)


def test_a_run_without_breaks_keeps_its_days_short(monkeypatch):
    monkeypatch.setattr("hvrp_ga.sisr.annealer._RAMP_RELEASE", 2.0)
    annealer = Annealer(search_data_of(day(hire_cost=100)), seed=1)
    annealer.greedy(Deadline())
    annealer.calibrate(annealer.scales())
    for breaks, days in ((False, 3), (True, 2)):
        schedule = Schedule(1, 0.1, 2000, Deadline(), fleet=np.array([3]), breaks=breaks)
        found = annealer.improve(SHORT_DAYS, schedule)
        assert [tour.break_after != NO_BREAK for tour in found.tours] == [breaks] * days
