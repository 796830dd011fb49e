import pytest

from hybrid.studies.paper import compare
from instances import load
from tests.oracle import brute_force


def rows_by_method(report):
    table = report.tables[0]
    return {row[1]: dict(zip(table.headings, row, strict=True)) for row in table.rows}


@pytest.mark.thorough
def test_all_methods_meet_the_optimum_of_a_small_case(runner):
    instance = load("original", first=4)
    (case,) = compare([instance], runner, seeds=2).record["cases"]
    assert case["published"] is None
    assert list(case["methods"]) == ["arcs", "paper_ga", "paper_hybrid", "hybrid"]
    for method, result in case["methods"].items():
        assert result["cost"] == pytest.approx(brute_force(instance))
        assert result["status"] == ("feasible" if method == "paper_ga" else "optimal")


@pytest.mark.thorough
def test_a_case_of_the_paper_shows_published_rows_time_limits_and_the_median_seed(runner):
    report = compare([load("original")], runner, seeds=3, time_limit=1)
    rows, (case,) = rows_by_method(report), report.record["cases"]
    assert (rows["LINGO"]["status"], rows["LINGO"]["cost"]) == ("published", 6622)
    assert rows["GA"]["(B-A)/A"] == pytest.approx(0.0147, abs=1e-4)
    assert rows["arcs"]["status"] == rows["paper_hybrid"]["status"] == "time limit"
    costs = [rows[f"paper_ga {name}"]["cost"] for name in ("best", "median", "worst")]
    assert costs == sorted(case["paper_ga_seeds"]["costs"])
    assert case["methods"]["paper_ga"]["cost"] == costs[1]
    least = min(row["cost"] for row in rows.values() if row["cost"])
    assert rows["paper_ga worst"]["(B-A)/A"] == pytest.approx(costs[2] / least - 1)


def test_an_instance_without_a_plan_still_gets_its_table(runner):
    report = compare([load("original", set={"latest": 0.1})], runner, seeds=2)
    assert {row["status"] for row in rows_by_method(report).values()} == {"infeasible"}
    assert "infeasible" in report.render("latex")
