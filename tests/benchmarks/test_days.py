import json

import pytest

from benchmarks.days import day, towns
from benchmarks.proofs import FRESH_SEED
from instances import generate, save


def test_a_case_is_a_file_or_a_bundled_day_or_a_seed(tmp_path):
    made = generate(6, seed=3, style="bakery")
    assert day("bakery6-seed3") == day(str(save(made, tmp_path / "monday.json")[0])) == made
    assert day("X5-fresh") == generate(5, seed=FRESH_SEED, style="X")
    assert len(day("D25").stores) == 25


@pytest.mark.thorough
def test_the_table_has_gap_bound_cost_and_memory(tmp_path):
    run = {"status": "feasible", "cost": 200, "bound": 190, "seconds": 9, "megabytes": 321}
    results = tmp_path / "days.jsonl"
    results.write_text(json.dumps({"key": "bakery6-fresh hybrid 9", **run}))
    table = towns(results, ["bakery6-fresh"], None, 9)
    assert "| bakery6-fresh | 5.00% | 190.00 | 200.00 | 321 |" in table
