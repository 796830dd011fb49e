import ast
import sys
from pathlib import Path

import pytest

from benchmarks import referee
from instances import Plan, Route, load, price
from instances.cases import published


def test_it_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(referee.__file__).read_text("utf-8"))))
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    names |= {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    assert names <= sys.stdlib_module_names


@pytest.mark.parametrize("case", referee.CASES)
def test_its_data_are_those_of_our_cases(case):
    instance = load(case)
    product, latest = instance.product, instance.stores[0].latest
    ours = product.decay_rate, product.min_quality, latest, published(case).lingo_cost
    assert referee.CASES[case] == ours
    assert list(referee.KM.values()) == instance.km.ravel().tolist()
    assert {int(store.id): store.demand for store in instance.stores} == referee.DEMAND


def test_it_derives_the_optimum_that_we_prove():
    cost, routes = referee.optimum("C")
    plan = Plan(tuple(Route(str(kind), tuple(map(str, stops))) for kind, stops in routes))
    pricing = price(load("C"), plan)
    assert pricing.feasible and pricing.cost == pytest.approx(cost)
    assert cost == pytest.approx(5698.7303, abs=1e-4)
