from dataclasses import replace

import pytest

from hybrid.reports.content import verdicts
from hybrid.reports.page import driver_page, fragments


@pytest.mark.parametrize(
    ("suffix", "words"),
    [
        (".html", ">invalid</span> This plan breaks"),
        (".svg", "cost infinite (invalid)"),
        (".csv", "On this route: "),
        (".geojson", "is not visited"),
    ],
)
def test_no_report_passes_a_broken_plan_for_a_valid_one(broken, tmp_path, suffix, words):
    broken.save(path := tmp_path / f"plan{suffix}")
    text = path.read_text("utf-8")
    assert words in text
    assert "A valid plan" not in text and "nan%" not in text


def test_a_driver_reads_only_the_rules_that_the_own_route_breaks(broken):
    assert "'007'" in verdicts.caution(broken, 14)
    assert "'007'" not in verdicts.caution(broken, 2)
    assert "This plan breaks" in driver_page(broken, 2)


def test_a_broken_plan_still_has_its_charts(broken):
    assert list(fragments(broken)) == ["timeline", "quality", "costs"]


def test_locks_and_not_the_time_are_blamed_for_a_missing_plan(replanned):
    stuck = replace(replanned, status="unknown", plan=None, pricing=None)
    assert "keeps the locked routes" in verdicts.verdict(stuck)
    assert "in time" in verdicts.verdict(replace(stuck, restricted=None))
