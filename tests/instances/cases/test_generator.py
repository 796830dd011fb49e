from dataclasses import replace

import pytest

from instances import Plan, Route, generate, load, price
from instances.cases.generator import STYLES
from instances.variants.settings import override
from tests.marks import thorough


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("size", [0, 1, 40, thorough(400)])
def test_the_smallest_type_can_serve_each_store_alone(style, size):
    instance = generate(size, seed=size, style=style)
    name = instance.vehicle_types[-1].name
    firsts = [store for store in instance.stores if store.id not in instance.sender_to]
    plan = Plan(tuple(Route(name, (*filter(None, [s.id, s.pickup_to]),)) for s in firsts))
    assert len(instance.stores) == size
    assert price(instance, plan).feasible


def test_the_seed_decides():
    assert generate(9, seed=1) == generate(9, seed=1) != generate(9, seed=2)


@pytest.mark.parametrize("size", [30, 60, 120, 300])
def test_a_town_is_like_the_committed_ones(size, perishable):
    made, kept = generate(size, style="T"), load(perishable / f"T{size}.json")
    assert replace(made, stores=kept.stores) == kept
    assert made.km.mean() == pytest.approx(kept.km.mean(), rel=0.25)


def test_a_town_has_the_orders_of_the_committed_ones(perishable):
    def kinds(town):
        windows = {(s.ready, s.due, s.latest) for s in town.stores}
        return windows, {(s.demand, s.service) for s in town.stores}

    assert kinds(generate(1000, style="T")) == kinds(load(perishable / "T300.json"))


@pytest.mark.parametrize("style", "FX")
def test_the_extensions_are_like_those_of_the_committed_days(style, perishable):
    made, kept = generate(120, style=style), load(perishable.parent / "days" / f"{style}120.json")
    assert set(made.rules) == set(kept.rules)
    assert (made.products, made.traffic) == (kept.products, kept.traffic)
    assert len(made.sender_to) == len(kept.sender_to)
    assert override(made, {}).warnings == ()


def test_bad_requests(refusal):
    assert "P, W, T" in refusal(generate, 5, style="Z")
    assert "0 or more" in refusal(generate, -1)
    assert "limit" in refusal(generate, 10**9)
