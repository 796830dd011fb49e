"""Run sheets on a phone and on paper, in real headless Chromium."""

import re

import pytest

from hybrid.reports.page import driver_page

PHONE = 390


def pages_printed(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf()))


@pytest.mark.thorough
def test_each_driver_gets_one_printed_page(visit, paper):
    page = visit(paper)
    assert pages_printed(page) == 3
    page.select_option("#chooser", "2")
    assert pages_printed(page) == 1


def test_a_drivers_address_opens_at_the_stops_and_shows_no_cost(visit, town):
    page = visit(town, PHONE, "#route-14")
    assert page.locator("td.id:visible").all_inner_texts() == [s.id for s in town.routes[1].stops]
    assert page.locator("td.id:visible").first.bounding_box()["y"] < 250
    page.keyboard.press("Escape")
    text = page.inner_text("body")
    assert "Route 14, vehicle AB-102" in text and "Kade 1\n<i>back door</i>" in text
    assert not re.search(r"cost|\d{3}\.\d\d|AB-101|Plan", text, re.IGNORECASE)
    assert page.locator("#map .number:visible").count() == 1
    links = page.locator("a:visible").evaluate_all("all => all.map(a => a.href.split('=').pop())")
    assert links == ["48.100000,2.100000", "48.120000,2.000000", "48.000000,2.000000"]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
    assert pages_printed(page) == 1


def test_a_drivers_address_needs_no_script_even_in_a_large_plan(visit, town, monkeypatch):
    monkeypatch.setattr("hybrid.reports.page._MOST_IN_FULL", 1)
    page = visit(town, PHONE, "#route-14", java_script_enabled=False)
    assert page.locator("td.id:visible").all_inner_texts() == [s.id for s in town.routes[1].stops]
    assert "Cost" not in page.inner_text("body")


@pytest.mark.thorough
def test_a_planner_goes_to_a_drivers_view_and_back_and_a_stale_address_says_so(visit, town):
    page = visit(town)
    page.click("#route-2 .open")
    page.click("#back")
    page.wait_for_selector("#cost")
    assert page.locator("article:visible").count() == 2
    assert visit(town, PHONE, "#route-3").inner_text("main") == "This plan has no route 3."


def test_a_drivers_own_page_holds_no_cost_even_in_its_source(visit, town):
    source = driver_page(town, 14)
    assert not any(f"{cost:.2f}" in source for cost in (town.cost, town.routes[1].costs.total))
    assert "AB-101" not in source and "777.77" not in source
    assert visit(source, PHONE).locator(".stop .go:visible").count() == 2
