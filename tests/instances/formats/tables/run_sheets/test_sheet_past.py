import csv
from dataclasses import replace

import pytest

from hybrid import Result
from instances import Depot, InputError, Instance, Plan, Route, Store, VehicleType, load_plan, price
from instances.judging.advancing import advance
from instances.problem.past import Report

VAN = VehicleType("van", 4, 7, cost_per_km=1, count=3)
STORES = [Store(id, 1, service=0.5, x=5 * k, y=1) for k, id in enumerate("abcde", start=1)]
PLAIN = Instance(STORES, [VAN], Depot("dc", 6, x=0, y=0), clock_times=True)
RICH = replace(PLAIN, vehicle_types=[replace(VAN, max_trips=2)], departure_step=0.25)


def saved(day, path):
    """Route 1 has failed a stop, and route 2 broke down before its first, so it has no row."""
    stops = ("a", "b", "c", "d") if day is PLAIN else ("a", "b", "c", "dc", "d")
    morning = Plan((Route("van", stops), Route("van", ("e",))))
    plan = advance(day, morning, 7.71, progress=[Report("a", 7.013, "failed")], out_of_service=[2])
    plan = replace(plan, routes=(*plan.routes, Route("van", ("e",), number=3)))
    result = Result(day, "given", "feasible", plan, price(day, plan), None, 0.0)
    result.save(path)
    return result


def edit(path, change):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = change(list(csv.DictReader(file)))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
@pytest.mark.parametrize("day", [PLAIN, RICH])
def test_a_run_sheet_holds_the_past_as_the_result_does(day, name, tmp_path):
    result = saved(day, tmp_path / name)
    result.save(tmp_path / "result.json")
    sheet, whole = (load_plan(tmp_path / each, day) for each in (name, "result.json"))
    assert price(day, sheet) == result.pricing and result.pricing.feasible
    assert sheet.underway.out_of_service == (2,)
    cancelled = day.subset("abde")
    assert advance(cancelled, sheet, 11) == advance(cancelled, whole, 11)
    assert sheet.stated_times == whole.stated_times


@pytest.mark.parametrize("day", [PLAIN, RICH])
def test_an_edit_is_judged_against_the_past(day, tmp_path):
    saved(day, path := tmp_path / "sheet.csv")
    edit(
        path, lambda rows: [r | {"route": "3", "stop": "9"} if r["id"] == "c" else r for r in rows]
    )
    assert "has 'c' aboard" in price(day, load_plan(path, day)).violations[0]


@pytest.mark.parametrize(
    "change", [lambda rows: rows[1:], lambda rows: [row | {"past": "?"} for row in rows]]
)
def test_a_sheet_that_has_lost_some_of_its_past_is_refused(change, tmp_path):
    saved(PLAIN, path := tmp_path / "sheet.csv")
    edit(path, change)
    with pytest.raises(InputError, match="lacks some of what happened"):
        load_plan(path, PLAIN)
