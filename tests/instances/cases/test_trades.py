from dataclasses import replace

import numpy as np
import pytest

from instances import Plan, Route, generate, load, price, save
from instances.cases.trades import TRADES
from instances.variants.plausibility import with_warnings
from tests.instances.roads.maps import grid


@pytest.fixture
def town_map(tmp_path, monkeypatch):
    pytest.importorskip("osmium")
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path / "cache"))
    return grid(9, step=400)[0].save(tmp_path / "town.osm")


def has_a_plan(day):
    return price(day, Plan(tuple(Route("hired van", (s.id,)) for s in day.stores))).feasible


@pytest.mark.parametrize("trade", TRADES)
def test_every_day_has_a_plan_and_no_warning(trade):
    for seed, size in enumerate([1, 2, 3, 5, 8, 13, 21, 34, 55]):
        day = generate(size, seed=seed, style=trade)
        assert has_a_plan(day), day.name
        assert with_warnings(day).warnings == (), day.name


def test_a_trade_is_named_in_any_case_and_the_seed_decides():
    day = generate(9, seed=4, style="Bakery")
    assert day.name == "bakery9-seed4"
    assert day == generate(9, seed=4, style="bakery") != generate(9, seed=5, style="bakery")


@pytest.mark.parametrize(
    ("trade", "size"), [("wholesaler", 300), ("pharmacy", 150), ("bakery", 100)]
)
def test_a_day_is_like_that_of_its_trade_on_real_roads(trade, size, data):
    def figures(day):
        van, stores = day.vehicle_types[0], day.stores
        owned = sum(v.capacity * v.count for v in day.vehicle_types if v.count)
        hours = np.mean([day.hours(van, node, node + 1) for node in range(size)])
        totals = np.sum([(s.total_demand, s.service, s.latest - s.ready) for s in stores], axis=0)
        return [owned, hours, np.median(day.km), np.median(day.km[0]), *totals]

    made, real = generate(size, style=trade), load(data / "town_days" / f"{trade}{size}.json")
    assert set(made.rules) == set(real.rules)
    assert figures(made) == pytest.approx(figures(real), rel=0.2)


@pytest.mark.parametrize("trade", TRADES)
def test_on_a_map_the_orders_stay_and_the_day_has_a_plan(trade, town_map, tmp_path):
    for size in (0, 1, 25):
        day = generate(size, seed=size, style=trade, roads=town_map)
        plain = generate(size, seed=size, style=trade)
        assert [replace(s, lat=None, lon=None) for s in day.stores] == [
            replace(s, x=None, y=None) for s in plain.stores
        ]
        assert has_a_plan(day)
        assert day.warnings == ()
    assert day.durations is not None
    assert day == generate(25, seed=25, style=trade, roads=town_map)
    assert load(save(day, tmp_path / "day.json")[0]) == day


def test_requests_that_no_map_can_meet(town_map, refusal):
    assert "use one of wholesaler" in refusal(generate, 5, style="P", roads=town_map)
    assert "no such file" in refusal(generate, 5, style="bakery", roads="missing.osm.pbf")
    assert "not a server" in refusal(generate, 5, style="bakery", roads="http://roads.invalid")
    assert "limit" in refusal(generate, 5500, style="pharmacy", roads=town_map)
