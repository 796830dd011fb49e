import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure

from hybrid.reports.maps.colouring import colours_by_number, route_colours
from hybrid.reports.maps.palette import COLOURS
from hybrid.reports.page import render
from instances import Depot, Instance, Plan, Route, Store, VehicleType


def coloured(paths):
    """The colours of routes through these points."""
    ids = [[f"{r}.{k}" for k in range(len(path))] for r, path in enumerate(paths)]
    places = zip(np.concatenate(ids).tolist(), np.concatenate(paths).tolist(), strict=True)
    stores = tuple(Store(id, 0, x=x, y=y) for id, (x, y) in places)
    instance = Instance(stores, (VehicleType("van", 1, 1),), Depot(x=0, y=0))
    plan = Plan(tuple(Route("van", tuple(stops)) for stops in ids))
    return list(colours_by_number(instance, plan).values())


@pytest.mark.parametrize("seed", range(3))
def test_the_route_of_the_nearest_foreign_store_has_another_colour(seed):
    random = np.random.default_rng(seed)
    paths = random.uniform(-50, 50, (60, 1, 2)) + random.normal(0, 4, (60, 5, 2))
    colours, points, owners = coloured(paths), np.concatenate(paths), np.arange(300) // 5
    for point, owner in zip(points, owners, strict=True):
        apart = np.where(owners == owner, np.inf, np.hypot(*(points - point).T))
        assert colours[owners[apart.argmin()]] != colours[owner]
    assert set(colours) == set(COLOURS)


def test_routes_that_all_cross_get_a_colour_each_however_many():
    spokes = [(np.cos(angle), np.sin(angle)) for angle in np.linspace(0, 3, 30)]
    assert len(set(coloured([np.array([at, np.negative(at)]) for at in spokes]))) == 30


@pytest.mark.parametrize("step", [0, 1])
def test_stores_at_one_address_or_on_one_line_are_no_trouble(step):
    colours = coloured([np.array([(step * k, 0.0)]) for k in range(1, 21)])
    assert all(colours[k] != colours[k + 1] for k in range(19))


def test_a_route_keeps_its_colour_when_another_goes(paper):
    rest = replace(paper, pricing=replace(paper.pricing, routes=paper.routes[1:]))
    assert [*route_colours(rest).values()] == [*route_colours(paper).values()][1:]


def test_all_reports_agree_on_numbers_and_colours(town, tmp_path):
    expected = route_colours(town)
    assert expected[2] != expected[14]  # though the palette comes round after twelve
    in_page = re.findall(r'data-route="(\d+)" style="--route:(#\w+)"', render(town))
    assert {(int(number), colour) for number, colour in in_page} == set(expected.items())
    axes = town.plot(Figure().add_subplot())
    assert [line.get_color() for line in axes.lines] == list(expected.values())
    assert [text.get_text() for text in axes.get_legend().texts] == ["2: AB-101", "14: AB-102"]
    town.save(path := tmp_path / "plan.geojson")
    lines = [feature["properties"] for feature in json.loads(path.read_text())["features"][:2]]
    assert {line["route"]: line["stroke"] for line in lines} == expected
    town.save(path := tmp_path / "plan.xlsx")
    cells = openpyxl.load_workbook(path)["stops"]["A"][1:]
    assert {cell.value: f"#{cell.fill.fgColor.rgb[2:].lower()}" for cell in cells} == expected
