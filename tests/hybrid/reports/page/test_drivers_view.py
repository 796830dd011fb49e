"""Run sheets on a phone and on paper, in real headless Chromium."""

import re
from dataclasses import replace

import pypdfium2
import pytest

from hybrid.reports.page import driver_page, render

PHONE = 390


def printed(page):
    """The text of each page of the PDF."""
    document = pypdfium2.PdfDocument(page.pdf(format="A4"))
    return [" ".join(each.get_textpage().get_text_bounded().split()) for each in document]


def test_15_stops_fit_a_page_and_each_page_names_its_route(visit, wholesale, handout):
    page = visit(render(wholesale, handout))
    expected = [("Run sheet", 1, "1 of 1"), ("Run sheet", 2, "1 of 2"), ("Run sheet", 2, "2 of 2")]
    expected += [("Loading list", 1, "1 of 1"), ("Loading list", 2, "1 of 1")]
    pages = printed(page)
    for text, (title, route, number) in zip(pages, expected, strict=True):
        assert f"{title}: route {route}, vehicle AC-{route}" in text and f"Page {number}" in text
        assert all(words in text for words in ("Monday 4 January 2027", "version 3", "Jürgen"))
    assert pages[0].count("Lütticher") == pages[0].count("0241 5510000") == 15
    assert (
        page.locator("#paper svg").count()
        == page.locator("#paper [data-route='1'] svg").count()
        == 1
    )
    assert "<svg" not in driver_page(wholesale, 2, handout).partition('id="paper"')[2]


@pytest.mark.thorough
@pytest.mark.parametrize(
    "note", ["WWW MMM " * 20, "x" * 300, "冷蔵庫は裏口 " * 15, "Звонить заранее " * 9]
)
def test_no_page_runs_over_whatever_the_notes(visit, wholesale, note):
    stores = [replace(store, info={"Note": note}) for store in wholesale.instance.stores]
    page = visit(replace(wholesale, instance=replace(wholesale.instance, stores=stores)))
    assert len(printed(page)) == page.locator("#paper > table").count() > 5


@pytest.mark.thorough
def test_the_planner_chooses_what_to_print(visit, day):
    def titles(letters):  # on a page with little text, PDFium misplaces the spaces
        return [text.replace(" ", "")[:letters] for text in printed(page)]

    page = visit(day)
    assert titles(3) == ["For", *["Run"] * 3, *["Loa"] * 3]
    page.select_option("#chooser", "2")
    assert titles(3) == ["Run", "Loa"]
    page.select_option("#to-print", "loading")
    assert titles(18) == ["Loadinglist:route2"]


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
    assert [link for link in links if link.startswith("tel:")] == ["tel:0241007"] * 2
    links = [link for link in links if not link.startswith("tel:")]
    assert links == ["48.100000,2.100000", "48.120000,2.000000", "48.000000,2.000000"]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
    assert len(printed(page)) == 1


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
