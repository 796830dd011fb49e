from dataclasses import replace

from instances import Depot, Instance, Store, VehicleType
from instances.judging.departure_advice import departure_advice


def test_a_duty_that_would_pass_in_waiting_names_the_option():
    van = VehicleType("van", 9, 40, max_hours=8)
    day = Instance((Store("a", 1, ready=11, x=10, y=0),), (van,), Depot("dc", x=0, y=0))
    assert "--set departure_step=0" in departure_advice(day)
    assert not departure_advice(replace(day, departure_step=0))
