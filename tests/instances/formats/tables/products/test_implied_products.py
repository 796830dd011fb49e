import pytest

HEAD = "id,x,y,demand,{}\ndepot,0,0,{}\n"


def test_rows_that_decay_alike_share_a_product(read):
    rows = "a,1,1,3,0.1,30\nb,2,2,4,,2\nc,3,3,5,0.1,30\n"
    instance = read(HEAD.format("decay_rate,unit value", ",,") + rows)
    assert [(p.name, p.decay_rate, p.unit_value) for p in instance.products] == [
        ("a", 0.1, 30),
        ("b", 0, 2),
    ]
    assert [store.demand for store in instance.stores] == [{"a": 3}, {"b": 4}, {"a": 5}]


@pytest.mark.parametrize(("life", "floor"), [(2, 0.8), (9, 0.5)])
def test_beside_a_rate_the_stricter_of_shelf_life_and_floor_holds(life, floor, read):
    stores = HEAD.format("shelf life (h),decay,min_quality", ",,,") + f"a,1,1,3,{life},0.1,0.5\n"
    assert read(stores).products[0].min_quality == floor


def test_a_column_of_products_names_them(read):
    stores = HEAD.format("product,shelf life (days)", ",,") + "a,1,1,3,milk,2\nb,1,2,3,tins,\n"
    assert [(p.name, p.decay_rate) for p in read(stores).products] == [
        ("milk", pytest.approx(1 / 48)),
        ("tins", 0),
    ]


def test_too_many_ways_of_decay_are_warned_of(read):
    rows = "".join(f"s{k},1,1,3,{k + 10}\n" for k in range(150))
    instance = read(HEAD.format("shelf life (h)", ",") + rows)
    assert not instance.products and "'shelf life (h)' is ignored" in instance.warnings[0]


def test_orders_of_one_shop_may_decay_differently(read):
    stores = "order_id,shop,x,y,demand,decay\ndepot,depot,0,0,,\n1,a,1,1,3,0.1\n2,a,1,1,4,0.2\n"
    assert read(stores).stores[0].demand == {"a": 3, "a (2)": 4}
