"""Format 3 on its way through tables, and the older files whose headings look like it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from instances import Depot, Instance, Product, Profile, Store, VehicleType, load, save
from instances.cases.example import example
from instances.cases.template import save_template

LEGS = np.array([[0, 4, 5.5, 7], [4, 0, np.inf, 2], [6, 3, 0, 1.25], [7, 2, 1, 0]])
VAN = VehicleType("van", 9, 50, cost_per_km=1)
REEFER = VehicleType(
    *("reefer", 20, 40, 150),
    **{"features": ("chilled", "tail lift"), "profile": "lorry / 7.5 t", "door_cost": 0.3},
    **{"cost_per_load_km": 0.002, "cost_per_service_hour": 6, "max_driving": 4.5},
    **{"co2_per_km": 0.61, "co2_per_load_km": 1e-5, "co2_per_hour": 2.5, "break_hours": 0.75},
    **{"overtime_after": 8, "overtime_cost": 12, "height": 3.4, "width": 2.5, "length": 8},
    **{"weight": 1200, "info": {"driver": "Ann", "plate": "AC-1"}},
)
SOLE = Instance(
    stores=(
        Store("mill", 6, due=9, x=3, y=4, position="first", late_cost=30),
        Store("matrix", 5, x=8, y=1, needs=("tail lift", "a;b"), position="last"),
        Store("profile", 1.5, x=-2, y=7),
    ),
    vehicle_types=(VAN, REEFER, replace(VAN, name="bike", profile="2", weight=0.2)),
    depot=Depot("dc", 5, 17, 0, 0),
    product=Product(4, loss="share", quality_curve=((2, 1), (10.5, 0.625)), needs=("chilled",)),
    profiles=(Profile("lorry / 7.5 t", LEGS, LEGS / 32), Profile("2", LEGS.T)),
    carbon_price=0.08,
    margin=0.25,
    clock_times=True,
)
SEVERAL = replace(
    SOLE,
    stores=tuple(replace(s, demand={"milk": 1, "roots": s.demand}) for s in SOLE.stores),
    product=Product(),
    products=(replace(SOLE.product, name="milk"), Product(1, 0.01, name="roots")),
)
ORDERS = "id,demand,x,y{1}\ndepot,,0,0{0}\na,1,3,4{2}\nb,2,3,0{3}\n"
FLEET = "name,capacity,speed,cost_per_km{}\nvan,9,50,1{}\n"


@pytest.fixture
def read(write):
    """Load the two stores and the van, each with further cells, beside further tables."""

    def with_cells(orders=("", "", ""), fleet=("", ""), columns=None, **tables):
        for role, text in {"vehicles": FLEET.format(*map(after, fleet)), **tables}.items():
            write(f"day-{role}.csv", text)
        text = ORDERS.format("," * after(orders[0]).count(","), *map(after, orders))
        return load(write("day.csv", text), columns=columns)

    def after(cells):
        return f",{cells}" if cells else ""

    return with_cells


def remarks(instance):
    return [(v.height, v.width, v.length, v.weight, v.info) for v in instance.vehicle_types]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("instance", [SOLE, SEVERAL], ids=["sole", "several"])
def test_every_field_comes_back(instance, suffix, tmp_path):
    back = load(save(instance, tmp_path / f"a{suffix}")[0])
    assert (back, remarks(back)) == (instance, remarks(instance))


@pytest.mark.parametrize("instance", [SOLE, SEVERAL], ids=["sole", "several"])
def test_saved_tables_are_read_as_frames(instance, tmp_path):
    stores = (replace(store, id=store.id.upper()) for store in instance.stores)
    instance = replace(instance, stores=tuple(stores))  # pandas renames a repeated heading
    (book,) = save(instance, tmp_path / "a.xlsx")
    tables = pd.read_excel(book, sheet_name=None, index_col=0, engine="openpyxl")
    settings = tables.pop("settings")["value"].drop(["format", "depot"]).dropna().to_dict()
    del tables["distances"]
    assert Instance.from_frames(**tables, settings=settings, depot="dc") == instance


def test_columns_as_people_head_them(read):
    instance = read(
        ("Position,Needs,Late cost", "First,Tail lift,20", "any,,"),
        (
            "Features,Height (m),Weight (kg),CO2 per km (g),Max driving (min),info.driver",
            "tail lift; chilled,3.4,7500,250,270,Ann",
        ),
    )
    van, (a, b) = instance.vehicle_types[0], instance.stores
    assert (a.position, a.needs, a.late_cost, b.position) == ("first", ("Tail lift",), 20, None)
    assert (van.features, van.co2_per_km, van.max_driving) == (("tail lift", "chilled"), 0.25, 4.5)
    assert remarks(instance) == [(3.4, None, None, 7.5, {"driver": "Ann"})]


@pytest.mark.parametrize(
    ("orders", "fleet", "warning"),
    [
        (("position", "1", "2"), ("", ""), None),
        (("position", "back door", "shelf 2"), ("", ""), None),
        (("position", "first", "middle"), ("", ""), "takes only first or last"),
        (("loss,margin,height", "2,0.3,1", "0,0.2,2"), ("", ""), None),
        (("needs", "invoice", "call ahead"), ("", ""), "no vehicle has features"),
        (("Late cost", "yes", "no"), ("", ""), "does not fit late_cost"),
        (("", "", ""), ("features", "radio"), "column 'features' is ignored"),
        (("", "", ""), ("weight", "3.5"), "column 'weight' is ignored"),
        (("", "", ""), ("height,length", "340,long"), None),
        (("", "", ""), ("profile", "car"), "no table of profiles"),
        (("", "", ""), ("Overtime cost", "30"), "needs a column overtime_after"),
    ],
)
def test_a_heading_that_means_something_else_changes_nothing(orders, fleet, warning, read):
    instance, plain = read(orders, fleet), read()
    assert (instance, remarks(instance)) == (plain, remarks(plain))
    assert warning is None or warning in " ".join(instance.warnings)


def test_a_weight_in_both_tables_is_still_a_load(read):
    van = read(("weight", "3", "4"), ("weight,height", "30,3")).vehicle_types[0]
    assert (van.limits, van.weight, van.height) == ({"weight": 30}, None, 3)


def test_columns_names_the_new_fields(read):
    chosen = "position=Turn,needs=Gear,features=Kit,vehicles:weight=Gross"
    instance = read(("Turn,Gear", "last,lift", ","), ("Kit,Gross", "lift,7.5"), chosen)
    assert [(s.position, s.needs) for s in instance.stores] == [("last", ("lift",)), (None, ())]
    assert (instance.vehicle_types[0].features, remarks(instance)[0][3]) == (("lift",), 7.5)


def test_the_lines_of_one_store_join_their_needs(write):
    lines = "id,product,demand,x,y,needs\ndepot,,,0,0,\na,milk,1,3,4,chilled\na,tins,2,3,4,lift\n"
    fleet = write("fleet.csv", FLEET.format(",features", ",chilled; lift"))
    assert load(write("a.csv", lines), vehicles=fleet).stores[0].needs == ("chilled", "lift")


LISTED = "profile,from,to,km,duration (min)\n" + "".join(
    f"{name},{ends},{km},{minutes and km * minutes}\n"
    for name, minutes in (("Lorry", 3), ("bike", ""))
    for ends, km in (("depot,a", 10), ("depot,b", 20), ("a,b", 5))
)


def test_profiles_as_a_list_of_legs(read):
    typed = LISTED.replace("Lorry,a,b", "LORRY,a,b") + "Measured in May\n"
    instance = read(fleet=("Profile", "lorry"), profiles=typed)
    km = np.array([[0, 10, 20], [10, 0, 5], [20, 5, 0]])
    assert instance.profiles == (Profile("Lorry", km, km / 20), Profile("bike", km))
    assert (instance.vehicle_types[0].profile, instance.distances) == ("Lorry", None)


def test_a_fault_in_a_profile_names_it(read, refusal):
    damaged = LISTED.replace("bike,a,b,5", "bike,a,b,far")
    message = refusal(lambda: read(fleet=("profile", "bike"), profiles=damaged))
    assert "profile 'bike'" in message and "row 7" in message and "faults" not in message


def test_a_table_of_other_profiles_is_ignored(read):
    instance = read(profiles="customer,profile\na,bakery\nb,school\n")
    assert not instance.profiles and "day-profiles.csv is ignored" in instance.warnings[0]


def test_a_profile_without_durations_needs_a_speed(write, refusal):
    write("a-profiles.csv", LISTED)
    write("a-durations.csv", "from,to,duration\ndepot,a,1\ndepot,b,1\na,b,1\n")
    write("a-vehicles.csv", "name,capacity,profile\nvan,9,\nlorry,9,Lorry\nbike,2,bike\n")
    assert "speed" in refusal(load, write("a.csv", ORDERS.format("", "", "", "")))


def test_the_template_with_rules_has_room_for_the_cold_chain(tmp_path):
    stores, *_ = save_template(tmp_path / "a.csv", rules=True)
    assert load(stores) == example(rules=True)
    header, helps, depot, first, *others = stores.read_text("utf-8").splitlines()
    filled = first.removesuffix(",,") + ",first,25"
    stores.write_text("\n".join([header, helps, depot, filled, *others]), "utf-8")
    assert load(stores).cold_chain == ("late_cost", "position")


@pytest.mark.parametrize(
    ("fleet", "expected"),
    [
        (("Vehicle height (cm),Width (mm),GVW (kg)", "340,2500,7490"), (3.4, 2.5, None, 7.49)),
        (("Höhe,Länge,zul. Gesamtgewicht", "3.4 m,8,7.5 t"), (3.4, None, 8, 7.5)),
        (("Gross weight,Cargo length (m)", "7500,4"), (None, None, None, None)),
    ],
)
def test_dimensions_are_converted_and_are_no_load(fleet, expected, read):
    instance = read(fleet=fleet)
    assert (remarks(instance)[0][:4], instance) == (expected, read())


def test_first_and_last_stop_as_yes_and_no(read):
    instance = read(("First stop,Deliver last", "yes,no", ",x"))
    assert [store.position for store in instance.stores] == ["first", "last"]
