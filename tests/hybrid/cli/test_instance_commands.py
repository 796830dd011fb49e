import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from hybrid import solve
from hybrid.cli import app
from instances import generate, load
from instances.cases.example import example
from instances.judging.diagnosis import find_obstacles
from tests.instances.roads.maps import grid


def hvrp(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_convert_passes_a_case_through_every_format(tmp_path):
    source = "original"
    for target in (tmp_path / "a.csv", tmp_path / "b.xlsx", tmp_path / "c.json"):
        assert hvrp("convert", source, target, "--set", "min_quality=0.9").exit_code == 0
        source = target
    assert load(source) == load("A")
    refused = hvrp("convert", source, source)
    assert refused.exit_code == 2
    assert "is an input" in refused.stderr


def test_generate_writes_or_prints(tmp_path):
    path, options = tmp_path / "a.json", ["--stores", 9, "--seed", 3, "--style", "W"]
    assert hvrp("generate", path, *options).exit_code == 0
    assert load(path) == generate(9, seed=3, style="W")
    assert hvrp("generate", *options).stdout == path.read_text()


def test_generate_places_a_trade_on_a_map(tmp_path, monkeypatch):
    pytest.importorskip("osmium")
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path / "cache"))
    path, town = tmp_path / "a.json", grid(5)[0].save(tmp_path / "town.osm")
    made = hvrp("generate", path, "--stores", 4, "--style", "bakery", "--roads", town)
    assert made.exit_code == 0
    assert load(path) == generate(4, style="bakery", roads=town)


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("name", ["orders.xlsx", "orders.csv", "orders.json"])
def test_a_template_opens_and_is_never_overwritten(name, rules, tmp_path):
    assert hvrp("template", tmp_path / name, *["--rules"] * rules).exit_code == 0
    instance = load(tmp_path / name)
    assert instance == example(rules)
    assert instance.stores[0].info == {"address": "Markt, Aachen"}
    assert not instance.warnings
    assert not find_obstacles(instance)
    assert "already exists" in hvrp("template", tmp_path / name).stderr


@pytest.mark.parametrize("rules", [False, True])
def test_a_template_has_a_plan_for_all_its_shops(rules):
    result = solve(example(rules), method="ga", iterations=1, threads=1)
    assert result.status == "feasible" and not result.unserved


def test_a_template_explains_its_columns(tmp_path):
    hvrp("template", path := tmp_path / "day.xlsx", "--rules")
    book = load_workbook(path)
    for sheet in (book["stores"], book["vehicles"]):
        for heading, advice, *_ in sheet.columns:
            assert len(advice.value.split()) > 2
            assert sheet.column_dimensions[heading.column_letter].width > len(heading.value)
    cafe = {column[0].value: column[3].value for column in book["stores"].columns}
    assert (cafe["demand (kg)"], cafe["service (min)"]) == (90, 10)
