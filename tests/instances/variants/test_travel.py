import numpy as np
import pytest

from instances import Depot, Instance, Store, VehicleType
from instances.variants.plausibility import with_warnings

FLEET = [VehicleType("van", 9, 40, cost_per_km=1)]
KM = np.array([[0, 1.5, 0.9], [1.5, 0, 1], [0.9, 1, 0]])
HOURS = KM / 30


def warnings(points=((None, None),) * 3, **matrices):
    (lat, lon), *others = points
    stores = [Store(f"s{k}", 1, lat=p[0], lon=p[1]) for k, p in enumerate(others)]
    return with_warnings(Instance(stores, FLEET, Depot(lat=lat, lon=lon), **matrices)).warnings


@pytest.mark.parametrize(
    ("km", "hours", "options"),
    [
        (KM, HOURS * 60, "--time-unit min"),
        (KM, HOURS * 3600, "--time-unit s"),
        (KM * 1000, HOURS, "--distance-unit m"),
        (KM * 1000, HOURS * 3600, "--distance-unit m --time-unit s"),
    ],
)
def test_the_implied_speed_names_the_option(km, hours, options):
    assert warnings(distances=km, durations=hours)[-1].endswith(f"has {options}")


def test_a_town_in_metres_and_only_that():
    assert "--distance-unit m" in warnings(distances=KM * 1000)[0]
    assert warnings(distances=KM, durations=HOURS) == warnings(distances=KM * 200) == ()


def test_positions_tell_metres_and_miles():
    points = [(52.5, 13.4), (52.51, 13.4), (52.494, 13.4)]
    assert warnings(points, distances=KM) == ()
    assert warnings(points, distances=KM * 1000)[0].endswith("--distance-unit m")
    assert warnings(points, distances=KM / 1.609)[0].endswith("--distance-unit mi")


def test_swapped_degrees(refusal):
    assert "store 's1' look swapped" in warnings([(52.5, 13.4), (52.6, 13.4), (13.3, 52.4)])[0]
    assert "the depot" in warnings([(13.4, 52.5), (52.6, 13.4), (52.4, 13.3)])[0]
    assert "look swapped" in refusal(warnings, [(106.8, -6.2)] * 3)


def test_a_huge_distance_is_told_how_to_close_a_leg(refusal):
    assert "null closes a leg" in refusal(warnings, distances=KM * 2.0**63)
