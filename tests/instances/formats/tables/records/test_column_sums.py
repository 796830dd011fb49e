import pytest

from instances import InputError
from instances.messages import options_in

ORDERS = "id,x,y,Dry (kg),Chilled (t),A+,Oil (l)\ndepot,0,0,,,,\na,1,0,300,0.4,5,1\nb,1,1,,1.1,,\n"


@pytest.mark.parametrize(
    ("columns", "demands"),
    [
        ("Dry+Chilled", [700, 1100]),
        ("Chilled (t) + Dry (kg)", [0.7, 1.1]),
        ("Dry+A++#E", [705, 1100]),
    ],
)
def test_columns_add_up_in_the_unit_of_the_first(read, columns, demands):
    day = read(ORDERS, columns={"demand": columns, "ignore": ["Oil"]})
    assert [store.demand for store in day.stores] == demands


def test_a_heading_with_a_plus_is_not_a_sum(read):
    orders = "id,x,y,Dry,Cold,Dry+Cold\ndepot,0,0,,,\na,1,0,1,2,9\n"
    assert read(orders, columns="demand=Dry+Cold").stores[0].demand == 9


def test_sizes_and_the_fleets_costs_add_up_too(read):
    orders = "id,x,y,demand,P,Q\ndepot,0,0,,,\na,1,0,1,0.1,0.2\n"
    fleet = "name,capacity,speed,Lease,Cover,limits.m3\nvan,9,50,40,2.5,1\n"
    day = read(orders, fleet, columns="sizes.m3=P+Q,hire_cost=Lease+Cover")
    assert (day.stores[0].sizes, day.vehicle_types[0].hire_cost) == ({"m3": 0.3}, 42.5)
    assert not day.warnings


def test_orders_without_a_demand_are_offered_the_sum_of_their_weights(read):
    with pytest.raises(InputError) as error:
        read(ORDERS)
    assert "--columns 'demand=Dry (kg)+Chilled (t)'" in options_in(error.value.faults[0])


@pytest.mark.parametrize(
    ("columns", "cell", "fault"),
    [
        ("demand=Dry+Chilled", "-0.1", r"row 3, column 'Chilled \(t\)'.* 0 or more"),
        ("demand=Dry+Chilled+A+", "some", r"row 3, column 'Chilled \(t\)'.* a number"),
        ("demand=Dry+Oil", "1", "one is a weight and another a volume"),
        ("demand=Dry+Frozen", "1", "names no column"),
        ("demand=Dry,ready=A++Oil", "1", "cannot be added up to ready"),
    ],
)
def test_what_cannot_be_added_is_refused(read, columns, cell, fault):
    with pytest.raises(InputError, match=fault):
        read(ORDERS.replace("0.4", cell), columns=columns)
