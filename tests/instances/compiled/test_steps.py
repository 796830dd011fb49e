"""The compiled steps and the legs' tables, against the instance that they come from."""

from dataclasses import replace
from decimal import Decimal, localcontext

import numpy as np
import pytest

from hybrid.simulation import daily
from instances import Depot, Instance, Product, Store, VehicleType
from instances.compiled.arrays import leg_load_prices, leg_tables, to_arrays
from instances.compiled.jit import kernel
from instances.compiled.rules import PRODUCT
from instances.compiled.steps import leg_cost, leg_hours, leg_load_price, product_loss, spoilage_at
from instances.fields.records import Profile

AGE = 3.0
VAN = VehicleType(
    "van", 9, 50, 0, 7, cost_per_km=2, cost_per_load_km=0.1, cost_per_service_hour=5, door_cost=3
)
STORES = Store("a", 1, x=30, y=0, service=0.5), Store("b", 2, x=0, y=40, service=0.25)
DAY = Instance(STORES, (VAN,), Depot(x=0, y=0))


@kernel
def _spoilage(products, value, age):
    return spoilage_at(products[0], value, age)


@kernel
def _product_loss(curves, products, age):
    return product_loss(curves, products[0], 1.0, age)


@kernel
def _leg(a, kind, origin, target):
    vehicle = a.kinds[kind]
    hours, cost = leg_hours(a, vehicle, origin, target), leg_cost(a, vehicle, origin, target)
    return hours, cost, leg_load_price(a, vehicle, origin, target)


def true_loss(product, age):
    with localcontext(prec=80):
        decay = Decimal(product.decay_rate) * Decimal(age)
        log_quality = -decay if product.decay_order else (1 - decay).ln()
        return Decimal(product.unit_value) * ((Decimal(product.beta) * log_quality).exp() - 1)


@pytest.mark.parametrize("order", [0, 1])
@pytest.mark.parametrize(
    ("rate", "beta"), [(0.02, -1e-12), (1e-14, -1), (1e-14, -1e12), (0.02, -1.5), (0.3, -1e-7)]
)
def test_a_loss_is_exact_to_nine_digits(order, rate, beta):
    product = Product(5e14, rate, order, beta)
    rows = np.array([(rate, beta, np.inf, order == 1, False, False, 0, 0)], PRODUCT)
    compiled, slope = _spoilage(rows, product.unit_value, AGE)
    simulated = daily.loss(product, 1.0, np.array([AGE]))[0]
    loss = float(true_loss(product, AGE))
    assert [product.loss_at(AGE), compiled, simulated] == pytest.approx([loss] * 3, rel=1e-9)
    rise = true_loss(product, AGE + 2**-20) - true_loss(product, AGE)
    assert slope == pytest.approx(float(rise) * 2**20, rel=1e-4)


def test_spoilt_goods_cost_infinity_however_small_beta_is():
    assert Product(1, 0.5, 0, -1e-12).loss_at(2) == np.inf


@pytest.mark.parametrize("loss", ["power", "share"])
@pytest.mark.parametrize(
    "decay",
    [
        {"decay_rate": 0.05},
        {"decay_rate": 0.2, "decay_order": 1},
        {"quality_curve": [(4, 0.5)]},
        {"quality_curve": [(0, 1), (1, 1), (2, 0.7), (5, 0.7), (8, 0.2)]},
    ],
)
def test_each_kind_of_loss_has_the_products_value_and_slope(loss, decay):
    product = Product(1, beta=-1.5, loss=loss, **decay)
    rules = to_arrays(replace(DAY, product=product, departure_step=0)).rules
    for age in (0.0, 0.5, 1.0, 1.5, 4.0, 7.0, 12.0):
        lost, slope = _product_loss(rules.curves, rules.products, age)
        assert lost == pytest.approx(product.loss_at(age), abs=1e-12)
        assert slope == pytest.approx((product.loss_at(age + 1e-7) - lost) / 1e-7, abs=1e-5)


@pytest.mark.parametrize("profile", [None, "lanes", "timed"])
def test_a_type_drives_and_pays_for_its_own_legs(profile):
    km = np.array([[0, 35, 44], [31, 0, np.inf], [47, 58, 0]])
    profiles = Profile("lanes", km), Profile("timed", km + km.T.clip(0, 9), km / 30)
    van = replace(VAN, name="other", profile=profile, speed_factor=0.8)
    day = replace(DAY, vehicle_types=(VAN, van), profiles=profiles)
    a = to_arrays(day)
    tables = *leg_tables(a, 1), leg_load_prices(a, 1)
    for leg in [(0, 1), (2, 1), (2, 0)]:
        hours, own = day.hours(van, *leg), day.km_of(van)[leg]
        before, after = a.nodes["service"][list(leg)]
        expected = hours, 7 * hours + 2 * own + 5 * after, 0.1 * own + 3 * before
        assert _leg(a, 1, *leg) == pytest.approx(expected)
        assert [table[leg] for table in tables] == pytest.approx(expected)
    if profile:
        assert [table[1, 2] for table in tables] == [np.inf, np.inf, 0]
