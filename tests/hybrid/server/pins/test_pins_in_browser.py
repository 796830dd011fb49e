"""From unsure addresses to a late order, in real headless Chromium."""

import pytest

from hybrid.server.setups import SetupStore
from instances import load
from tests.hybrid.server.opening.test_opening_in_browser import (
    DAY,
    MARKUP,
    PHONE,
    assert_fits,
    drop,
    expect,
    visit,  # noqa: F401
)
from tests.instances.addresses.towns import position

ORDERS = f"""id,address,demand,service (min)
depot,Kerkstraat 1,,
inn,Hauptstraße 12,1,5
{MARKUP},Nirgendwo 3,1,5
farm,Anderswo 8,1,5
kiosk,Kellerstraße 99,1,5
mill,Bergstraße 12,1,5
"""


@pytest.mark.thorough
def test_addresses_are_placed_in_each_way_and_a_late_order_is_asked_about(visit, server, towns):  # noqa: F811
    page = visit(width=PHONE)
    asked = []
    page.on("request", lambda sent: "look-up" in sent.url and asked.append(sent))
    drop(page, {"orders.csv": ORDERS, "fleet.csv": "name,capacity,speed\nvan,40,30\n"})
    expect(page.locator(".pins")).to_contain_text("needs a map")
    drop(page, {"towns.osm": towns.read_text()})
    expect(page.locator("h1")).to_have_text("3 addresses to place")
    expect(page.locator(".faults")).to_have_count(0)

    def press(name, within=page):
        within.get_by_role("button", name=name).first.click()

    box = page.get_by_label("Address or coordinates")
    box.fill("Hof 12")
    assert not asked
    box.press("Enter")
    expect(page.locator(".street-label", has_text="Hof")).to_be_visible()
    assert_fits(page, PHONE)
    press("Next address")
    page.locator(".pin-canvas").press("Enter")
    press("Undo")
    box.fill("{:.6f}, {:.6f}".format(*position("Hof", "30")))
    box.press("Enter")
    expect(page.locator(".pin-editor")).to_contain_text("Placed")
    press("Next address")
    press("Take Hauptstraße 12, 52062 Altheim")
    page.keyboard.press("Enter")  # the next address
    press("the street's position")
    expect(page.locator("h1")).to_have_text("Ready to plan")
    press("List all")
    page.get_by_label("Find a customer").fill("mill")
    press("mill")
    page.locator(".pin-mark").hover()
    page.mouse.down()
    page.locator(".pin-canvas").hover(position={"x": 80, "y": 80})
    page.mouse.up()
    press("Open the day")
    page.wait_for_url(DAY)
    pins = {
        row["id"]: (row["lat"], row["lon"]) for row in SetupStore(server.folder).get().setup.places
    }
    for id, house in (MARKUP, "Hof 12"), ("farm", "Hof 30"), ("inn", "Hauptstraße 12"):
        assert pins[id] == pytest.approx(position(*house.split()), abs=1e-5)
    assert "kiosk" in pins and pins["mill"][0] > position("Bergstraße", "12")[0] + 1e-4

    form = page.locator("dialog")
    for name, address in ("known", "Anderswo 8"), ("unsure", "Hauptstraße 1"):
        press("Add order")
        for label, text in ("Name", name), ("Address", address), ("Demand", "1"):
            form.get_by_label(label, exact=True).fill(text)
        press("Add order", form)
        if name == "unsure":
            expect(form.get_by_role("alert")).to_contain_text("Say where")
            press("Altheim", form)
            press("Add order", form)
        expect(page.locator("#toasts")).to_contain_text(f"Added {name}")
    known, unsure = load(server.folder / page.url.rpartition("/")[2] / "instance.json").stores[-2:]
    assert (known.lat, known.lon) == pins["farm"] and known.info == {"address": "Anderswo 8"}
    assert (unsure.lat, unsure.lon) == pytest.approx(position("Hauptstraße", "1"), abs=1e-5)
