import numpy as np
import pytest

from hvrp_exact.arcs.spoilage import PRECISION, LossCurve
from instances import Product


@pytest.mark.parametrize("order", [0, 1])
@pytest.mark.parametrize("beta", [-0.5, -1, -3])
def test_tangents_lie_just_below_the_true_loss(order, beta):
    product = Product(unit_value=1, decay_rate=0.05, decay_order=order, beta=beta)
    curve = LossCurve(product)
    tangents = [(age, *curve.tangent(age)) for age in curve.touching_ages(0.1, 18)]
    for age in np.linspace(0.1, 18, 400):
        true = product.loss_of(product.quality(age))
        linear = curve.rate * max(value + slope * (age - at) for at, value, slope in tangents)
        assert true * (1 - PRECISION) <= linear <= true * (1 + 1e-12)


@pytest.mark.parametrize("order", [0, 1])
def test_tangents_stay_few_and_finite_down_to_no_quality(order):
    product = Product(unit_value=1, decay_rate=0.05, decay_order=order)
    curve = LossCurve(product)
    ages = curve.touching_ages(0, product.shelf_life)
    assert len(ages) < 1000
    assert curve.tangent(ages[-1])[1] == pytest.approx(1e5)
