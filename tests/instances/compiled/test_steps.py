"""Spoilage keeps its digits where `q^beta - 1` is tiny, in every place that works it out."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

from hybrid.simulation import daily
from instances import Product
from instances.compiled.jit import kernel
from instances.compiled.rules import PRODUCT
from instances.compiled.steps import spoilage_at

AGE = 3.0


@kernel
def _spoilage(products, value, age):
    return spoilage_at(products[0], value, age)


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
    rows = np.array([(rate, beta, np.inf, order == 1, False)], PRODUCT)
    compiled, slope = _spoilage(rows, product.unit_value, AGE)
    simulated = daily.loss(product, 1.0, np.array([AGE]))[0]
    loss = float(true_loss(product, AGE))
    assert [product.loss_at(AGE), compiled, simulated] == pytest.approx([loss] * 3, rel=1e-9)
    rise = true_loss(product, AGE + 2**-20) - true_loss(product, AGE)
    assert slope == pytest.approx(float(rise) * 2**20, rel=1e-4)


def test_spoilt_goods_cost_infinity_however_small_beta_is():
    assert Product(1, 0.5, 0, -1e-12).loss_at(2) == np.inf
