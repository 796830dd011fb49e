"""What the printouts say, whichever file draws them."""

from dataclasses import replace

import pytest

from hybrid.reports.paper.handout import PLAIN
from hybrid.reports.paper.printouts import Printouts


def printed(result, name, route=None):
    """The rows of a printout, each as the texts of its cells."""
    pages = [
        page for each in Printouts(result, PLAIN).all() if each.name == name for page in each.pages
    ]
    entries = [e for page in pages if route in (None, page.heading.route) for e in page.entries]
    return [
        [" ".join(" ".join(part for text in cell for part in text).split()) for cell in e.cells]
        for e in entries
    ]


def test_a_stop_has_its_address_its_notes_and_its_amounts_with_their_unit(wholesale):
    assert printed(wholesale, "drivers", 1)[1] == [
        *("1", "06:03", "06:00\N{EN DASH}12:00"),
        "Bäckerei 0 Lütticher Straße 0, 52064 Aachen Phone: 0241 5510000"
        " \N{MIDDLE DOT} Notes: Ramp at rear, ring twice",
        *("35 kg (20 kg Milk, 10 kg Yoghurt, 5 kg Salad)", ""),
    ]


def test_each_trip_is_loaded_from_its_last_stop_by_product(cargo):
    rows = printed(cargo, "loading", 1)
    (heading,) = [row for row in rows if row[0].startswith("Trip 2")]
    for trip, listed in enumerate((rows[1 : rows.index(heading)], rows[rows.index(heading) + 1 :])):
        driven = cargo.routes[0].trips[trip]
        *orders, total = listed
        assert [row[2] for row in orders] == [s.id for s in reversed(driven.stops) if s.demand]
        assert sum(float(row[3] or 0) for row in orders) == float(total[3] or 0)
        assert float(total[3] or 0) == driven.sizes.get("milk", 0)
        assert float(total[-2]) == driven.load


@pytest.mark.parametrize("case", ["paper", "day", "short", "late"])
def test_paper_has_no_decimal_hours_and_no_cost(request, case):
    result = request.getfixturevalue(case)
    result = replace(result, instance=replace(result.instance, clock_times=False))
    text = str([printed(result, name) for name in ("notices", "drivers", "loading")])
    assert ":" in text and " h" not in text.replace(" hotel", "") and "cost" not in text


def test_the_dispatcher_is_told_only_if_something_is_wrong(paper, short, late):
    assert not printed(paper, "notices")
    reasons = {row[0]: row[2] for row in printed(short, "notices")[1:]}
    assert reasons == {"kiosk": "no room", "deli": "no room", "farm": "skipped, as it is optional"}
    assert printed(late, "notices") == [
        ["Broken rules (2)"],
        ["route 1: store 'tardy' is served at 01:30; the latest is 01:00"],
        ["store 'forgotten' is not visited"],
        ["Orders on no route (1)"],
        ["forgotten", "1", "on no route"],
    ]


def test_a_day_under_way_shows_what_is_done_failed_and_at_risk(under_way):
    states = {row[3]: row[5] for row in printed(under_way, "drivers", 1) if row[5:]}
    assert states == {
        "Alder": "done",
        "Birch": "failed",
        "Cedar": "",
        "Elm": "at risk",
        "Damson": "",
    }
    assert ["Bring back the goods for Birch."] in printed(under_way, "drivers", 1)
    assert ["This vehicle is out of service."] in printed(under_way, "drivers", 2)
    notices = printed(under_way, "notices")
    assert [row[0] for row in notices] == ["Failed (1)", "Birch", "At risk (1)", "Elm"]
    assert [row[2] for row in printed(under_way, "loading")[1:-1]] == ["Ivy", "Hazel", "Juniper"]
