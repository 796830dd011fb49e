"""The paper's case is the same instance, however its tables were saved."""

import datetime
import re

import pandas as pd
import pytest
from openpyxl import Workbook

from instances import Instance, Plan, Route, load, price

PAPER = load("original")
BEST = [("2", "2 3 9 14 12"), ("1", "5 4 16 11 10 8"), ("2", "6 15 7 13")]
OPTIMUM = Plan(tuple(Route(kind, tuple(stops.split())) for kind, stops in BEST))
SETTINGS = {"unit_value": 500, "decay_rate": "2%", "min_quality": "80%"}
SETTINGS |= {"late_penalty": 40, "driver_cost": 400}
IDS = [node.id for node in PAPER.nodes]


def tables(due=4, latest=8, hire=float):
    """The depot stands last, and the distances run backwards."""
    return {
        "stores": [
            ["Store ID", " QUANTITY ", "Due Time", "Latest"],
            *([store.id, store.demand, due, latest] for store in PAPER.stores),
            ["1", None, None, None],
        ],
        "vehicles": [
            ["Name", "Capacity", "Speed (km/h)", "Hire cost", "Cost per hour"],
            *(
                [v.name, v.capacity, v.speed, hire(v.hire_cost), v.cost_per_hour]
                for v in PAPER.vehicle_types
            ),
        ],
        "distances": [
            [None, *IDS[::-1]],
            *([IDS[i], *PAPER.km[i, ::-1].tolist()] for i in reversed(range(16))),
        ],
    }


def as_text(rows):
    cells = ([f"{c:g}" if isinstance(c, float | int) else c or "" for c in row] for row in rows)
    return "".join(",".join(row) + "\n" for row in cells)


def continental(text):
    return text.replace(",", ";").replace(".", ",")


def thousands(mark):
    return lambda text: text.replace("1200", mark)


FORMS = {
    "clean": str,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "Unicode text": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": lambda text: f"Crèmerie Noël\n{text}".encode("cp1252"),
    "old Mac lines": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";"),
    "declared delimiter": lambda text: "sep=;\n" + text.replace(",", ";"),
    "decimal commas": continental,
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
    "thousands": thousands('"1,200"'),
    "thousands with blanks": thousands("1\u00a0200"),
    "continental thousands": lambda text: thousands("1.200")(continental(text)),
    "titles": lambda text: f"Monday, 3 May\nNorth, south\n\n{continental(text)}",
    "empty rows and columns": lambda text: ",,\n," + text.replace("\n", ",,\n,,\n,"),
    "padding": lambda text: text.replace(",", " , "),
    "no last line break": str.rstrip,
}


def check(instance):
    assert instance == PAPER
    assert price(instance, OPTIMUM).cost == pytest.approx(5697.4281, abs=1e-4)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("times", [(4, 8), ("4:00", "8:00 AM")])
def test_csv(form, times, write):
    files = {k: write(f"{k}.csv", FORMS[form](as_text(rows))) for k, rows in tables(*times).items()}
    instance = load(files.pop("stores"), **files, depot="1", set=SETTINGS)
    check(instance)
    assert instance.clock_times == isinstance(times[0], str)


@pytest.mark.parametrize("margin", [0, 2])
@pytest.mark.parametrize(
    "cells",
    [
        {},
        {"due": datetime.time(4), "latest": datetime.timedelta(hours=8)},
        {"due": "4:00", "hire": lambda cost: f"{cost:,.0f}"},
    ],
)
def test_workbook(margin, cells, tmp_path):
    book = Workbook()
    settings = [["Depot", 1], *map(list, SETTINGS.items())]
    for name, rows in {**tables(**cells), "settings": settings}.items():
        sheet = book.create_sheet(name.title())
        for row in [["Monday"], []][:margin] + rows:
            sheet.append([None] * margin + row)
    book.save(tmp_path / "a.xlsx")
    check(load(tmp_path / "a.xlsx"))


@pytest.mark.parametrize("indexed", [False, True])
def test_frames(indexed):
    frames = [pd.DataFrame(rows[1:], columns=rows[0]) for rows in tables().values()]
    if indexed:
        frames = [frame.set_index(frame.columns[0]) for frame in frames]
    check(Instance.from_frames(*frames, depot=1, settings=SETTINGS))


def test_frames_with_faults(refusal):
    stores = pd.DataFrame({"id": ["depot", "a"], "demand": [None, pd.NA], "x": 0, "y": [0, 1]})
    fleet = pd.DataFrame([{"name": "van", "capacity": 1, "speed": 1}])
    assert "row 1 (id 'a'): demand is missing" in refusal(Instance.from_frames, stores, fleet)
    assert "must be a DataFrame" in refusal(Instance.from_frames, stores, None)
