import re

import pytest

from benchmarks.pages import fill
from benchmarks.paper import cross_pricing, sections
from hybrid.studies import Report


def test_each_published_plan_beats_the_published_optimum_of_another_case():
    for _, _, valid, cost, published_optimum in cross_pricing().rows:
        assert valid and cost < published_optimum


def test_generated_sections_are_replaced_and_prose_is_kept():
    page = "before\n<!-- generated: a -->\nold\n<!-- end -->\nafter\n"
    assert fill(page, {"a": r"new \1"}) == page.replace("old", "\nnew \\1")
    with pytest.raises(SystemExit, match="no place"):
        fill(page, {"b": "new"})


def test_each_page_has_a_place_for_each_section_and_no_other():
    reports = dict.fromkeys(
        ["plans", "compare", "claims", "tune"], Report([cross_pricing()] * 2, {})
    )
    pages = sections(reports, workers=1)
    assert len(pages) == 3
    for path, generated in pages.items():
        places = re.findall("<!-- generated: (.*) -->", path.read_text("utf-8"))
        assert sorted(places) == sorted(generated)
