"""Several orders for one shop, and orders that point to a place."""

import math

import pytest

from instances import load, save
from tests.instances.formats.tables.books import save_book

LINES = "depot,depot,0,0,,\nA-1,bakery,3,4,4,10\nA-3,cafe,6,8,3,10\nA-2,bakery,3,4,2.5,10\n"
SMALL = "name,capacity,speed\nvan,10,50\n"


def stops(instance):
    return {store.id: store.demand for store in instance.stores}


@pytest.mark.parametrize(
    ("order", "shop"),
    [
        ("order_id", "customer_id"),
        ("order_id", "shop"),
        ("Order No", "Customer"),
        ("Invoice", "Store ID"),
        ("Order ID", "Ship to"),
        ("Order ID", "Delivery address"),
        ("Ref", "Name"),
    ],
)
def test_a_shop_is_one_stop_with_all_its_orders(order, shop, read, tmp_path):
    instance = read(f"{order},{shop},x,y,qty,service (min)\n{LINES}")
    assert stops(instance) == {"bakery": 6.5, "cafe": 3}
    assert [store.service * 60 for store in instance.stores] == [10, 10]
    assert [dict(store.info) for store in instance.stores] == [{order: "A-1; A-2"}, {order: "A-3"}]
    assert not instance.warnings
    assert load(save(instance, tmp_path / "again.csv")[0]).stores[0].info == {order: "A-1; A-2"}


def test_orders_stay_apart_unless_a_shop_repeats_or_if_the_user_says_so(read):
    table = "order_id,shop,x,y,qty\ndepot,,0,0,\n1,Spar,1,1,2\n2,SPAR,{},1,3\n"
    assert stops(read(table.format(5))) == {"1": 2, "2": 3}
    assert stops(read(table.format(1))) == {"Spar": 5}
    assert stops(read(table.format(1), columns={"id": "order_id"})) == {"1": 2, "2": 3}


def test_a_plain_id_is_kept_and_the_flag_is_named(read):
    table = f"id,shop,x,y,qty,service (min)\n{LINES}"
    instance = read(table)
    assert len(instance.stores) == 3
    assert "--columns 'id=shop' makes them one" in instance.warnings[0]
    assert read(table, columns="id=shop").stores[0].info == {"id": "A-1; A-2"}


@pytest.mark.parametrize(
    ("columns", "one", "other", "reason"),
    [
        ("x,y,ready,latest", "1,1,8,10", "1,1,14,16", "their window"),
        ("x,y,ready,latest", "1,1,14,", "1,1,,10", "their window"),
        ("x,y,released", "1,1,6", "1,1,9", "their released"),
        ("x,y", "1,1", "2,2", "their position"),
        ("x,y,skip_cost", "1,1,50", "1,1,", "its own pickup_to or skip_cost"),
    ],
)
def test_orders_with_other_rules_get_a_stop_of_their_own(columns, one, other, reason, read):
    rest = "," * (columns.count(",") - 1)
    table = f"order no,shop,qty,{columns}\n,depot,,0,0{rest}\n7,mill,1,{one}\n8,mill,2,{other}\n"
    instance = read(table)
    assert stops(instance) == {"mill": 1, "mill (8)": 2}
    assert any("'mill' has 2 stops, as" in each and reason in each for each in instance.warnings)


def test_no_window_is_lost(read):
    instance = read(
        "order no,shop,x,y,qty,ready,latest,service\n,depot,0,0,,,,\n"
        "1,mill,1,1,1,,,0.1\n2,mill,1,1,2,8,10,0.25\n3,mill,1,1,4,14,16,\n4,mill,1,1,8,14,16,\n"
    )
    found = [(s.demand, s.ready, s.latest, s.service, s.info["order no"]) for s in instance.stores]
    assert found == [(3, 8, 10, 0.25, "1; 2"), (12, 14, 16, 0, "3; 4")]
    assert "the longest counts" in " ".join(instance.warnings)


def test_a_stop_is_no_larger_than_a_vehicle(read):
    table = "order no,shop,x,y,qty\n,depot,0,0,\n1,mill,1,1,7\n2,mill,1,1,6\n3,mill,1,1,3\n"
    assert stops(read(table, SMALL)) == {"mill": 10, "mill (2)": 6}


def test_lines_of_products_are_divided_by_order(read):
    instance = read(
        "order no,shop,x,y,product,qty,latest\n,depot,0,0,,,\n"
        "1,mill,1,1,milk,1,9\n1,mill,1,1,eggs,2,\n2,mill,1,1,milk,4,15\n"
    )
    assert stops(instance) == {"mill": {"milk": 1, "eggs": 2}, "mill (2)": {"milk": 4}}
    assert [store.latest for store in instance.stores] == [9, 15]


def test_without_orders_a_repeat_may_be_a_slip(read, refusal):
    table = "{},x,y,qty\ndepot,0,0,\nmill,1,1,2\nmill,{}\n"
    instance = read(table.format("shop", "1,1,3"))
    assert stops(instance) == {"mill": 5} and "amounts are added up" in instance.warnings[0]
    for heading, row in [("id", "1,1,3"), ("shop", "1,1,2"), ("shop", "9,9,3")]:
        assert "id 'mill' is repeated" in refusal(read, table.format(heading, row))


def test_the_numbers_of_very_many_orders_are_all_kept(read):
    lines = "".join(f"SO-{number},mill,1,1,1\n" for number in range(300))
    (store,) = read(f"order no,shop,x,y,qty\n,depot,0,0,\n{lines}").stores
    assert " ".join(store.info.values()).split("; ") == [f"SO-{number}" for number in range(300)]


def test_a_merged_total_counts_once(tmp_path, write):
    rows = [["shop", "order no", "x", "y", "qty"], ["depot", None, 0, 0], ["mill", 1, 3, 4, 6]]
    merged = ["A3:A4", "C3:C4", "D3:D4", "E3:E4"]
    path = save_book(tmp_path / "a.xlsx", {"orders": [*rows, [None, 2]]}, merged=merged)
    (store,) = load(path, vehicles=write("fleet.csv", SMALL)).stores
    assert (store.demand, store.info) == (6, {"order no": "1; 2"})


KM = ",Yard,North,South,West\nYard,0,1,2,9\nNorth,4,0,x,9\nSouth,5,6,0,9\nWest,9,9,9,0\n"
ONE_WAY = [[0, 1, 2], [4, 0, math.inf], [5, 6, 0]]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("order_id,location,qty\ndepot,Yard,\nA,North,1\nB,South,2\n", {}),
        ("order_id,Ort,qty\nA,north,1\nB,South,2\n", {"depot": "Yard"}),
        ("Order_ID,Source,Destination,Weight\nA,Yard,North,1\nB,Yard,South,2\n", {}),
        ("id,u,v,qty\nA,West,North,1\nB,North,South,2\n", {"depot": "yard", "columns": "place=v"}),
    ],
)
def test_orders_point_to_places(table, options, read):
    instance = read(table, km=KM, **options)
    assert stops(instance) == {"A": 1, "B": 2} and instance.km.tolist() == ONE_WAY


def test_shops_may_share_a_place_and_orders_a_shop(read):
    table = "order_id,shop,town,qty\n1,a,North,1\n2,b,North,2\n3,a,North,4\n4,c,South,8\n"
    instance = read(table, km=KM, depot="Yard")
    assert stops(instance) == {"a": 5, "b": 2, "c": 8}
    assert instance.km[:, 2].tolist() == [1, 0, 0, 6]
    same = read("order_id,destination,qty\n1,North,1\n2,North,2\n3,South,4\n", km=KM, depot="Yard")
    assert stops(same) == {"North": 3, "South": 4} and same.km.tolist() == ONE_WAY


def test_a_divided_shop_keeps_its_place(read):
    table = "order no,shop,qty,latest\n1,North,1,9\n2,North,2,15\n"
    assert read(table, km=KM, depot="Yard").km.tolist() == [[0, 1, 1], [4, 0, 0], [4, 0, 0]]


def test_an_index_wins_over_ids_that_happen_to_fit(read):
    table = "id,matrix index,qty\n0,0,\n1,2,1\n2,1,1\n"
    for km in ("0,1,2\n4,0,3\n5,6,0\n", ",0,1,2\n0,0,1,2\n1,4,0,3\n2,5,6,0\n"):
        instance = read(table, km=km, depot=0)
        assert instance.km[0].tolist() == [0, 2, 1]
        assert "looked up by column 'matrix index'" in instance.warnings[0]


def test_an_unknown_place_is_named(read, refusal):
    table = "order_id,location,qty\ndepot,Yard,\nA,North,1\nB,Suoth,2\n"
    assert "no column for 'Suoth'" in refusal(read, table, km=KM)


def test_orders_that_the_matrix_knows_stay_as_they_are(read):
    table = "order_id,shop,x,y,qty\nYard,,0,0,\nNorth,a,1,1,1\nSouth,a,1,1,2\n"
    assert stops(read(table, km=KM, depot="Yard")) == {"North": 1, "South": 2}


def test_a_row_that_stands_twice_is_named(read):
    day = read("order no,shop,x,y,demand\n,depot,0,0,\nN1,a,1,0,6\nN2,b,1,1,3\nN1,a,1,0,6\n")
    (warning,) = day.warnings
    assert "rows 3 and 5 are the same in every cell" in warning


@pytest.mark.parametrize(
    ("heading", "orders", "demand", "outcome"),
    [
        ("total_weight", 1, 12, "added up"),
        ("total_weight", 3, 6, "once"),
        ("qty", 3, 12, "added up"),
    ],
)
def test_a_total_on_each_line_counts_once_where_that_is_sure(
    read, heading, orders, demand, outcome
):
    lines = [f"N{k},s{k},{k},1,{note},6\n" for k in range(orders) for note in ("jam", "tea")]
    day = read(f"order_id,client_id,x,y,note,{heading}\n,depot,0,0,,\n" + "".join(lines))
    (warning,) = day.warnings
    assert [store.demand for store in day.stores] == [demand] * orders
    assert "each order has the same demand" in warning
    assert outcome in warning
