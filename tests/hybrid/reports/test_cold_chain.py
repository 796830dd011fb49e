"""What every report gains in format 3, and from a user's own terms."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from hybrid.reports.text.terminal import print_check, print_result
from hybrid.result import Result
from instances import Depot, Instance, Plan, Product, Route, Store, VehicleType, load_plan, price

VAN = VehicleType("van", 9, 10, co2_per_km=0.5, info={"driver": "<Ann>"})
DAY = Instance(
    [Store("a", 1, x=3, y=4), Store("b", 2, x=0, y=12)],
    [VAN],
    Depot(x=0, y=0),
    Product(10, quality_curve=[(1, 1), (2, 0.5)], loss="share"),
    carbon_price=2,
)
PLAN = Plan((Route("van", ("a",)), Route("van", ("b",))))


@pytest.fixture(scope="module")
def cold(result_of):
    return result_of(DAY, PLAN)


def saved(result, path):
    result.save(path)
    return path


def test_the_record_has_carbon_and_co2_only_in_format_3(cold, day):
    record = cold.to_dict()
    assert (record["co2"], record["costs"]["carbon"]) == (17, 34)
    assert [(r["co2"], r["costs"]["carbon"]) for r in record["routes"]] == [(5, 10), (12, 24)]
    assert Result.from_dict(record, DAY).cost == cold.cost
    assert not any(word in json.dumps(day.to_dict()) for word in ("co2", "carbon"))


def test_the_terminal_and_the_notebook(cold, capsys):
    print_result(cold)
    print_check(DAY, cold.pricing)
    printed = capsys.readouterr().out
    assert "carbon 34.00" in printed and printed.count("CO2 17.0 kg (route 1: 5.0, 2: 12.0)") == 2
    assert all(text in cold._repr_html_() for text in ("CO2 17.0 kg", "12.0 kg", "carbon 34.00"))


def test_the_page(cold, tmp_path):
    page = saved(cold, tmp_path / "a.html").read_text("utf-8")
    assert all(text in page for text in ("17.0 kg", "12.0 kg CO2", "Carbon", "&lt;Ann&gt;"))
    assert "b: starts 1.20 h, quality 90.0%" in page and "do not decay" not in page


def test_the_sheets_and_the_map(cold, tmp_path):
    book = pd.read_excel(
        saved(cold, tmp_path / "a.xlsx"), sheet_name=None, index_col=0, engine="openpyxl"
    )
    assert book["routes"]["co2"].tolist() == book["stops"]["co2"].dropna().tolist() == [5, 12]
    assert book["summary"]["value"][["carbon", "co2"]].tolist() == [34, 17]
    assert set(book["stops"]["vehicle_info_driver"]) == {"<Ann>"}
    assert price(DAY, load_plan(saved(cold, tmp_path / "a.csv"), DAY)) == cold.pricing
    features = json.loads(saved(cold, tmp_path / "a.geojson").read_text())["features"]
    lines = (each["properties"] for each in features)
    assert [line["co2"] for line in lines if line["kind"] == "route"] == [5, 12]


def test_a_fleet_that_states_no_emissions_is_not_said_to_have_none(result_of, capsys):
    print_result(result_of(replace(DAY, vehicle_types=[replace(VAN, co2_per_km=0)]), PLAN))
    assert "CO2" not in capsys.readouterr().out


def test_a_user_s_own_term_stands_under_its_name(cold, tmp_path, capsys):
    pricing = price(DAY, PLAN, terms={"LEZ toll": lambda route: route.km})
    result = replace(cold, pricing=pricing)
    print_result(result)
    assert "LEZ toll 34.00" in capsys.readouterr().out and "LEZ toll 34.00" in result._repr_html_()
    assert result.to_dict()["routes"][0]["costs"]["LEZ toll"] == 10
    assert "<th>LEZ toll" in saved(result, tmp_path / "a.html").read_text("utf-8")
    summary = pd.read_excel(
        saved(result, tmp_path / "a.xlsx"), "summary", index_col=0, engine="openpyxl"
    )
    assert summary["value"]["LEZ toll"] == 34
