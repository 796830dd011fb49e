import pytest

from hybrid.studies.paper import extended_cases
from instances import load


def test_each_case_adds_one_extension_and_no_other_rule():
    assert {case.name: set(case.instance.rules) for case in extended_cases()} == {
        "congestion": {"traffic", "zone"},
        "products": {"products", "limits"},
        "pickups": {"pickup", "pickup_to"},
        "uncertain demand": {"demand_sd", "service_level", "shortage_cost"},
    }


def test_each_case_keeps_the_paper_s_orders():
    orders = [store.demand for store in load("original").stores]
    for case in extended_cases():
        assert [store.total_demand for store in case.instance.stores] == pytest.approx(orders)
