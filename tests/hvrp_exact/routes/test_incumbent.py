import math
from types import SimpleNamespace

import numpy as np
import pytest

from hvrp_exact.routes.incumbent import Cutoff
from hvrp_exact.routes.pricing_network import common_step


@pytest.mark.parametrize(
    ("values", "step"),
    [([0, 3, 12], 1), ([0.1 + 0.2, 123.4], 0.1), ([1, 2.0000001], 0), ([1e-12, 3e-12], 0)],
)
def test_a_step_must_divide_every_cost(values, step):
    assert common_step(np.array(values)) == step


def test_bounds_round_up_to_a_step_but_not_past_one_by_noise():
    cutoff = Cutoff(SimpleNamespace(best=(191.3, ())), step=0.1)
    assert cutoff.rounded(191.21) == pytest.approx(191.3)
    assert cutoff.rounded(191.2 + 1e-11) == pytest.approx(191.2)
    assert cutoff.rounded(math.inf) == math.inf
    assert 191.2 < cutoff.wanted() < 191.2001
    assert cutoff.rounded(0.1 + 0.2 - 0.3) == pytest.approx(0)
