import pytest

from benchmarks.pages import fill
from benchmarks.paper import cross_pricing


def test_each_published_plan_beats_the_published_optimum_of_another_case():
    for _, _, valid, cost, published_optimum in cross_pricing().rows:
        assert valid and cost < published_optimum


def test_generated_sections_are_replaced_and_prose_is_kept():
    page = "before\n<!-- generated: a -->\nold\n<!-- end -->\nafter\n"
    assert fill(page, {"a": r"new \1"}) == page.replace("old", "\nnew \\1")
    with pytest.raises(SystemExit, match="no place"):
        fill(page, {"b": "new"})
