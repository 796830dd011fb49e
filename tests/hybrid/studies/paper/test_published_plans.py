import pytest

from hybrid.studies.paper import plans


@pytest.mark.thorough
def test_published_and_optimal_plans_stand_side_by_side(runner, tmp_path):
    report = plans(runner)
    routes, *tables = report.tables
    assert [row[1] for row in routes.rows] == ["published", "optimal"] * 4
    assert [row[2] for row in routes.rows[1::2]] == pytest.approx(
        [5697.4281, 5698.7303, 5249.0143, 5698.7303], abs=1e-4
    )
    assert [table.title.split(":")[0] for table in tables] == [f"Table {n}" for n in range(4, 12)]
    assert tables[0].shown_rows[1][:3] == ["3", "0.94", "98.12%"]
    assert tables[1].shown_rows[-1] == ["total", "6622.58", "5697.43"]
    report.save(tmp_path / "figures.svg")
    picture = (tmp_path / "figures.svg").read_text("utf-8")
    assert "Figure 13, C: optimal" in picture and "laid out from the distances" in picture
