import pytest

from instances import Plan, Route, generate, price
from instances.cases.generator import STYLES


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("size", [0, 1, 400])
def test_the_smallest_type_can_serve_each_store_alone(style, size):
    instance = generate(size, seed=size, style=style)
    name = instance.vehicle_types[-1].name
    plan = Plan(tuple(Route(name, (store.id,)) for store in instance.stores))
    assert len(instance.stores) == size
    assert price(instance, plan).feasible


def test_the_seed_decides():
    assert generate(9, seed=1) == generate(9, seed=1) != generate(9, seed=2)


def test_bad_requests(refusal):
    assert "P or W" in refusal(generate, 5, style="Z")
    assert "0 or more" in refusal(generate, -1)
    assert "limit" in refusal(generate, 10**9)
