import json

import pytest

from instances import InputError, load

HERE = "0.0,0.0"


@pytest.mark.parametrize("names", [("1", "2", "3"), ("Mill", "Shop", "Quay")])
def test_a_table_without_headings_keeps_its_first_row(names, read, refusal):
    stores = "{},30,0,4,7:00\n{},0,10,4,8:00\n{},5,5,1,9:00\n".format(*names)
    instance = read(stores, depot=HERE, columns="id=#A,x=#B,y=#C,demand=#D")
    assert [(s.id, s.x) for s in instance.stores] == list(zip(names, (30, 0, 5), strict=True))
    assert "column '#E' is ignored" in instance.warnings[0]
    assert "no row of headings" in refusal(read, stores, depot=HERE)


def test_headings_that_count_the_columns_are_no_order(read):
    assert len(read("0,1,2,3\n7,1,1,4\n", depot=HERE, columns="x=#B,y=#C,demand=#D").stores) == 1


def test_rows_without_an_id_are_numbered(read, refusal):
    instance = read("Monday\nX,Y,Demand\n0,12,2\n5,12,3\n", depot=HERE)
    assert [(s.id, s.demand) for s in instance.stores] == [("1", 2), ("2", 3)]
    assert instance.warnings == ()
    named = read("Qwxz,x,y,demand\ndepot,0,0,\nOld Mill,1,1,3\n")
    assert [dict(store.info) for store in named.stores] == [{"Qwxz": "Old Mill"}]
    assert "needs ids" in refusal(read, "demand\n2\n", km="from,to,km\n0,1,5\n", depot="0")


def test_a_sole_pair_of_degrees_is_read_under_any_prefix(read, refusal):
    stores = "id,{0}_lat,{0}_long,demand\na,50.1,6.1,2\nb,50.2,6.1,2\n"
    assert read(stores.format("grocer"), depot="50.0,6.0").stores[1].lat == 50.2
    assert "missing (likewise in row 3)" in refusal(read, stores.format("origin"), depot="50.0,6.0")


def test_saved_forms_of_a_template(read):
    stores = "SIZES.CRATES,x,y,demand,due \uff08h:mm\uff09,id\nSome,km,km,kg,When,# A name\n"
    fleet = "name,capacity,speed,limits.crates\nvan,9,50,5\n"
    (store,) = read(stores + "2,1,1,3,7:30,a\n", fleet, depot=HERE).stores
    assert (store.due, dict(store.sizes)) == (7.5, {"crates": 2})


def test_crates_are_the_amount_if_nothing_else_is(read, refusal):
    (store,) = read("shop,x,y,crates,deliver between\na,1,1,6,6:00-7:30\n", depot=HERE).stores
    assert (store.demand, store.ready, store.latest) == (6, 6, 7.5)
    assert "no column for demand" in refusal(read, "id,x,y,crates,kegs\na,1,1,6,1\n", depot=HERE)


@pytest.mark.parametrize("corner", ["", "ids"])
def test_a_matrix_whose_corner_lacks_its_comma(corner, read):
    km = f"{corner}\t0,\t1,\t2,\n0,\t0,\t4.5,\t6,\n1,\t4.5,\t0,\t3,\n2,\t6,\t3,\t0,\n"
    assert read("id,demand\n0,\n1,2\n2,2\n", km=km, depot="0").km[0].tolist() == [0, 4.5, 6]
    assert read("id,demand\n1,\n2,2\n", km=km, depot="1").km[0].tolist() == [0, 3]


def test_one_cause_gives_one_fault(read):
    rows = "".join(f"s{k},1,1,{k} heaps,{'soon' if k == 7 else 9}\n" for k in range(30))
    with pytest.raises(InputError) as caught:
        read("id,x,y,demand,latest\n" + rows, depot=HERE)
    demand, latest = caught.value.faults
    assert (demand.cell[2:], demand.record_id, latest.cell[2:]) == ((2, 3), "s0", (9, 4))
    assert [fault.cell.row for fault in demand.alike] == list(range(3, 32))
    assert "likewise in rows 3, 4, 5" in demand


def test_so_it_does_in_a_matrix_and_in_json(read, refusal):
    km = "from,to,km\n" + "".join(f"{a},{b},-{b + 2}\n" for a in range(4) for b in range(4))
    fault = refusal(read, "id,demand\n1,1\n2,1\n3,1\n", km=km, depot="0")
    assert "(and 11 more) is '-3'" in fault and "\n" not in fault
    day = {
        "depot": {"id": "d", "x": 0, "y": 0},
        "stores": [{"id": f"s{k}", "x": 1, "y": 1, "demand": 1, "tint": k} for k in range(3)],
        "vehicle_types": [{"name": "van", "capacity": 5, "speed": 40}],
    }
    fault = refusal(load, "a.json", files={"a.json": json.dumps(day).encode()})
    assert "'tint' (likewise in entries 1, 2)" in fault


def test_a_row_of_units_may_repeat_those_of_the_headings(read):
    day = read("id,x,y,demand (kg),service (min)\n,,,kg,min\ndepot,0,0,,\na,1,1,5,30\n")
    assert (day.stores[0].demand, day.stores[0].service) == (5, 0.5)
