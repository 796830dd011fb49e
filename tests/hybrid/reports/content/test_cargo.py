from dataclasses import replace
from pathlib import Path

import pytest

from hybrid.reports.content.cargo import by_product, fit_chance, peak_load
from hybrid.reports.text.terminal import print_check, print_result
from hybrid.result import Result
from instances import Plan, Route, load, load_plan, price

RULES = Path(__file__).parents[4] / "benchmarks" / "data" / "rules"


def test_products_count_deliveries_transfers_and_returns(cargo):
    milk, salad, tins = rows = by_product(cargo.instance, cargo.routes)
    assert [row["amount"] for row in rows] == [30 + 24, 22 + 9, 9]
    assert sum(row["loss"] for row in rows) == pytest.approx(cargo.pricing.costs.quality)
    collected = cargo.routes[0].trips[0].back - 7  # it is ready at 7:00
    assert milk["lowest_quality"] == pytest.approx(1 - 0.025 * collected)
    assert salad["lowest_quality"] < salad["mean_quality"] < tins["mean_quality"] == 1


def test_a_product_that_nobody_gets_has_no_quality(cargo):
    milk, *_ = by_product(cargo.instance, cargo.routes[1:])
    assert (milk["amount"], milk["mean_quality"], milk["lowest_quality"]) == (0, None, None)


def test_each_size_has_its_own_peak(cargo):
    peak = peak_load(cargo.routes[0].trips[0])
    assert (peak.total, peak.sizes["milk"], peak.sizes["m3"]) == (34, 24, 2.5)


def test_the_chance_to_fit_is_the_normal_one(cargo):
    chances = [fit_chance(cargo.instance.vehicle_types[0], trip) for trip in cargo.routes[0].trips]
    assert chances == pytest.approx([0.88493, 1], abs=1e-5)  # (40 - 34) / 5 deviations, and none


@pytest.mark.parametrize(
    "case", ["leg_zones", "products", "pickup_sizes", "transfers", "uncertain", "mixed-1"]
)
def test_each_rule_is_reported_and_reads_back(result_of, tmp_path, capsys, case):
    instance = load(RULES / f"{case}.json")
    result = result_of(instance, load_plan(RULES / "plans" / f"{case}.json", instance))
    for suffix in (".csv", ".xlsx", ".json"):
        result.save(path := tmp_path / f"plan{suffix}")
        assert load_plan(path, instance) == result.plan
    assert Result.load(path, instance) == result
    result.save(path := tmp_path / "plan.html")
    print_result(result)
    for text in (path.read_text(), capsys.readouterr().out, result._repr_html_()):
        assert f"{result.cost:.2f}" in text or f"{result.cost:.4f}" in text


def test_pickups_that_go_astray_are_still_shown(cargo, capsys):
    plan = Plan((Route("courier", ("hotel", "grower", "dairy")),))
    print_check(cargo.instance, price(cargo.instance, plan))
    assert "pick up 24 milk for a depot" in capsys.readouterr().out


def test_names_of_products_and_zones_stay_text(cargo, result_of, tmp_path, capsys):
    name, instance = "<u>[red]\x1b", cargo.instance
    products = (*instance.products, replace(instance.products[0], name=name))
    *stores, farm = instance.stores
    stores[1] = replace(stores[1], demand={name: 8}, info={name: name})
    traffic = (replace(instance.traffic[0], name=name), instance.traffic[1])
    instance = replace(instance, products=products, stores=(*stores, farm), traffic=traffic)
    result = result_of(instance, cargo.plan)
    result.save(path := tmp_path / "plan.html")
    print_result(result)
    assert "<u>" not in path.read_text() + result._repr_html_()
    assert "<u>[red]\\x1b" in (text := capsys.readouterr().out) and "\x1b" not in text
    result.save(path := tmp_path / "plan.xlsx")
    assert load_plan(path, instance) == result.plan
