"""The page in real headless Chromium."""

import re
from itertools import combinations

import pytest

from hybrid.reports.page import fragment_css, fragments
from hybrid.reports.page.quality import quality_charts

PHONE = 360
VIEWS = ["#map", "#routes", "#timeline", "#quality", "#costs", "#sheets"]


def highlighted(page, view):
    routes = page.locator(f"{view} .on").evaluate_all("all => all.map(e => e.dataset.route)")
    return sorted(set(routes))


def view_box(page):
    return page.evaluate("(({x, width}) => ({x, width}))(map.viewBox.baseVal)")


def test_everything_is_there_even_without_scripts(visit, paper):
    page = visit(paper, java_script_enabled=False)
    assert page.inner_text("#cost") == "6622.58"
    assert "laid out from the distances" in page.inner_text("#caption")
    assert page.locator("#map text.detail:visible").count() == 15
    assert page.locator("#timeline .lane .window:visible").count() == 15
    assert page.locator("#timeline .detail .late").count() == 4
    assert page.text_content("#quality .minimum text") == "minimum 80%"
    assert "1017.97" in page.inner_text("#costs")
    assert page.locator("#progress polyline").count() == 2
    assert page.locator("#sheets article:visible").count() == 3


@pytest.mark.thorough
@pytest.mark.parametrize(
    "target", ["#routes {}", "#map {} .number circle", "#timeline {}", "#quality {} .number circle"]
)
def test_a_route_chosen_anywhere_is_highlighted_everywhere(visit, paper, target):
    page = visit(paper)
    page.click(target.format('[data-route="2"]'), force=True)
    assert [highlighted(page, view) for view in VIEWS] == [["2"]] * len(VIEWS)
    assert page.input_value("#chooser") == "2"
    page.keyboard.press("Escape")
    assert page.locator(".on").count() == 0


def test_names_stay_text(visit, awkward):
    page = visit(awkward)
    ids = list(awkward.instance.node_of)
    assert page.locator("#sheets td.id").all_inner_texts() == ids
    assert page.locator("#map text.detail").all_text_contents() == ids
    assert page.inner_text("h1") == awkward.instance.name
    assert awkward.routes[1].vehicle_type in page.inner_text("#routes")
    assert (page.locator("b").count(), page.locator("script").count()) == (0, 1)
    assert "06:30" in page.inner_text("#sheets")


def test_routes_differ_without_colour(visit, awkward):
    page = visit(awkward)
    for view in ("#map", "#quality"):
        assert page.locator(f"{view} .number text").all_text_contents() == ["1", "2"]
    patterns = "all => all.map(line => getComputedStyle(line).strokeDasharray)"
    assert len(set(page.locator("#map .depot-legs").evaluate_all(patterns))) == 2


@pytest.mark.thorough
@pytest.mark.parametrize("case", ["paper", "awkward", "thousand", "day", "cargo"])
def test_a_phone_needs_no_sideways_scrolling_and_keeps_text_legible(request, visit, case):
    page = visit(request.getfixturevalue(case), PHONE)
    page.select_option("#chooser", "1")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
    assert page.locator("#map").bounding_box()["width"] > 0.8 * PHONE
    for label in ("#map .on text.detail", "#quality .axes text"):
        assert 11 <= page.locator(label).first.bounding_box()["height"] <= 22


@pytest.mark.thorough
def test_names_on_a_small_map_neither_overlap_nor_run_off_it(visit, paper):
    page = visit(paper, PHONE)
    page.select_option("#chooser", "")
    frame = page.locator("#map").bounding_box()
    boxes = [name.bounding_box() for name in page.locator("#map text.detail:not(.crowded)").all()]
    assert len(boxes) >= 12
    assert all(0 <= box["x"] - frame["x"] <= frame["width"] - box["width"] + 4 for box in boxes)
    for left, right in combinations(sorted(boxes, key=lambda box: box["x"]), 2):
        # A box includes the halo around its text.
        assert right["x"] > left["x"] + left["width"] - 5 or abs(right["y"] - left["y"]) > 11


@pytest.mark.thorough
def test_a_large_plan_shows_detail_only_for_the_chosen_route(visit, thousand):
    page = visit(thousand)
    whole = view_box(page)
    assert page.locator(".detail:visible").count() == 0
    assert page.locator("#map .number:visible").count() == 100
    assert page.evaluate("document.documentElement.scrollHeight") < 3000
    page.select_option("#chooser", "77")
    assert page.locator("#map text.detail:visible").count() == 10
    assert page.locator("#sheets article:visible").count() == 1
    assert page.eval_on_selector("#timeline .scroll", "list => list.scrollTop") > 0
    assert view_box(page)["width"] < whole["width"]
    page.click("#fit")
    assert view_box(page) == whole


def test_the_map_zooms_and_pans(visit, paper):
    page = visit(paper)
    page.get_by_label("Zoom in").click()
    zoomed = view_box(page)
    page.drag_and_drop(
        "#map", "#map", source_position={"x": 200, "y": 20}, target_position={"x": 100, "y": 20}
    )
    assert view_box(page)["x"] > zoomed["x"]
    assert page.locator(".on").count() == 0


@pytest.mark.thorough
def test_stores_left_out_and_reasons_are_shown(visit, partial, impossible):
    page = visit(partial)
    assert "007: too far <away>" in page.inner_text(".notice")
    assert page.locator("#map .left-out").count() == 2
    assert impossible.reasons[0] in visit(impossible).inner_text(".notice")


def test_format_2_shows_the_whole_day(visit, day):
    page = visit(day)
    assert page.locator("#map .depot text").all_text_contents() == ["dc", "north"]
    assert page.locator("#map .number text").all_text_contents() == ["1.1", "1.2", "2", "3"]
    marks = {"#map .open-end": 1, "#map .left-out": 1, "#timeline .lane .reload": 1}
    marks |= {".detail i.leave": 4, ".detail i.break": 2, ".detail i.closed": 1}
    assert {mark: page.locator(f"{mark}:visible").count() for mark in marks} == marks
    assert "2.5/3 m3" in page.inner_text("#routes")
    assert re.search(r"Skipped\s+25.00", page.inner_text("#costs"))
    assert "09:00 leave dc on trip 2, with 30/40, 2.5/3 m3" in page.inner_text("#sheets")
    page.click("#routes [data-route='1'] tr:last-child")
    assert [highlighted(page, view) for view in VIEWS] == [["1"]] * len(VIEWS)


@pytest.mark.thorough
def test_quality_in_format_2_is_drawn_only_where_it_is_known(visit, day):
    lines = visit(day).locator("#quality [data-route='1'] polyline")
    heights = lines.evaluate_all("all => all.map(line => [...line.points].map(point => point.y))")
    axis = quality_charts(day.instance, day.routes)[0].y
    for drawn, trip in zip(heights, day.routes[0].trips, strict=True):
        assert drawn == pytest.approx([axis.down(stop.quality) for stop in trip.stops])


def test_a_plan_that_skips_every_store_still_shows_its_cost(visit, idle):
    page = visit(idle)
    assert re.search(r"Skipped\s+18.00", page.inner_text("#costs"))
    assert page.locator("#map .left-out").count() == 9


def test_the_extensions_show_traffic_loads_products_and_risk(visit, cargo):
    page = visit(cargo)
    assert page.locator(".zone i").all_inner_texts() == ["85%", "50%", "75%", "110%"]
    rush, shade = (
        page.locator(f"{row} .slow").nth(1).bounding_box() for row in (".zone", ".shading")
    )
    assert (shade["x"], shade["width"]) == pytest.approx((rush["x"], rush["width"]), abs=1)
    assert shade["height"] > 5 * rush["height"]
    assert page.locator("#quality .minimum text").all_text_contents() == [
        "minimum 80%",
        "minimum 85%",
    ]
    marks = {"#map .pickup": 4, "#map .transfer": 2, "#load .lane .to-deliver": 9}
    assert {mark: page.locator(f"{mark}:visible").count() for mark in marks} == marks
    assert "fits 88.5%" in page.inner_text("#routes")
    assert re.search(r"Shortage\s+7.01", page.inner_text("#costs"))
    sheets = page.inner_text("#sheets")
    for words in ("10 milk", "pick up 9 salad for hotel", "address: Molenweg 12", "Kade 1"):
        assert words in sheets


def test_warnings_stand_above_the_figures_and_changes_below(visit, replanned):
    page = visit(replanned)
    tops = [page.locator(part).bounding_box()["y"] for part in (".notice", "#cost", "#changes")]
    assert tops == sorted(tops)
    assert "the column <Slot> was not read" in page.inner_text(".notice")
    assert "no plan that keeps route 2 does better" in page.inner_text("header")
    assert "no longer driven; gives 007 to route 14" in page.inner_text("#changes")
    assert "Changed: takes 007 from route 3." in page.inner_text("#route-14")


def test_fragments_bring_a_style_that_touches_nothing_else(visit, cargo):
    charts = "".join(fragments(cargo).values())
    page = visit(f"<style>{fragment_css()}</style><p class='legend' id='own'>x</p>{charts}")
    shown = "all => all.map(e => getComputedStyle(e).display)"
    assert page.locator("#own, #timeline .legend").evaluate_all(shown) == ["block", "flex"]
    assert page.locator("#load .lane .to-deliver:visible").count() == 9
