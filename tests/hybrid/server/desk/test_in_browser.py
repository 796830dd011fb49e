"""A dispatcher's walk through the page, in real headless Chromium."""

import os
import re
from dataclasses import replace
from pathlib import Path

import pytest

from instances import Depot, Store, generate, save
from instances.roads import with_roads
from tests.hybrid.server.desk.conftest import DESK, PHONE
from tests.marks import thorough

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

OUTAGE = re.compile("net::ERR_(CONNECTION|EMPTY_RESPONSE)")
BENT = re.compile("(L[^L]+){3}")
MARKUP = "<img src=x onerror=alert(1)>"
TWO_FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"

at_both_widths = pytest.mark.parametrize("width", [DESK, thorough(PHONE)])


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def centre(page, selector, down=0.5):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] * down


def row(id):
    return f'[data-stop="{id}"]'


def dot(id):
    return f'[data-dot="{id}"]'


def between(one, other):
    return (one[0] + other[0]) / 2, (one[1] + other[1]) / 2


def swipe(page, start, end):
    """Returns the function that lifts the finger."""
    session = page.context.new_cdp_session(page)

    def touch(kind, *points):
        points = [{"x": x, "y": y} for x, y in points]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", start)
    touch("touchMove", between(start, end))
    touch("touchMove", end)
    return lambda: touch("touchEnd")


def carry(page, start, end):
    """With a finger on a phone, else with the mouse. Returns the function that lets go."""
    if page.viewport_size["width"] == PHONE:
        return swipe(page, start, end)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    return page.mouse.up


def route_of(page, id):
    return int(page.locator(".route", has=page.locator(row(id))).get_attribute("data-route"))


def expect_route(page, number, *stops):
    expect(page.locator(f'.route[data-route="{number}"] .stop .clip')).to_have_text(list(stops))


@pytest.mark.thorough
@at_both_widths
@pytest.mark.ci_every(2)
def test_a_day_from_the_workbook_to_the_run_sheets(visit, server, cross, tmp_path, width):
    page, name = visit(width=width), f"Walk {width}"
    stores = tuple(replace(store, service=0.1) for store in cross.stores)
    save(replace(cross, name=name, stores=stores), workbook := tmp_path / f"{name}.xlsx")
    page.locator("input[type=file]").set_input_files(workbook)
    press(page, "Open the day")
    press(page, "Plan the day")
    expect(page.locator("#standing")).to_have_text("Optimal")
    expect(page.locator("#figure-bound")).to_have_text("100.00")
    expect(page.locator("#map .route-badge")).to_have_count(2)
    folder, east = server.folder / page.url.rpartition("/")[2], route_of(page, "east1")

    add_a_late_order(page)
    press(page, f"Lock route {east}")
    plan_again(page)
    expect(page.locator("#changes")).to_contain_text(f"Route {3 - east} (van): adds late")
    expect(page.get_by_role("button", name="See what changed")).to_have_count(int(width == PHONE))
    page.reload()
    expect(page.locator("#figure-cost")).to_have_text("100.00")
    expect(page.locator(".route.locked")).to_have_count(1)
    page.get_by_role("tab", name="Timeline").click()
    expect(page.locator("#timeline [data-route]")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    lose_an_order_and_a_van(page, 3 - east)
    hand_out_the_reports(page, east)
    page.get_by_role("link", name="All days").click()
    press(page, f"Delete {name}")
    assert folder.exists()
    press(page, "Delete")
    expect(page.get_by_role("link", name=name)).to_have_count(0)
    assert not folder.exists()


def add_a_late_order(page):
    press(page, "Add order")
    page.get_by_label("Name", exact=True).fill("late")
    press(page, "Pick on the map")
    page.mouse.click(*between(centre(page, dot("north1")), centre(page, dot("north2"))))
    page.locator("dialog").get_by_role("button", name="Add order").click()
    expect(page.locator("dialog [role=alert]")).to_contain_text("“Demand” is missing")
    page.get_by_label("Demand").fill("1")
    page.keyboard.press("Enter")
    expect(page.locator("#standing")).to_have_text("Incomplete")
    expect(page.locator("#unplanned")).to_contain_text("late")


def plan_again(page):
    press(page, "Plan again")
    expect(page.get_by_label("With few changes")).to_be_checked()
    press(page, "Plan")


def lose_an_order_and_a_van(page, north):
    page.locator(row("north2")).click()
    press(page, "Cancel order")
    expect(page.locator("#cancelled")).to_contain_text("north2")
    page.locator(f'.route[data-route="{north}"]').get_by_text("Take vehicle out").click()
    expect(page.locator("#figure-orders")).to_have_text("2 of 4")
    plan_again(page)
    expect(page.locator("#changes")).to_contain_text(f"Route {north} (van): no longer driven")
    expect(page.locator("#figure-orders")).to_have_text("4")
    assert route_of(page, "late") == route_of(page, "north1") == 3
    expect(page.locator("#spare")).to_have_count(0)


def hand_out_the_reports(page, east):
    def opened_by(link):
        page.bring_to_front()  # a tab in the background draws one frame a second
        with page.context.expect_page() as opened:
            page.get_by_role("link", name=link).click()
        return opened.value

    press(page, "Reports")
    with page.expect_download() as saved:
        page.get_by_role("link", name="Run sheets CSV").click()
    assert "north1" in saved.value.path().read_text()
    expect(opened_by(f"Open route {east}").locator("body")).to_contain_text("east2")
    report = opened_by("Open the report")
    report.wait_for_load_state()
    assert (
        len(re.findall(rb"/Type /Page\b", report.pdf())) == 4
    )  # two run sheets, two loading lists
    report.evaluate("addEventListener('beforeprint', () => document.title = 'printing')")
    press(report, "Print")
    expect(report).to_have_title("printing")
    page.bring_to_front()
    press(page, "Close")


@pytest.mark.thorough
@at_both_widths
def test_a_solve_is_watched_and_stopped_early(visit, save_day, width):
    day = save_day(generate(120, seed=1, style="T"))
    page = visit(day, width)
    press(page, "Plan the day")
    expect(page.locator("#map .route-badge").first).to_be_visible()
    expect(page.locator("#standing")).to_contain_text("Planning")
    expect(page.get_by_role("button", name="Add order")).to_be_disabled()
    seen = float(page.locator("#figure-cost").inner_text())
    press(page, "Stop")
    expect(page.locator("#standing")).to_have_text("Valid")
    expect(page.locator("#figure-orders")).to_have_text("120")
    assert float(page.locator("#figure-cost").inner_text()) == float(day.view["cost"]) <= seen
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.thorough
def test_a_day_is_found_again_after_the_server_is_killed(visit, save_day, start_server, cross):
    day = save_day(cross, "east1 east2", "north1 north2", on=start_server())
    day.edit("move", stop="north1", route=1)
    desk, phone = (visit(day, width, OUTAGE) for width in (DESK, PHONE))
    for page in desk, phone:
        expect_route(page, 2, "north2")
    day.server.process.kill()
    for page in desk, phone:
        expect(page.locator("#standing")).to_have_text("No connection")

    start_server("--port", day.server.url.rpartition(":")[2])
    phone.get_by_role("link", name="All days").click()
    phone.get_by_role("link", name="Monday").click()
    expect_route(phone, 2, "north2")
    expect(desk.locator("#standing")).to_have_text("Edited")  # with no reload
    phone.get_by_role("button", name="Undo: Moved north1").click()
    for page in desk, phone:
        expect_route(page, 2, "north1", "north2")


@pytest.mark.thorough
@at_both_widths
def test_dragging_shows_the_price_and_the_broken_rule_before_the_drop(visit, day, width):
    page = visit(day, width)
    page.locator(row("north1")).evaluate("row => row.scrollIntoView({block: 'center'})")
    let_go = carry(page, centre(page, f"{row('north1')} .grip"), centre(page, row("east2"), 0.8))
    expect(page.locator("#tip")).to_contain_text("Route 1, stop 3 of 3+12.36Keeps every rule")
    let_go()
    expect_route(page, 1, "east1", "east2", "north1")

    if width == PHONE:
        page.evaluate("scrollTo(0, 0)")
        page.touchscreen.tap(*centre(page, dot("north2")))
        expect(page.locator("#stop-card h2")).to_have_text("north2")
    leg = between(centre(page, dot("east2")), centre(page, dot("north1")))
    let_go = carry(page, centre(page, dot("north2")), leg)
    expect(page.locator("#tip")).to_contain_text("load 4 is over the capacity 3")
    let_go()
    expect_route(page, 1, "east1", "east2", "north2", "north1")
    expect(page.locator("#standing")).to_have_text("Breaks a rule")
    page.keyboard.press("Control+z")
    expect_route(page, 2, "north2")


@pytest.mark.thorough
def test_a_finger_drags_by_the_grip_and_on_the_map(visit, day):
    page = visit(day, PHONE)
    page.touchscreen.tap(*centre(page, dot("north1")))
    expect(page.locator("#stop-card h2")).to_have_text("north1")
    lift = swipe(page, centre(page, dot("north1")), centre(page, dot("east2")))
    expect(page.locator("#tip")).to_contain_text("Route 1")
    lift()
    expect_route(page, 2, "north2")
    page.locator(row("north2")).evaluate("row => row.scrollIntoView({block: 'center'})")
    lift = swipe(page, centre(page, f"{row('east1')} .grip"), centre(page, row("north2"), 0.2))
    expect(page.locator("#tip")).to_contain_text("Route 2, stop 1 of 2")
    lift()
    expect_route(page, 2, "east1", "north2")


@pytest.mark.thorough
@at_both_widths
def test_the_keys_alone_move_cancel_and_undo(visit, day, width):
    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    page = visit(day, width)
    page.locator(row("east1")).focus()
    keys("ArrowDown", "Space", "ArrowUp")
    expect(page.locator("#announcer")).to_contain_text("Route 1, stop 1 of 2: same cost")
    keys("ArrowRight")
    expect(page.locator("#announcer")).to_contain_text("Route 2, stop 3 of 3: +8.28")
    keys("ArrowUp", "Enter")
    expect_route(page, 2, "north1", "east2", "north2")
    expect(page.locator(row("east2"))).to_be_focused()
    keys("Enter", "Enter")
    expect(page.locator(".suggestions button").first).to_be_focused()
    keys("Enter")
    expect(page.locator("#figure-cost")).to_have_text("100.00")
    expect(page.get_by_role("button", name="Move to…")).to_be_focused()
    keys("Tab", "Tab", "Enter")
    expect(page.locator("#cancelled")).to_contain_text("east2")
    keys("Control+z")
    expect(page.locator("#figure-orders")).to_have_text("4")


@pytest.mark.thorough
def test_the_keys_are_told_of_a_broken_rule_and_can_put_the_stop_back(visit, save_day, cross):
    day = save_day(cross, "east1 east2 north1", "north2")
    page, before = visit(day), day.view
    page.locator(row("north2")).press("Space")
    page.keyboard.press("ArrowLeft")
    for teller in "#tip", "#announcer":
        expect(page.locator(teller)).to_contain_text("load 4 is over the capacity 3")
    page.keyboard.press("Escape")
    expect(page.locator("#tip")).to_be_hidden()
    assert day.view == before


@pytest.mark.thorough
def test_every_stop_stays_in_reach_as_the_window_and_the_card_move(visit, day):
    def expect_in_reach(id):
        page.wait_for_function(
            """selector => {
                const box = document.querySelector(selector).getBoundingClientRect();
                const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
                return Boolean(document.elementFromPoint(x, y)?.closest("#map"));
            }""",
            arg=dot(id),
        )

    page = visit(day)
    page.wait_for_selector(dot("north2"))
    for size in {"width": DESK, "height": 800}, {"width": PHONE, "height": 640}:
        page.set_viewport_size(size)
        page.evaluate(TWO_FRAMES)
        for id in "north2", "east1":
            page.keyboard.press("Escape")
            expect_in_reach(id)
            page.mouse.click(*centre(page, dot(id)))
            expect(page.locator("#stop-card h2")).to_have_text(id)
            expect_in_reach(id)


@pytest.mark.thorough
def test_a_late_order_is_pasted_and_checked(visit, save_day, cross):
    places = {"stores": (Store("a", 1, lat=50, lon=6),), "depot": Depot(lat=50.1, lon=6)}
    page = visit(save_day(replace(cross, **places), "a"))
    press(page, "Add order")
    page.get_by_label("Name", exact=True).fill("late")
    page.get_by_label("Latitude").fill("6.01, 50.02")
    page.get_by_label("Demand").fill("1")
    expect(page.get_by_label("Longitude")).to_have_value("50.02")
    page.keyboard.press("Enter")
    expect(page.locator("#toasts")).to_contain_text("look swapped")
    press(page, "Plan again")
    page.get_by_label("A move must save").fill("")
    press(page, "Plan")
    expect(page.get_by_role("alert")).to_contain_text("needs a number")


@pytest.mark.thorough
def test_open_goes_to_what_is_missing_and_takes_an_answer_at_once(visit):
    page = visit()
    files = {
        "a.csv": b"id,x,y,demand,service\ndepot,0,0,,\na,3,4,1,0",
        "b.csv": b"name,capacity\nbike,4",
    }
    page.locator("input[type=file]").set_input_files(
        [{"name": name, "mimeType": "text/csv", "buffer": text} for name, text in files.items()]
    )
    opener = page.get_by_role("button", name="Open the day")
    opener.dispatch_event("click")
    expect(page.get_by_label("Average speed")).to_be_focused()
    page.keyboard.type("30")
    opener.dispatch_event("click")
    expect(page.locator("#standing")).to_have_text("Not planned")


@pytest.mark.thorough
def test_a_second_window_does_not_overwrite_the_first(visit, day):
    page = visit(day)
    press(page, "Fleet")
    day.edit("take_out", route=1)
    press(page, "Save")
    expect(page.locator("dialog")).to_contain_text("changed in another window")
    expect(page.locator("#unplanned .stop")).to_have_count(2)
    assert day.view["fleet"][0]["count"] == 2


@pytest.mark.thorough
def test_names_stay_text(visit, save_day, cross):
    store = replace(cross.stores[0], id=MARKUP, info={MARKUP: MARKUP})
    van = replace(cross.vehicle_types[0], name=MARKUP)
    day = save_day(replace(cross, stores=(store,), vehicle_types=(van,), name=MARKUP))
    day.edit("move", stop=MARKUP, vehicle=MARKUP)
    page = visit(day)
    page.locator("[data-dot]").click()
    expect(page.locator(".leaflet-tooltip")).to_have_text(MARKUP)
    expect(page.locator("#stop-card dd").last).to_have_text(MARKUP)
    page.get_by_role("tab", name="Timeline").click()
    expect(page.locator("#timeline")).to_contain_text(MARKUP)
    for opener, closer in ("Fleet", "Cancel"), ("Add order", "Cancel"), ("Reports", "Close"):
        press(page, opener)
        expect(page.locator("dialog")).to_contain_text(MARKUP)
        assert page.locator("img").count() == 0
        page.locator("dialog").get_by_role("button", name=closer).click()
    press(page, "Cancel order")
    expect(page.locator("#toasts")).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0
    page.get_by_role("link", name="All days").click()
    expect(page.locator("#days")).to_contain_text(MARKUP)


@pytest.mark.thorough
def test_an_order_is_found_by_its_notes(visit, save_day, cross):
    stores = (
        replace(cross.stores[0], id=f"s{k}", y=k, info={"a": f"{k} Elm St"}) for k in range(30)
    )
    page = visit(save_day(replace(cross, stores=tuple(stores))))
    page.get_by_label("Find an order").fill("27 elm")
    page.keyboard.press("Enter")
    expect(page.locator(row("s27"))).to_be_focused()
    expect(page.locator("#stop-card")).to_contain_text("27 Elm St")


@pytest.mark.thorough
def test_roads_give_streets_legs_and_a_late_order(visit, save_day, start_server, cross):
    extract = Path(os.environ.get("HVRP_DATA", ""), "roads", "aachen.osm.pbf")
    if not extract.is_file():
        pytest.skip("HVRP_DATA has no map of Aachen")
    places = {"stores": (Store("a", 1, lat=50.78, lon=6.08),), "depot": Depot(lat=50.77, lon=6.09)}
    town = with_roads(replace(cross, **places), extract)
    day = save_day(town, "a", on=start_server("--roads", str(extract)))
    view = day.do("orders", values={"id": "b", "demand": "1", "lat": "50.775", "lon": "6.1"})
    assert not any("replaced" in warning for warning in view["warnings"])
    assert day.edit("move", stop="b", route=1)["is_valid"]
    for width in DESK, PHONE:
        page = visit(day, width)
        expect(page.locator(".caption")).to_contain_text("OpenStreetMap")
        expect(page.locator(".leaflet-streets-pane canvas")).to_be_visible()
        expect(page.locator("#map path[stroke-opacity='0.95']")).to_have_attribute("d", BENT)
        frame = page.locator("#map").bounding_box()
        for box in (leg.bounding_box() for leg in page.locator("#map path").all()):
            for start, size in ("x", "width"), ("y", "height"):
                assert -5 < box[start] - frame[start] < frame[size] - box[size] + 5
