import pytest

from hybrid.reports.page.charts import Axis
from hybrid.reports.page.timeline_bands import periods, stretches, zones_driven
from instances import Plan, Route, price


def test_periods_have_the_speed_of_the_slowest_zone(cargo):
    country, city = cargo.instance.traffic
    assert periods([country, city], Axis(6, 12)) == [(7, 7.5, 0.85), (7.5, 9, 0.5), (9, 10, 0.75)]
    assert periods([city], Axis(9.5, 12)) == [(9.5, 10, 0.75), (10, 12, 1.1)]


def test_only_zones_that_are_driven_in_count(cargo):
    rural = price(cargo.instance, Plan((Route("van", ("bakery",)),))).routes
    assert [zone.name for zone in zones_driven(cargo.instance, rural)] == ["country"]


def test_the_load_changes_at_each_store_and_is_gone_at_the_depot(cargo):
    van = cargo.routes[0]
    found = list(stretches(cargo.instance, van))
    assert [(each.total, each.picked_up) for each in found] == [
        *[(34, 0), (26, 6), (6, 6), (30, 30)],
        *[(23, 0), (27, 9), (15, 9), (0, 0)],
    ]
    assert (found[3].end, found[4].start) == pytest.approx((van.trips[0].back, 9.5))
