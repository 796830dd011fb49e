import io
import zipfile
from datetime import date

import pytest

from instances import load, load_plan


def text_of(answer):
    if not answer.content.startswith(b"PK"):
        return answer.text
    with zipfile.ZipFile(io.BytesIO(answer.content)) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if ".xml" in name)


@pytest.mark.parametrize("kind", ["html", "xlsx", "csv", "json", "geojson", "svg", "sol"])
def test_every_report_flags_a_broken_rule(save_day, cross, kind):
    answer = save_day(cross, "east1 east2 north1 north2").get(f"/plan.{kind}")
    assert f"Monday-plan-BREAKS-RULES.{kind}" in answer.headers["content-disposition"]
    text = text_of(answer).lower()
    assert "over the capacity" in text or "invalid" in text
    assert '"status": "feasible"' not in text


def test_a_flagged_solution_file_still_opens(save_day, cross, tmp_path):
    answer = save_day(cross, "east1 east2 north1 north2").get("/plan.sol")
    (path := tmp_path / "plan.sol").write_bytes(answer.content)
    assert load_plan(path, cross).routes[0].stops == tuple(cross.node_of)


def test_a_valid_plan_and_todays_orders_are_handed_out(day, cross, tmp_path):
    day.edit("cancel", stop="east2")
    picture = day.get("/plan.png")
    assert picture.content.startswith(b"\x89PNG")
    assert picture.headers["content-disposition"].endswith("Monday-plan.png")
    (path := tmp_path / "orders.xlsx").write_bytes(day.get("/orders.xlsx").content)
    assert load(path) == cross.subset(["east1", "north1", "north2"])


def test_a_driver_sees_one_route_and_no_cost(day):
    page = day.get("/routes/2", view=True).text
    assert "north2" in page and "east2" not in page and "50.00" not in page
    assert f"{date.today():%B %Y}" in page
    assert day.get("/routes/3").status_code == 422
