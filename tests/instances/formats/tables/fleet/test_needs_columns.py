from dataclasses import replace

import pytest

from instances import load, save
from instances.formats.tables.headings.column_report import recording
from instances.variants.pooling import pooled

FLEET = """Plate,Driver,Payload (kg),Gross weight (t),speed,cost_per_km,Refrigerated,Temperature
K 1,Ann,900,3.5,40,2,yes,2-4 °C
K 2,Bo,900,3.5,40,2,yes,2-4 °C
K 3,Cy,900,3.5,40,1,no,ambient
"""
PRODUCTS = """Product,Shelf life (days),Min remaining shelf life (days),{},Max time out of cold
Milk,10,7,{},30
Tins,400,,{},
"""


@pytest.fixture
def pair(read):
    """The stores' needs and the types' features, from a further column in each table."""

    def words(orders, fleet, **options):
        instance = read(
            "id,x,y,demand,{}\ndepot,0,0,,\na,1,1,3,{}\nb,2,1,3,{}\n".format(*orders),
            "name,capacity,speed,{}\nv,9,50,{}\nw,9,50,{}\n".format(*fleet),
            **options,
        )
        found = [s.needs for s in instance.stores], [v.features for v in instance.vehicle_types]
        return found, " ".join(instance.warnings)

    return words


@pytest.fixture
def dairy(write):
    def day(fleet=FLEET, cold=("Max temperature (°C)", 6, 25), **options):
        write("day-vehicles.csv", fleet)
        write("day-products.csv", PRODUCTS.format(*cold))
        orders = "id,x,y,Milk (kg),Tins (kg)\ndepot,0,0,,\na,1,1,5,5\nb,2,1,0,5\n"
        return load(write("day.csv", orders), **options)

    return day


@pytest.mark.parametrize(
    ("orders", "fleet", "columns", "word"),
    [
        (("cold_chain", "True", "False"), ("cooler", "True", "False"), None, "chilled"),
        (("Must be chilled?", "x", ""), ("Refrigerated (Y/N)", "Y", "N"), None, "chilled"),
        (("Kühlware", "ja", "nein"), ("Kühlung", "1", "0"), None, "chilled"),
        (("Storage", "chilled", "ambient"), ("Temperature", "2-4 °C", "dry"), None, "chilled"),
        (("Temp (°F)", "41", "60"), ("Reefer", "✓", "-"), None, "chilled"),
        (("Needs tail-lift", "yes", ""), ("Liftgate", "yes", "no"), None, "tail lift"),
        (("Crane required", "yes", "no"), ("Has crane", "yes", "no"), None, "crane"),
        (("Холод", "Да", "Нет"), ("Реф", "да", "нет"), "needs.c=Холод,features.c=Реф", "c"),
        (("ADR", "Sim", "Não"), ("ADR", "是", "否"), "needs=ADR", "adr"),
        (("Zimny", "tak", "nie"), ("Kit", "O", "N"), "needs.kit=Zimny,features=Kit", "kit"),
        (("Cold", "yes", "no"), ("Body", "reefer", "dry"), "features.chilled=Body", "chilled"),
    ],
)
def test_a_column_of_yes_and_no_gives_a_word(orders, fleet, columns, word, pair):
    assert pair(orders, fleet, columns=columns)[0] == ([(word,), ()], [(word,), ()])


def test_a_column_meets_a_list_of_words(pair):
    found, _ = pair(("Chilled", "yes", "no"), ("features", "reefer; radio", ""))
    assert found == ([("reefer",), ()], [("reefer", "radio"), ()])


def test_several_columns_may_be_chosen_as_features(read):
    fleet = "name,capacity,speed,Kran,Funk\nv,9,50,ja,ja\nw,9,50,nein,ja\n"
    stores = "id,x,y,demand\ndepot,0,0,\na,1,1,3\n"
    types = read(stores, fleet, columns="features=Kran,features=Funk").vehicle_types
    assert [set(each.features) for each in types] == [{"kran", "funk"}, {"funk"}]


@pytest.mark.parametrize(
    ("orders", "fleet", "named"),
    [
        (("Chilled", "yes", "no"), ("Tail lift", "yes", "no"), ["Chilled", "Tail lift"]),
        (("Chilled", "yes", "no"), ("Non-refrigerated", "no", "yes"), ["Chilled", "Non-refr"]),
        (("Chilled", "x", "o"), ("Reefer", "yes", "no"), ["Reefer"]),
        (("Max temp", "4", "6"), ("Radio", "yes", "no"), ["a temperature cannot be kept"]),
    ],
)
def test_what_is_not_sure_is_named_and_changes_nothing(orders, fleet, named, pair):
    found, warnings = pair(orders, fleet)
    assert found == ([(), ()], [(), ()]) and all(text in warnings for text in named)


def test_an_unclear_answer_is_refused_once(pair, refusal):
    tables = ("Cold", "maybe", "perhaps"), ("Reefer", "yes", "no")
    message = refusal(lambda: pair(*tables, columns="needs.chilled=Cold"))
    assert message.count("write yes or no") == 1


def test_goods_for_a_fridge_go_on_refrigerated_vehicles(dairy):
    day = dairy()
    lacking = [[bool(v.lacks(day.needs_of(s))) for v in day.vehicle_types] for s in day.stores]
    assert lacking == [[False, False, True], [False] * 3]
    assert day.products[0].shelf_life == pytest.approx(3 * 24)
    for heading in ("Max temperature (°C)", "Max time out of cold", "'Temperature'"):
        assert any(heading in warning and "kept" in warning for warning in day.warnings)


def test_a_chosen_need_is_found_among_the_products(dairy):
    day = dairy(cold=("Холод", "да", "нет"), columns="needs.chilled=Холод")
    assert [product.needs for product in day.products] == [("chilled",), ()]


def test_frozen_goods_need_a_freezer_where_the_fleet_has_one(dairy):
    cold = "Max temperature", -18, 4
    assert [p.needs for p in dairy(cold=cold).products] == [("chilled",), ("chilled",)]
    day = dairy(FLEET.replace("2-4 °C", "-22 to -18 °C", 1), cold)
    assert [set(p.needs) for p in day.products] == [{"chilled", "frozen"}, {"chilled"}]
    assert [len(v.features) for v in day.vehicle_types] == [2, 1, 0]
    chosen = "needs.chilled=Max temperature"
    assert dairy(FLEET.replace("2-4 °C", "-22 to -18 °C", 1), cold, columns=chosen) == day


def test_what_was_read_may_be_chosen_from_the_menu(dairy):
    with recording() as report:
        day = dairy()
    tables = [t for t in report.as_dict()["tables"] if t["role"] != "stores"]
    chosen = [f"{t['role']}:{c['field']}={c['heading']}" for t in tables for c in t["columns"]]
    assert dairy(columns=chosen) == day
    assert {"needs.tail lift", "features.frozen"} <= {
        f["name"] for t in tables for f in t["fields"]
    }


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_drivers_are_saved_and_do_not_keep_vehicles_apart(suffix, dairy, tmp_path):
    day = dairy()
    back = load(save(day, tmp_path / f"saved{suffix}")[0])
    assert replace(back, name=day.name) == day
    crews = [(v.name, v.info["Driver"], v.capacity, v.weight) for v in back.vehicle_types]
    assert crews == [("K 1", "Ann", 900, 3.5), ("K 2", "Bo", 900, 3.5), ("K 3", "Cy", 900, 3.5)]
    assert [vehicle.count for vehicle in pooled(back).vehicle_types] == [2, 1]


def test_an_older_workbook_keeps_its_format(dairy, write):
    write("day-settings.csv", "setting,value\nformat,2\n")
    day = dairy()
    assert (day.format, day.vehicle_types[0].info) == (2, {"Driver": "Ann"})
    assert "Refrigerated" in " ".join(day.warnings)
