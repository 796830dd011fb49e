import json
import math
from dataclasses import replace

import pytest

from hybrid.reports.content.wording import skipped
from hybrid.reports.exports.json_record import pricing_record
from hybrid.result import Progress, Result, Unserved
from instances import InputError, Plan, load, price


def test_the_record_has_the_documented_fields(paper):
    record = paper.to_dict()
    assert (record["format"], record["instance"], record["status"]) == (1, "original", "feasible")
    assert record["cost"] == pytest.approx(6622.5785, abs=1e-4)
    assert record["gap"] == pytest.approx(0.1)
    assert list(record["costs"]) == ["vehicles", "drivers", "transport", "quality", "lateness"]
    assert sum(route["cost"] for route in record["routes"]) == pytest.approx(record["cost"])
    first = {"id": "16", "demand": 2.6, "arrival": 1.65, "start": 1.65, "quality": 0.967, "late": 0}
    assert record["routes"][0]["stops"][0] == pytest.approx(first)


def test_without_a_plan_there_are_reasons_and_no_cost(impossible):
    record = impossible.to_dict()
    assert (record["cost"], record["gap"], record["routes"]) == (None, None, [])
    assert record["reasons"] == list(impossible.reasons)


def test_json_holds_no_infinity_or_nan(impossible):
    history = (Progress(0.0, "bound", math.nan, -math.inf),)
    record = replace(impossible, lower_bound=math.inf, history=history).to_dict()
    assert json.loads(json.dumps(record, allow_nan=False)) == record
    assert record["lower_bound"] is None


@pytest.mark.parametrize(
    "case", ["paper", "awkward", "partial", "impossible", "empty", "day", "idle", "short"]
)
def test_a_saved_result_reads_back(request, tmp_path, case):
    result = request.getfixturevalue(case)
    result.save(path := tmp_path / "plan.json")
    assert Result.load(path, result.instance) == result


@pytest.mark.parametrize(("case", "cause"), [("B", "now costs"), ("C", "the latest is 5")])
def test_a_result_of_another_instance_is_refused(paper, case, cause):
    with pytest.raises(InputError, match=cause):
        Result.from_dict(paper.to_dict(), load(case))


@pytest.mark.parametrize(
    "damage",
    [{"status": "great"}, {"format": 4}, {"routes": [1]}, {"cost": "x"}, {"steps": [{"a": 1}]}],
)
def test_a_damaged_result_is_an_input_error(paper, damage):
    with pytest.raises(InputError):
        Result.from_dict({**paper.to_dict(), **damage}, paper.instance)


def test_format_1_keeps_its_keys(paper):
    keys = ["vehicle_type", "stops", "load", "km", "back", "costs", "cost"]
    assert list(paper.to_dict()["routes"][0]) == keys
    assert "unserved" not in pricing_record(paper.instance, paper.pricing)


def test_format_2_states_departures_reloads_breaks_loads_and_skips(day):
    for record in (day.to_dict(), pricing_record(day.instance, day.pricing)):
        van, reefer, courier = record["routes"]
        assert (record["format"], record["costs"]["skipped"]) == (2, 25)
        assert [left["id"] for left in record["unserved"]] == ["farm"]
        assert van["departs"] == 6
        assert {"id": "dc", "departs": 9, "break": True}.items() <= van["stops"][2].items()
        assert [(t["load"], t["sizes"]) for t in van["trips"]] == [
            (n, {"m3": 2.5}) for n in (34, 30)
        ]
        assert (reefer["depot"], reefer["end"], courier["end"]) == ("north", "dc", "anywhere")
        assert ["break" in stop for stop in reefer["stops"]] == [True, False]


def test_the_extensions_add_products_peaks_returns_and_risk(cargo, day):
    for record in (cargo.to_dict(), pricing_record(cargo.instance, cargo.pricing)):
        assert [row["product"] for row in record["products"]] == ["milk", "salad", "tins"]
        first, second = record["routes"][0]["trips"]
        assert (second["load"], second["peak"]["total"]) == (23, 27)
        assert [(g["origin"], g["amount"]) for g in first["returned"]] == [("dairy", 24)]
        assert (first["demand_sd"], round(first["fit_chance"], 3)) == (5, 0.885)
        assert 25 * first["shortage"] == pytest.approx(record["costs"]["shortage"])
    assert "products" not in day.to_dict()
    assert list(day.to_dict()["routes"][0]["trips"][0]) == ["departs", "back", "load", "sizes"]


def test_a_result_that_leaves_out_a_half_optional_transfer_reads_back(cargo):
    stores = [replace(s, skip_cost=7) if s.id == "deli" else s for s in cargo.instance.stores]
    instance, plan = replace(cargo.instance, stores=stores), Plan(cargo.plan.routes[:1])
    pricing = replace(price(instance, plan), violations=())
    left = (Unserved("kiosk", "no room"), *skipped(instance, pricing))
    result = replace(cargo, instance=instance, plan=plan, pricing=pricing, unserved=left)
    assert Result.from_dict(result.to_dict(), instance) == result
