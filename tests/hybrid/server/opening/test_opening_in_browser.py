"""The first screen, and the API's page, in real headless Chromium."""

import re
import shutil

import pytest

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

PHONE, DESK = 360, 1280
MARKUP = "<img src=x onerror=alert(1)>"
FLEET = "name,capacity\nvan,40\n"
DAY = re.compile(r"#/days/\w+")


def forget_learnt(server):
    for name in "setups", "map":
        shutil.rmtree(server.folder / name, ignore_errors=True)


@pytest.fixture
def visit(browser, server):
    """An error, a broken policy or a request to anywhere else fails the test."""
    faults, contexts = [], []
    forget_learnt(server)

    def open_page(path="/", width=DESK):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda sent: server.url in sent.url or faults.append(sent.url))
        page.goto(server.url + path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    forget_learnt(server)
    assert not faults


def drop(page, files):
    page.wait_for_selector(".opening")
    page.evaluate(
        """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files))
                dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        files,
    )


def assert_fits(page, width):
    assert page.evaluate("document.documentElement.scrollWidth") == width


@pytest.mark.thorough
@pytest.mark.parametrize("width", [DESK, PHONE])
def test_odd_files_become_a_day_and_tomorrows_need_no_more_work(visit, width, street):
    page = visit(width=width)
    orders = f"id,lat,lon,Zahl\n{MARKUP},50.005,6,{{}}\nb,50.01,6,2\n"
    files = {f"{MARKUP}.csv": orders.format("lots"), "fleet.csv": FLEET}
    drop(page, files | {"town.osm": street.decode()})
    expect(page.get_by_label("What fleet.csv holds")).to_have_value("vehicles")
    expect(page.locator(".map-panel")).to_contain_text("Map: town.osm")
    expect(page.locator(".samples", has_text=MARKUP)).to_be_visible()

    page.get_by_label("Read Zahl as").select_option("demand")
    page.get_by_role("button", name="D2", exact=True).click()
    expect(page.locator(".preview :focus")).to_have_text("lots")
    assert page.locator(".opening img").count() == 0
    assert_fits(page, width)

    page.reload()
    expect(page.get_by_label("Read Zahl as")).to_have_value("demand")
    drop(page, {"mended.csv": orders.format(3)})
    expect(page.locator(".replaced")).to_contain_text("mended.csv replaces")
    expect(page.locator("h1")).to_have_text("2 questions to answer")
    page.locator("[data-key='answer depot']").fill("50.0, 6.0")
    page.get_by_label("Minutes to unload").fill("10")
    expect(page.locator("h1")).to_have_text("Ready to plan")
    expect(page.locator(".summary")).to_contain_text("Along the roads")
    page.get_by_label("Date").fill("2031-02-03")
    page.get_by_role("button", name="Open the day").click()
    page.wait_for_url(DAY)
    expect(page.locator(".day-title")).to_contain_text("3 Feb 2031")

    page.get_by_role("link", name="All days").click()
    page.get_by_role("button", name="Rename mended").first.click()
    page.get_by_label("Name", exact=True).fill("Next Monday")
    page.keyboard.press("Enter")
    expect(page.locator("#days")).to_contain_text("Next Monday")
    drop(page, {"tuesday.csv": orders.format(4)})
    expect(page.locator("h1")).to_have_text("Ready to plan")
    expect(page.get_by_label("Minutes to unload")).to_have_value("10")
    assert_fits(page, width)


@pytest.mark.thorough
def test_each_unread_column_is_a_question(visit):
    page = visit()
    orders = "id,x,y,demand,Mehr,Zzz,Yyy\ndepot,0,0,,,,\na,3,4,1,5,08:30,7\nb,3,0,1,6,09:15,8\n"
    drop(page, {"orders.csv": orders, "fleet.csv": "name,capacity,speed,cost_per_km\nvan,9,9,1\n"})
    expect(page.locator("h1")).to_have_text("4 questions to answer")
    page.get_by_label("Read Mehr as").select_option("+demand")
    expect(page.locator(".summary")).to_contain_text("13 to deliver")
    page.get_by_role("button", name="Set them all aside").click()
    expect(page.locator(".unread")).to_have_count(0)
    page.get_by_label("Read demand as").select_option("ignore")
    expect(page.locator(".summary")).to_contain_text("11 to deliver")
    page.get_by_role("button", name="Remove fleet.csv").click()
    expect(page.get_by_label("Capacity of a vehicle")).to_be_visible()


def tab_to(page, key, backwards=False):
    for _ in range(40):
        if page.evaluate("document.activeElement.dataset.key") == key:
            return
        page.keyboard.press("Shift+Tab" if backwards else "Tab")
    pytest.fail(f"the keyboard does not reach {key}")


@pytest.mark.thorough
def test_the_keyboard_alone_will_do(visit, tmp_path):
    (orders := tmp_path / "orders.csv").write_text("id,x,y,Zahl\ndepot,0,0,\na,3,4,1\n")
    (fleet := tmp_path / "fleet.csv").write_text(FLEET)
    page = visit()
    with page.expect_file_chooser() as chooser:
        tab_to(page, "pick")
        page.keyboard.press("Enter")
    chooser.value.set_files([orders, fleet])
    expect(page.locator("h1")).to_be_focused()
    tab_to(page, "question 0")
    page.keyboard.type("Amount")
    expect(page.get_by_label("Read Zahl as")).to_have_class("is-chosen")
    expect(page.locator("h1")).to_be_focused()
    tab_to(page, "answer speed")
    page.keyboard.type("40")
    tab_to(page, "answer service")
    page.keyboard.type("0\n")
    expect(page.locator("h1")).to_have_text("Ready to plan")
    tab_to(page, "open", backwards=True)
    page.keyboard.press("Enter")
    page.wait_for_url(DAY)


@pytest.mark.thorough
def test_every_example_opens(visit, server):
    page = visit(width=PHONE)
    expect(page.locator(".example")).to_have_count(4)
    assert_fits(page, PHONE)
    page.get_by_role("button", name="The paper's case").click()
    page.wait_for_url(DAY)
    for example in server.client.get("/api/opening/examples").json():
        day = server.client.post(f"/api/opening/examples/{example['name']}").json()["id"]
        assert server.client.get(f"/api/days/{day}").json()["day"]["unplanned"]


@pytest.mark.thorough
def test_the_apis_page_can_try_a_request(visit):
    page = visit("/docs", PHONE)
    expect(page.locator("#Instance")).to_contain_text("stores[].demand")
    check = page.locator("section", has_text="/api/check")
    check.get_by_text("Try it").click()
    check.get_by_role("button", name="Send").click()
    expect(check.get_by_role("status")).to_contain_text('"cost": 12')
    assert_fits(page, PHONE)
