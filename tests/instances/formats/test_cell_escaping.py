"""Whatever characters a name has, the files that hold it are read back."""

import pytest

from hybrid import Result
from instances import Depot, Instance, Plan, Route, Store, VehicleType, load, load_plan, price, save
from instances.formats.cell_escaping import unescape_csv

NAMES = ["\0", "a\0b", "\ta\r", "b\x1a", "\x1fc\x85", "d\r\ne", "\ufefff", "_x0041\0", "_x000D_"]
NAMES += ["_x0000_", "=1", "g\uffff"]


def instance_of(names):
    stores = [Store(name, 1, x=k, y=1, info={"\0": name}) for k, name in enumerate(names)]
    return Instance(stores, [VehicleType(names[0], 99, 30, 1)], Depot(x=0, y=0))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_instance_is_read_back(suffix, tmp_path):
    instance = instance_of([*NAMES, "h", " h", "h\xa0"])
    assert load(save(instance, tmp_path / f"day{suffix}")[0]) == instance


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_run_sheet_is_read_back(suffix, tmp_path):
    instance, plan = instance_of(NAMES), Plan((Route(NAMES[0], tuple(NAMES)),))
    result = Result(instance, "given", "feasible", plan, price(instance, plan), None, 0.0)
    result.save(path := tmp_path / f"sheet{suffix}")
    (route,) = load_plan(path, instance).routes
    assert (route.vehicle_type, list(route.stops)) == (NAMES[0], NAMES)


def test_the_escapes_of_other_programs_stay_in_a_csv_file():
    assert unescape_csv("Order_x0020_no") == "Order_x0020_no"


def test_a_route_is_named_in_any_digits_but_by_no_error(write, refusal):
    instance = instance_of(["a", "b"])
    wide = load_plan(write("wide.csv", "route,id\n\uff11,a\n1,b\n"), instance)
    assert [route.stops for route in wide.routes] == [("a", "b")]
    broken = write("broken.csv", "route,id\n#N/A,a\n1,b\n")
    assert "route is '#N/A'" in refusal(load_plan, broken, instance)
