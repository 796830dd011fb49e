from pathlib import Path

import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from instances import load
from tests.instances.addresses.towns import position, two_towns

pytest.importorskip("osmium")


@pytest.fixture
def locate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path / "cache"))
    two_towns().save(tmp_path / "towns.osm")

    def run(orders, *options):
        Path("orders.csv").write_text(orders, encoding="utf-8")
        return CliRunner().invoke(app, ["locate", "orders.csv", *options])

    return run


def test_each_place_gets_a_row_without_a_fleet_a_depot_or_a_demand(locate):
    orders = "Shop,Wo,lat,lon\nA,Bergstr. 12,,\nB,Hauptstr. 1,,\nC,Mondweg 1,,\nD,Hof 1,50.5,6.5\n"
    result = locate(orders, "--roads", "towns.osm", "--columns", "address=Wo", "--out", "p.csv")
    lat, lon = position("Bergstraße", "12")
    assert Path("p.csv").read_text(encoding="utf-8").splitlines() == [
        "id,lat,lon,match,found",
        f'A,{lat},{lon},house,"Bergstraße 12, 52062 Altheim"',
        "B,,,ambiguous,",
        "C,,,none,",
        "D,50.5,6.5,house,as given",
    ]
    assert result.exit_code == 0 and "row 3 (id 'B')" in result.stderr


def test_its_file_serves_as_places_with_no_map_and_no_question(locate):
    orders = "id,demand,address\ndepot,,Hof 1\nA,1,Bergstr. 12\nB,1,Bergstr. 13\n"
    locate(orders, "--roads", "towns.osm", "--out", "p.csv")
    Path("fleet.csv").write_text("name,capacity,speed,cost_per_km\nvan,5,30,1\n")
    day = load("orders.csv", vehicles="fleet.csv", places="p.csv")
    assert (day.stores[0].lat, day.stores[0].lon) == position("Bergstraße", "12")
    [warning] = day.warnings
    assert "only the street was found for 'B'" in warning


def test_a_customer_with_two_addresses_has_a_stop_at_each(locate):
    lines = "A,1,1,Bergstr.,12\nA,2,1,,\nA,3,1,Bergstr.,30\nB,4,1,Hof,1\n"
    locate(f"Customer,Order no,kg,Street,No\n{lines}", "--roads", "towns.osm", "--out", "p.csv")
    Path("fleet.csv").write_text("name,capacity,speed,cost_per_km\nvan,5,30,1\n")
    for source in ({"roads": "towns.osm"}, {"places": "p.csv"}):
        day = load("orders.csv", vehicles="fleet.csv", depot="50.0,6.0", **source)
        assert [(store.demand, store.lat, store.lon) for store in day.stores[:2]] == [
            (2, *position("Bergstraße", "12")),
            (1, *position("Bergstraße", "30")),
        ]


@pytest.mark.parametrize(
    ("orders", "options", "message"),
    [
        ("id,address\nA,Hof 1\n", "", "nothing to look addresses up in"),
        ("id,address\nA,Hof 1\n", "--roads lost.osm", "no such file"),
        ("id,address\nA,Hof 1\n", "--geocoder nowhere", "--geocoder is no server's URL"),
        ("id,address\nA,Hof 1\n", "--roads towns.osm --out orders.csv", "this is an input"),
        ("id,address\nA,Hof 1\n", "--roads towns.osm --columns street=Weg", "names no column"),
        ("id,address\nA,Hof 1\n", "--roads towns.osm --where Day=Mon", "Day"),
        ("id,address\nA,Hof 1, Altheim\n", "--roads towns.osm", "row 2"),
        ("id,Wo\nA,Hof 1\n", "--roads towns.osm", "--columns address=HEADER"),
    ],
)
def test_bad_input_is_refused(locate, orders, options, message):
    result = locate(orders, *options.split())
    assert result.exit_code == 2 and message in result.stderr
    assert "vehicle" not in result.stderr
