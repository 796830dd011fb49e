"""The cold chain's public cases, from reading the file to the proof."""

import csv

import pytest

from hybrid import solve
from instances import load


@pytest.mark.thorough
@pytest.mark.parametrize("options", [{}, {"method": "exact"}], ids=["default", "exact"])
def test_each_case_is_proved_at_its_value(data, options):
    with (data / "cold_chain" / "best_known.csv").open() as file:
        values = {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}
    assert len(values) >= 36
    for name, value in values.items():
        result = solve(load(data / "cold_chain" / f"{name}.json"), time_limit=120, **options)
        assert (result.status, result.cost) == ("optimal", pytest.approx(value, rel=1e-6)), name
        assert result.lower_bound <= value * (1 + 1e-6), name
