import pytest


@pytest.fixture
def loads(read):
    def load_columns(orders, fleet, **options):
        """Each table's columns are given by heading."""
        stores = f"id,x,y,{','.join(orders)}\ndepot,0,0{',' * len(orders)}\n"
        stores += f"a,1,1,{','.join(map(str, orders.values()))}\n"
        cells = ",".join(map(str, fleet.values()))
        return read(stores, f"name,speed,{','.join(fleet)}\nvan,50,{cells}\n", **options)

    return load_columns


@pytest.mark.parametrize(
    ("orders", "fleet", "main", "others"),
    [
        ({"demand (kg)": 300}, {"capacity (t)": 1.1}, (300, 1100), []),
        ({"weight_lbs": 100}, {"payloadKg": 453.59237}, (100, 1000), []),
        ({"Weight": "250 kg"}, {"capacity": "3.5 t"}, (250, 3500), []),
        ({"Volume (l)": 400}, {"Capacity (m³)": 6}, (400, 6000), []),
        ({"demand (kg)": 300}, {"capacity (quintals)": 9}, (300, 900), []),
        ({"volume (cu ft)": 2}, {"capacity (cubic yards)": 1}, (2, 27), []),
        ({"volume (cu in)": 2}, {"capacity (cu ft)": 1}, (2, 1728), []),
        ({"demand (cwt)": 2}, {"capacity (cwt)": 9}, (2, 9), []),
        ({"demand (lug)": 2}, {"capacity (lugs)": 9}, (2, 9), []),
        ({"demand (lugs)": 2}, {"capacity (max)": 9}, (2, 9), []),
        ({"demand (kg net)": 2}, {"capacity (t)": 1}, (2, 1000), []),
        ({"kg": 90, "Skids": 2}, {"max kg": 800, "Pallets": 6}, (90, 800), [(2, 6)]),
        ({"Pallets": 2}, {"Pallet capacity": 12}, (2, 12), []),
        ({"kg": 90, "m3": 2}, {"max kg": 800, "max m3": 6}, (90, 800), [(2, 6)]),
        (
            {"weight (kg)": 90, "volume (l)": 500},
            {"capacity (m3)": 6, "capacity (kg)": 800},
            (90, 800),
            [(500, 6000)],
        ),
        (
            {"Gewicht": 90, "Paletten": 1, "Kisten": 5},
            {"Nutzlast (kg)": 800, "Palettenstellplätze": 4, "max. Kisten": 60},
            (90, 800),
            [(1, 4), (5, 60)],
        ),
        ({"demand": 3, "crates": 5}, {"capacity": 9, "crates": 20}, (3, 9), [(5, 20)]),
        ({"Load 1": 3, "Load 2": 5}, {"Capacity 1": 9, "Capacity 2": 20}, (3, 9), [(5, 20)]),
        ({"demand": 3, "frozen": 1}, {"capacity": 9, "Frozen capacity": 4}, (3, 9), [(1, 4)]),
    ],
)
def test_loads_are_paired_and_converted(orders, fleet, main, others, loads):
    instance = loads(orders, fleet)
    (store,), (van,) = instance.stores, instance.vehicle_types
    assert (store.demand, van.capacity) == main
    assert [(store.sizes[name], van.limits[name]) for name in van.limits] == others
    assert instance.warnings == ()


@pytest.mark.parametrize(
    ("demand", "capacity", "odd"),
    [
        ("demand (kg)", "capacity (cwt)", "cwt"),
        ("demand (kg)", "capacity [1000 kg]", "1000 kg"),
        ("demand (x100 kg)", "capacity_kg", "x100 kg"),
        ("demand (dozens)", "capacity (pieces)", "dozens"),
    ],
)
def test_a_load_in_a_unit_that_is_not_converted_is_warned_of(demand, capacity, odd, loads):
    (warning,) = loads({demand: 3}, {capacity: 9}).warnings
    assert f"has '{odd}', which is not converted" in warning


@pytest.mark.parametrize("unit", ["min/km", "furlongs per fortnight"])
def test_a_speed_in_a_unit_that_is_not_converted_is_warned_of(unit, read):
    stores = "id,x,y,demand\ndepot,0,0,\na,3,4,9\n"
    (warning,) = read(stores, f"name,capacity,speed ({unit})\nvan,9,20\n").warnings
    assert f"has '{unit}', which is not converted; give the values in km/h" in warning


def test_the_capacity_tells_which_column_is_the_demand(loads):
    instance = loads({"quantity": 3, "weight (kg)": 90}, {"capacity (kg)": 800})
    assert instance.stores[0].demand == 90 and "'quantity' is ignored" in instance.warnings[0]
    chosen = loads({"quantity": 3, "kg": 90}, {"capacity (kg)": 800}, columns="demand=quantity")
    assert chosen.stores[0].demand == 3


def test_a_pickup_takes_the_unit_of_the_demand(loads):
    instance = loads({"demand (kg)": 90, "pickup (t)": 0.2}, {"capacity": 800})
    assert instance.stores[0].pickup == 200


@pytest.mark.parametrize(
    ("orders", "fleet", "words"),
    [
        ({"volume (m3)": 2}, {"capacity (kg)": 800}, "is in weight, but the demand"),
        ({"weight": 90}, {"capacity": 800, "weight": 2100}, "column 'weight' is ignored"),
        ({"demand": 3, "height": 2}, {"capacity": 9, "max height": 3}, "'max height' is ignored"),
    ],
)
def test_what_does_not_pair_is_warned_of(orders, fleet, words, loads):
    instance = loads(orders, fleet)
    assert words in "".join(instance.warnings) and not instance.vehicle_types[0].limits


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Speed (mph)", 31.068559612),
        ("avg_speed_mps", 50 / 3.6),
        ("speed_km_h", 50),
        ("speed_m_per_s", 50 / 3.6),
        ("speed (metres per minute)", 50_000 / 60),
        ("Speed (km/min)", 50 / 60),
        ("speed (knots)", 50 / 1.852),
        ("Vitesse (km/h)", 50),
    ],
)
def test_speeds_and_positions_are_converted(heading, cell, read):
    stores = "id,x (m),y (m),demand\ndepot,0,0,\na,3000,4000,1\n"
    instance = read(stores, f"name,capacity,{heading}\nvan,9,{cell}\n")
    assert (instance.vehicle_types[0].speed, instance.km[0, 1]) == (pytest.approx(50), 5)


@pytest.mark.parametrize(
    ("heading", "options", "km"),
    [
        ("distance (m)", {}, 1.5),
        ("distanceMeters", {"distance_unit": "mi"}, 1.5),
        ("distance", {"distance_unit": "m"}, 1.5),
        ("Miles", {}, 2414.016),
    ],
)
def test_distances_are_converted(heading, options, km, read):
    legs = f"from,to,{heading}\ndepot,a,1500\n"
    assert read("id,demand\ndepot,\na,1\n", km=legs, **options).km[0, 1] == km


def test_units_may_stand_in_a_row_below_the_headings(read):
    stores = "id,x,y,weight,service\n,m,m,[t],min\ndepot,0,0,,\na,3000,4000,0.5,15\n"
    instance = read(stores, "name,capacity (kg),speed\nvan,900,50\n")
    assert (instance.km[0, 1], instance.stores[0].service) == (5, 0.25)
    assert instance.vehicle_types[0].capacity == 0.9


def test_chilled_and_frozen_loads_each_have_their_own_limit(loads):
    fleet = {"capacity": 20, "Refrigerated capacity": 9, "Frozen capacity": 4}
    day = loads({"demand": 8, "Chilled": 5, "Frozen": 3}, fleet)
    assert day.stores[0].sizes == {"chilled": 5, "frozen": 3}
    assert day.vehicle_types[0].limits == {"chilled": 9, "frozen": 4}
    apart = loads({"demand": 8, "Chilled": 5}, {"capacity": 20, "Frozen capacity": 4})
    assert (apart.stores[0].sizes, len(apart.warnings)) == ({}, 2)


def test_a_height_that_is_not_known_leaves_the_others_in_force(read):
    fleet = "name,capacity,speed,Height (m)\nlorry,9,50,3.4E+00\nvan,9,50,n/a\n"
    day = read("id,x,y,demand\ndepot,0,0,\na,1,1,2\n", fleet)
    assert [vehicle.height for vehicle in day.vehicle_types] == [3.4, None]
