import math
import pickle
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from instances import InputError, Instance, Plan, Route, load, price
from instances.judging.terms import checked_terms, terms_of, with_terms
from instances.variants.reducing import reduced

SMALL = load("original", first=3)
PLAN = Plan((Route("3", ("2", "3")), Route("2", ("4",))))


def test_a_term_adds_to_each_route_and_to_the_plan_under_its_name():
    plain, pricing = price(SMALL, PLAN), price(SMALL, PLAN, terms={"road toll": lambda r: r.km / 2})
    tolls = [route.km / 2 for route in plain.routes]
    assert vars(pricing.costs) == vars(plain.costs) | {"road toll": sum(tolls)}
    assert [vars(route.costs)["road toll"] for route in pricing.routes] == tolls
    assert pricing.cost == pytest.approx(plain.cost + sum(tolls))
    assert pricing.feasible
    assert pickle.loads(pickle.dumps(pricing)) == pricing != plain
    assert "road toll=" in repr(pricing.costs)


def test_no_terms_change_nothing_and_a_plan_without_routes_pays_none():
    assert price(SMALL, PLAN, terms={}) == price(SMALL, PLAN, terms=None) == price(SMALL, PLAN)
    assert price(SMALL, Plan(), terms={"toll": lambda route: 5}).costs.toll == 0


def test_infinity_is_a_violation_that_names_the_term_and_the_route():
    terms = {"no lorry": lambda route: math.inf if route.vehicle_type == "2" else 0}
    pricing = price(SMALL, PLAN, terms=terms)
    assert pricing.violations == ("route 2: the term 'no lorry' forbids it",)
    assert pricing.cost == math.inf


@pytest.mark.parametrize("amount", [2, np.float32(2), np.int64(2), Decimal(2)])
def test_any_kind_of_number_will_do(amount):
    assert price(SMALL, PLAN, terms={"fee": lambda route: amount}).costs.fee == 4.0


@pytest.mark.parametrize("amount", [-1e-9, -math.inf, math.nan, None, "3", [1], 1j, 1e308, 10**400])
def test_anything_else_names_the_term_and_the_route(amount):
    with pytest.raises(InputError, match=r"'fee', on the route of type '3' through '2', '3', r"):
        price(SMALL, PLAN, terms={"fee": lambda route: amount})


def test_an_exception_stays_as_the_cause():
    with pytest.raises(InputError, match=r"'fee', on .* raised KeyError: '2'") as caught:
        price(SMALL, PLAN, terms={"fee": lambda route: {}[route.stops[0].id]})
    assert isinstance(caught.value.__cause__, KeyError)


@pytest.mark.parametrize(
    ("terms", "fault"),
    [
        *(({name: len}, "built-in") for name in ("transport", "skipped", "carbon", "total")),
        ({" ": len}, "a word as its name"),
        ({3: len}, "a word as its name"),
        ({"fee": 3}, "give a function"),
        ([len], "give a dict"),
        (len, "give a dict"),
    ],
)
def test_bad_terms_are_refused(terms, fault):
    with pytest.raises(InputError, match=fault):
        price(SMALL, PLAN, terms=terms)


def test_a_variant_keeps_the_terms_and_shows_them_the_users_own_route():
    fleet = [replace(vehicle, co2_per_km=0.5) for vehicle in SMALL.vehicle_types]
    own = replace(SMALL, vehicle_types=fleet, carbon_price=2)
    terms = {"levy": lambda route: route.co2 + route.costs.carbon}
    variant = reduced(with_terms(own, checked_terms(terms, own)))
    assert price(variant, PLAN).costs.levy == price(own, PLAN, terms=terms).costs.levy > 0
    assert terms_of(bare := with_terms(variant, None)) is None
    assert type(bare) is Instance
    assert price(bare, PLAN).cost == pytest.approx(price(own, PLAN).cost)
