import pytest

from hybrid.reports.content.itinerary import courses, events


def test_a_day_is_told_in_order_with_the_break_after_its_reload(day):
    told = events(day.instance, day.routes[0])
    assert [(event.action, event.trip, event.number) for event in told] == [
        *[("leave", 1, 0), ("deliver", 1, 1), ("deliver", 1, 2), ("reload", 2, 3), ("break", 2, 4)],
        *[("leave", 2, None), ("deliver", 2, 5), ("deliver", 2, 6), ("end", 2, 7)],
    ]
    times = [time for event in told for time in (event.arrival, event.start, event.until)]
    assert times == sorted(times)
    assert told[3].until - told[3].start == pytest.approx(1 / 3)


def test_trips_lead_home_to_another_depot_or_nowhere(day):
    van, (reefer,), (courier,) = (courses(day.instance, route) for route in day.plan.routes)
    assert [trip.nodes for trip in van] == [[0, 1, 2, 0], [0, 3, 4, 0]]
    assert (reefer.nodes, reefer.depot_legs) == ([10, 5, 6, 0], [[10, 5], [6, 0]])
    assert (courier.nodes, courier.depot_legs) == ([0, 7, 8], [[0, 7]])
