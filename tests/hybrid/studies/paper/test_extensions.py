import pytest

from hybrid.studies.paper import extensions
from hybrid.studies.runs import Run

# From an enumeration of every route, and the cheapest partition of the stores among those.
OPTIMA = [6203.125680, 5749.693461, 6280.331334, 6235.142473]


@pytest.mark.thorough
@pytest.mark.beyond_ci
def test_the_plan_that_ignores_each_extension_stands_beside_the_optimum(runner, tmp_path):
    report = extensions(runner)
    rows, records = report.tables[0].records, report.record["extensions"]
    assert [row["status"] for row in rows] == ["optimal"] * 4
    assert [row["knows it"] for row in rows] == pytest.approx(OPTIMA)
    assert [row["broken rules"] for row in rows] == [0, 0, 5, 3]
    assert [row["saving"] for row in rows] == pytest.approx([142.43, 35.82, None, None], abs=0.01)
    assert [each["ignoring"]["feasible"] for each in records] == [True, True, False, False]
    text = report.render("markdown")
    assert all(each["assumptions"] in text for each in records)
    assert "is over the capacity" in text
    report.save(tmp_path / "worth.svg")
    picture = (tmp_path / "worth.svg").read_text("utf-8")
    assert "congestion, knows it: 6203.13" in picture and "ignores it: breaks 5 rules" in picture


@pytest.mark.thorough
def test_runs_without_a_plan_leave_their_cells_empty(runner, monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "run", lambda jobs: [Run.failure(j.label, "lost") for j in jobs])
    report = extensions(runner)
    assert report.tables[0].shown_rows[0] == ["congestion", "", "", "", "failed", "", "", "", ""]
    assert len(report.failures) == 5
    report.save(tmp_path / "worth.svg")
    assert "pickups, knows it: no plan" in (tmp_path / "worth.svg").read_text("utf-8")
