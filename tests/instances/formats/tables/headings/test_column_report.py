import json
import pickle

import pytest

from instances import InputError
from instances.formats.tables.headings.column_report import recording

STORES = "Monday\nid,x,y,Weight (kg),Tel,Rank\ndepot,0,0,,,\na,1,1,3,555,7\nb,2,2,{},556,8\n"


def columns_of(account, role):
    (table,) = [table for table in account.as_dict()["tables"] if table["role"] == role]
    return {column["heading"]: column for column in table["columns"]}


def test_each_column_is_accounted_for(read):
    with recording() as account:
        read(STORES.format(4), columns={"stores:info": ["Tel"], "ignore": ["Rank", "Gone"]})
    stores, fleet = json.loads(json.dumps(account.as_dict()))["tables"]
    assert (stores["header_row"], stores["rows"], fleet["role"]) == (2, 3, "vehicles")
    fields = [column["field"] for column in stores["columns"]]
    assert fields == ["id", "x", "y", "demand", "info", "ignore"]
    weight = columns_of(account, "stores")["Weight (kg)"]
    assert (weight["letter"], weight["unit"], weight["samples"]) == ("D", "kg", ["3", "4"])


def test_it_is_there_when_loading_fails(read):
    with recording() as account, pytest.raises(InputError):
        read("id,x,y\na,1,1\n", "name,capacity\nvan,5\n", set={})
    assert set(account.as_dict()["missing"]) == {"demand", "depot", "speed", "costs"}
    assert columns_of(account, "vehicles")["capacity"]["field"] == "capacity"


def test_a_fault_knows_its_cell(read):
    with pytest.raises(InputError) as caught:
        read(STORES.format("heavy"))
    (fault,) = pickle.loads(pickle.dumps(caught.value)).faults
    file, *place = fault.cell
    assert file.endswith("stores.csv") and place == [None, 5, 3]


@pytest.mark.parametrize(
    "columns",
    ["ignore=demand,demand=#E", ["stores:ignore=demand", "stores:demand=Boxes, large"]],
)
def test_a_column_is_chosen_or_ignored(columns, read):
    instance = read('id,x,y,demand,"Boxes, large"\ndepot,0,0,,\na,1,1,3,5\n', columns=columns)
    assert instance.stores[0].demand == 5


def test_a_choice_may_aim_at_one_table(read, refusal):
    stores, fleet = (
        "id,x,y,demand,qty\ndepot,0,0,,\na,1,1,3,5\n",
        "name,capacity,speed,qty\nv,9,50,2",
    )
    assert read(stores, fleet, columns="stores:ignore=qty").vehicle_types[0].count == 2
    assert read(stores, fleet, columns="ignore=qty").vehicle_types[0].count is None
    assert "did you mean 'vehicles'" in refusal(read, stores, columns="vehicle:count=qty")
    assert "no such field" in refusal(read, stores, columns="vehicles:demand=qty")


def test_only_ignore_and_info_may_be_given_twice(read, refusal):
    assert read(STORES.format(4), columns="ignore=Tel,ignore=Rank").stores[0].info == {}
    assert "given twice" in refusal(read, STORES.format(4), columns="demand=Tel,demand=Rank")
