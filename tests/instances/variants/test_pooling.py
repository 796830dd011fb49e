from instances import Depot, Instance, Store, VehicleType
from instances.variants.pooling import pool_of, pooled


def day(fleet, allowed=None):
    return Instance((Store("a", 1, x=1, y=1, allowed_types=allowed),), fleet, Depot(x=0, y=0))


def test_types_that_are_alike_add_up():
    vans = [VehicleType(name, 9, 50, count=count) for name, count in [("p", 1), ("q", 0), ("r", 2)]]
    trucks = [VehicleType("s", 20, 50, count=1), VehicleType("t", 20, 50)]
    fleet = pooled(day([*vans, *trucks])).vehicle_types
    assert [(vehicle.name, vehicle.count) for vehicle in fleet] == [("p", 3), ("s", None)]


def test_types_that_a_store_tells_apart_stay_apart():
    instance = day([VehicleType(name, 9, 50, count=1) for name in "pqr"], allowed=("q", "r"))
    assert pool_of(instance) == {"p": "p", "q": "q", "r": "q"}
    assert pooled(instance).stores[0].allowed_types == ("q",)


def test_an_instance_without_such_types_is_left_alone():
    instance = day([VehicleType("p", 9, 50), VehicleType("q", 9, 50, cost_per_km=1)])
    assert pooled(instance) is instance
