from dataclasses import replace

import numpy as np
import pytest

from instances import Depot, Instance, Store, VehicleType, generate
from instances.variants.idle_rules import idle_rules
from instances.variants.settings import override

DAY = generate(12, style="D")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sizes.pallets": 1}, "no vehicle type limits the size 'pallets'"),
        ({"van.limits.frozen": 9}, "no order uses the limit 'frozen'"),
        ({"van.break_hours": 0}, "nothing without break_hours, in type 'van'"),
        ({"van.max_trips": 1}, "reload_time does nothing"),
        ({"van.shift_start": 18}, "outside its depot's hours"),
        ({"break_hours": 30}, "not minutes"),
        ({"break_from": "11:00", "break_by": "13:00"}, "time on the clock"),
        ({"closed": "720-840"}, "closed periods reach 840 h"),
        ({"departure_step": 15}, "not minutes"),
        ({"ages_from": "release", "north.opens": 1}, "depot 'north' opens at 1 h"),
    ],
)
def test_a_rule_that_cannot_be_meant_so_gets_one_warning(changes, words):
    (warning,) = override(DAY, changes).warnings
    assert words in warning


@pytest.mark.parametrize("changes", [{}, {"opens": 1}, {"ages_from": "release", "released": 5}])
def test_a_sound_day_gets_none(changes):
    assert override(DAY, changes).warnings == ()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand_sd": 0}, "nothing comes of service_level and shortage_cost"),
        ({"service_level": 0.5, "shortage_cost": 0}, "demand_sd changes no plan"),
        ({"1.demand_sd": 40}, "above the demand at store '1'"),
        ({"demand": "milk: 9; tins: 9"}, "no store orders or hands in the product 'salad'"),
        ({"van.limits.mlik": 9}, "no order uses the limit 'mlik'"),
        ({"1.pickup": None, "1.pickup_to": "2"}, "so it sends nothing"),
        ({"pickup": 900}, "a typical pickup is 900"),
        ({"zone": "country"}, "no leg lies in the zone 'city'"),
        ({"speeds": "7 1"}, "nothing comes of traffic"),
        ({"city.speeds": "7 60"}, "write 0.6 for 60%"),
        ({"city.speeds": "420 0.6"}, "times of traffic reach 420 h"),
        ({"speeds": "0.29 0.6; 0.4 1"}, "a share of a day"),
        ({"salad.decay_rate": 2}, "decay_rate 2 of 'salad'"),
    ],
)
def test_so_does_an_extension(changes, words):
    (warning,) = override(generate(20, style="F"), changes).warnings
    assert words in warning


def test_a_zone_counts_where_a_leg_names_it_or_leaves_it_to_a_place():
    day = override(generate(20, style="F"), {"1.zone": "city"})
    legs = np.zeros((21, 21))
    assert "zone 'city'" in override(replace(day, leg_zones=legs), {}).warnings[0]
    for zone in (1, np.inf):
        legs[0, 1] = zone
        assert override(replace(day, leg_zones=legs), {}).warnings == ()


@pytest.mark.parametrize(
    ("store", "penalty", "words"),
    [
        ({"demand": 0, "due": 1, "late_penalty": 5}, 0, "there is no demand at store 'a'"),
        ({"demand": 0, "due": 1}, 5, "there is no demand at store 'a'"),
        (
            {"demand": 1, "due": 1, "latest": 1, "late_penalty": 5},
            0,
            "does nothing without a due time",
        ),
        ({"demand": 1, "late_penalty": 5}, 0, "does nothing without a due time"),
        ({"demand": 0, "pickup": 1, "due": 1}, 5, None),
    ],
)
def test_a_late_penalty_that_cannot_act_is_named(store, penalty, words):
    stores, fleet = [Store("a", x=1, y=0, **store)], [VehicleType("v", 1, 1)]
    instance = Instance(stores, fleet, Depot(x=0, y=0), late_penalty=penalty)
    assert [words in warning for warning in idle_rules(instance)] == ([True] if words else [])
