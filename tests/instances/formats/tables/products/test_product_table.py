"""Products, pickups and order lines, as planners write them."""

import math

import pandas as pd
import pytest
from openpyxl import Workbook

from instances import Instance, load

PRODUCTS = "name,unit_value,decay_rate,min_quality\nmilk,30,2%,0.8\ntins,,,\n"
STORES = "id,x,y,{}\ndepot,0,0,,\na,1,1,{}\nb,2,2,{}\n"
COLUMNS = STORES.format("milk,tins", "3,1", ",4")
LINES = "id,x,y,product,demand,{}\ndepot,0,0,,,\na,1,1,milk,3,{}\nb,2,2,tins,4,\na,1,1,tins,1,{}\n"
ORDERS = [{"milk": 3, "tins": 1}, {"tins": 4}]
PLAIN = "id,x,y,demand\ndepot,0,0,\na,1,1,3\nb,2,2,4\n"


@pytest.fixture
def day(read, write):
    def load_texts(stores=COLUMNS, products=PRODUCTS, **options):
        write("stores-products.csv", products)
        return read(stores, **options)

    return load_texts


def demands(instance):
    return [store.demand for store in instance.stores]


@pytest.mark.parametrize(
    ("headings", "options"),
    [
        ("milk,tins", {}),
        ("demand.milk,DEMAND.Tins", {}),
        ("Milk (crates),TINS", {}),
        ("Demand (milk),Demand (tins)", {}),
        ("milk qty,demand_tins", {}),
        ("Melk,Blik", {"columns": "demand.milk=Melk,demand.tins=Blik"}),
    ],
)
def test_a_column_for_each_product(headings, options, day):
    instance = day(STORES.format(headings, "3,1", ",4"), **options)
    assert (demands(instance), instance.warnings) == (ORDERS, ())
    assert [(p.name, p.decay_rate) for p in instance.products] == [("milk", 0.02), ("tins", 0)]


def test_totals_beside_and_below_the_products(day):
    stores = "id,x,y,milk,tins,demand\ndepot,0,0,0,0,0\na,1,1,3,1,4\nb,2,2,,4,4\nTotal,,,3,5,8\n"
    totalled = day(stores)
    assert (demands(totalled), totalled.warnings) == (ORDERS, ())


def test_products_may_share_one_cell(day):
    assert day("id,x,y,demand\ndepot,0,0,\na,1,1,Milk: 3; tins: 1\nb,2,2,tins=4\n") == day()


@pytest.mark.parametrize("heading", ["pickup.milk", "Pickup (milk)", "milk pickup", "Milk returns"])
def test_pickups_by_product_and_of_goods_that_keep(heading, day):
    stores = f"id,x,y,tins,{heading},pickup\ndepot,0,0,,,\na,1,1,,6,0\nb,2,2,4,0,5\n"
    assert [(s.demand, s.pickup) for s in day(stores).stores] == [
        (None, {"milk": 6}),
        ({"tins": 4}, 5),
    ]


@pytest.mark.parametrize("heading", ["limits.milk", "limits.Milk", "Milk", "Capacity (milk)"])
def test_a_compartment(heading, day):
    instance = day(fleet=f"name,capacity,speed,{heading}\nvan,20,50,8\ntruck,40,50,\n")
    assert [(v.capacity, v.limits) for v in instance.vehicle_types] == [(20, {"milk": 8}), (40, {})]


def test_a_transfer_needs_no_column_of_demand(read):
    instance = read("id,x,y,pickup,Transfer to\ndepot,0,0,,\na,1,1,3,7\n007,2,2,,-\n")
    assert [(s.demand, s.pickup, s.pickup_to) for s in instance.stores] == [
        (None, 3, "007"),
        (None, None, None),
    ]


def test_order_lines_are_the_same_day(day):
    assert day(LINES.format("note", "", "")) == day()
    lines = "Order id,Store,x,y,Item,Qty\n,depot,0,0,,\n1,a,1,1,Milk,2.9\n2,a,,,milk,0.1\n"
    assert day(lines + "3,a,,,tins,1\n4,b,2,2,tins,4\n") == day()


def test_what_lines_add_up_and_what_they_repeat(day):
    def first(*column):
        return day(LINES.format(*column)).stores[0]

    assert first("sizes.m3", 0.1, 0.2).sizes == {"m3": 0.3}
    assert first("pickup", 5, 0).pickup == {"milk": 5}
    assert first("service", 0.5, 0.5).service == first("service", "", 0.5).service == 0.5
    assert first("info.note", "cold", "dry").info == {"note": "cold; dry"}
    assert day(LINES.format("pickup", "", "") + "a,,,,,7\n").stores[0].pickup == 7
    assert "these are added up" in day(LINES.format("pickup", 5, 5)).warnings[0]


def test_a_store_is_the_same_in_another_case_and_a_near_miss_is_named(day):
    lines, km = LINES.format("n", "", ""), "from,to,km\ndepot,a,1\ndepot,b,1\na,b,1\n"
    assert day(lines.replace("a,1,1,tins", "A,1,1,tins"), km=km) == day(km=km)
    assert "two stores" in day(lines.replace("a,1,1,tins", "a.,1,1,tins")).warnings[0]


@pytest.mark.parametrize("heading", ["pickup_sizes.m3", "Pickup sizes m3", "Pickup size (m3)"])
def test_the_size_of_a_pickup(heading, read):
    instance = read(STORES.format(f"pickup,{heading}", "1,0.5", "2,"))
    assert [store.pickup_sizes for store in instance.stores] == [{"m3": 0.5}, {}]


def test_pickups_do_not_excuse_a_demand_under_an_unknown_heading(read, refusal):
    assert "no column for demand" in refusal(read, STORES.format("pickup,Crates", "1,5", "2,5"))


def test_lines_may_describe_their_products(read, write):
    write("stores-settings.csv", "min_quality,0.8\n")
    instance = read(LINES.format("Shelf life (h)", 10, ""))
    assert demands(instance) == ORDERS
    assert [p.shelf_life for p in instance.products] == pytest.approx([10, math.inf])


@pytest.mark.parametrize(
    ("heading", "cell", "order"),
    [
        ("shelf_life", "48", 0),
        ("Shelf life", "2 days", 1),
        ("Shelf life (days)", "2", 0),
        ("shelf_life_days", "2", 1),
        ("Shelf life (days)", "48 h", 0),
        ("shelf life (min)", "2880", 0),
    ],
)
def test_a_shelf_life_ends_at_the_quality_floor(heading, cell, order, day):
    table = f"Product,{heading},min_quality,decay_order\nmilk,{cell},80%,{order}\ntins,-,,\n"
    milk, tins = day(products=table).products
    assert (milk.quality(48), tins.decay_rate) == (pytest.approx(0.8), 0)


def test_the_only_product_may_have_a_shelf_life_too(read, write):
    write("stores-settings.csv", "Shelf life,20 h\nmin_quality,0.6\n")
    assert (read(PLAIN).product.decay_rate, read(PLAIN).format) == (pytest.approx(0.02), 1)


def test_a_setting_holds_for_every_product_or_is_refused(day, write, refusal):
    write("stores-settings.csv", "beta,-2\nunit_value,0\n")
    assert [(p.beta, p.unit_value) for p in day().products] == [(-2, 30), (-2, 0)]
    write("stores-settings.csv", "unit_value,18\n")
    assert "give it only in the table of products" in refusal(day)


def test_of_a_long_catalogue_the_ordered_products_count(day):
    assert day(products=PRODUCTS + "".join(f"p{k},1,,\n" for k in range(200))) == day()


@pytest.mark.parametrize(
    ("stores", "products", "words"),
    [
        (STORES.format("milk,demand", "3,4", "1,1"), PRODUCTS, "its products add up to 3"),
        (STORES.format("milk,demand.mlik", "3,4", "1,"), PRODUCTS, "did you mean 'milk'?"),
        (STORES.format("milk,tins", "3,x", "1,1"), PRODUCTS, "demand.tins is 'x'"),
        (STORES.format("milk,tins", ",", "1,1"), PRODUCTS, "(id 'a'): demand is missing"),
        (STORES.format("pickup,pickup.milk", "1,2", "1,"), PRODUCTS, "a product too"),
        (LINES.format("due", 9, 10), PRODUCTS, "row 5 (id 'a'): due differs from"),
        (LINES.format("due", 9, "x"), PRODUCTS, "row 5 (id 'a'): due is 'x'"),
        (LINES.format("n", "", "").replace("tins,1", "tins,-1"), PRODUCTS, "demand is -1"),
        (LINES.format("n", "", "").replace("tins,1", "tins,"), PRODUCTS, "how much 'tins'"),
        (LINES.format("n", "", "").replace("tins,1", ",1"), PRODUCTS, "product is missing"),
        (LINES.format("n", "", "").replace("tins,1", "tin,1"), PRODUCTS, "did you mean 'tins'?"),
        (COLUMNS, "name,shelf_life,decay_rate\nmilk,9,0.1\ntins,,\n", "keep one of them"),
        (COLUMNS, "name,shelf_life,decay_order\nmilk,9,1\ntins,,\n", "give a min_quality"),
        (COLUMNS, "name,shelf_life\nmilk,0\ntins,\n", "shelf_life is 0; it must be above 0"),
        (COLUMNS, "name,shelf life (weeks)\nmilk,1\ntins,\n", "hours or days"),
        (COLUMNS, "name,decay rate (per day)\nmilk,0.1\ntins,\n", "for each hour"),
        (COLUMNS, "what,decay_rate\nmilk,0.1\n", "no column for name"),
        (COLUMNS, "name,decay_rate\n", "no products"),
        (COLUMNS, PRODUCTS + "milk,1,,\n", "'milk' is repeated"),
    ],
)
def test_each_fault_gets_one_message(stores, products, words, day, refusal):
    message = refusal(day, stores, products)
    assert words in message and "faults" not in message


@pytest.mark.parametrize(
    ("stores", "products", "words"),
    [
        (STORES.format("milk,cheese", "3,1", "1,4"), "name,decay\nmilk,0.1\n", "'cheese'"),
        (COLUMNS, "name,Expires after\nmilk,3\ntins,\n", "'Expires after' is ignored"),
    ],
)
def test_a_column_that_may_be_a_rule_is_ignored_aloud(stores, products, words, day):
    (warning,) = day(stores, products).warnings
    assert words in warning


@pytest.mark.parametrize("heading", ["Returns", "sd", "pickup.milk"])
def test_so_it_is_without_products(heading, read):
    instance = read(STORES.format(f"demand,{heading}", "3,1", "4,2"))
    assert instance == read(PLAIN) and f"'{heading}' is ignored" in instance.warnings[0]


@pytest.mark.parametrize(
    ("stores", "products"),
    [
        (PLAIN, PRODUCTS),
        (PLAIN, "what,cost\nmilk,3\n"),
        (PLAIN, 'name,"cut off'),
        (STORES.format("demand,product", "3,milk", "4,tins"), "name,price\nmilk,3\ntins,1\n"),
    ],
)
def test_a_table_that_format_1_ignored_is_ignored_aloud(stores, products, day, read):
    plain, instance = read(PLAIN), day(stores, products)
    assert instance == plain
    (warning,) = [text for text in instance.warnings if "column 'product'" not in text]
    assert "stores-products.csv" in warning and " is ignored" in warning


@pytest.mark.parametrize("sheet", ["Products", "Traffic"])
def test_the_only_spare_sheet_holds_the_stores_whatever_its_name(sheet, read, tmp_path):
    book = Workbook()
    for name, text in {sheet: PLAIN, "fleet": "name,capacity,speed,rent\nvan,2000,50,0"}.items():
        page = book.create_sheet(name)
        for line in text.splitlines():
            page.append(line.split(","))
    book.save(tmp_path / "a.xlsx")
    assert load(tmp_path / "a.xlsx") == read(PLAIN)


def test_frames(day, refusal):
    stores = pd.DataFrame({"id": ["depot", "a", "b"], "x": [0, 1, 2], "y": [0, 1, 2]})
    fleet = pd.DataFrame({"name": ["van"], "capacity": 2000, "speed": 50})
    values = {"unit_value": 30, "decay_rate": 0.02, "min_quality": 0.8}
    products = pd.DataFrame(values, index=["milk"]).reindex(["milk", "tins"])
    ordered = stores.assign(demand=[None, *ORDERS])
    assert Instance.from_frames(ordered, fleet, products=products) == day()
    plain = stores.assign(demand=[0, 3, 4])
    assert "must name them" in refusal(Instance.from_frames, plain, fleet, products=products)


def test_a_named_table_of_products_wins_over_the_one_beside_the_orders(read, write):
    write("stores-products.csv", PRODUCTS)
    named = write("as-i-keep-them.csv", "name,unit_value\nmilk,7\ntins,2\n")
    assert [each.unit_value for each in read(COLUMNS, products=named).products] == [7, 2]
