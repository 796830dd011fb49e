import json

import pytest

from benchmarks.cold_chain import ccvrp, days, small
from benchmarks.proofs import Runs


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Runs that are on file, for two cases in each family, so that nothing is solved."""
    monkeypatch.setenv("HVRP_DATA", str(tmp_path))
    (tmp_path / "cold_chain" / "days").mkdir(parents=True)
    (tmp_path / "cold_chain" / "days" / "W50-cold.json").touch()
    for family in ("cold_chain", "ccvrp"):
        (folder := tmp_path / family).mkdir(exist_ok=True)
        (folder / "best_known.csv").write_text("instance,customers,value\na,50,100\nb,240,100\n")
        (folder / "a.json").touch()
        (folder / "b.json").touch()

    def runs(*results):
        names = "key", "status", "cost", "bound", "seconds", "megabytes"
        lines = (json.dumps(dict(zip(names, (*each, 2, 0), strict=True))) for each in results)
        (tmp_path / "runs.jsonl").write_text("\n".join(lines))
        return Runs(tmp_path / "runs.jsonl")

    return runs


def test_a_proof_at_another_value_is_a_miss(saved):
    costs = {"a/50 hybrid": 100, "a/50 exact": 100, "b/240 hybrid": 100, "b/240 exact": 101}
    runs = saved(*((f"cold_chain/{key} 9", "optimal", cost, cost) for key, cost in costs.items()))
    assert small(runs, bool, 9).endswith("Not proved at their optimum: b.")


def test_a_day_is_held_against_its_aim(saved):
    table = days(saved(("W50-cold hybrid 9", "feasible", 200, 198)), bool, 9)
    assert "| W50-cold | 200.00 | 198.00 | 1.00% | 2.0 | 0.5%: **missed** |" in table


def test_large_files_count_for_the_bounds_but_not_for_the_mean(saved):
    runs = saved(
        ("ccvrp/a/50 hybrid 9", "feasible", 100.1, 99),
        ("ccvrp/b/240 hybrid 9", "feasible", 110, 101),
    )
    report = ccvrp(runs, bool, 9)
    assert "0.10% (0.2%: met)" in report and report.endswith("published value: b.")
