"""The setup's screen, in real headless Chromium."""

import pytest

from hybrid.server.setups import SetupStore
from instances import load

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

ORDERS = b"Account,Trays\nMill,6\n"


def add(page, opener, **typed):
    """Fill in the dialog that a button opens. Its menu is the control called `name` or `key`."""
    opener.click()
    for name, value in typed.items():
        control = page.locator(f"dialog [name={name}]")
        (control.fill if name == "heading" else control.select_option)(value)
    page.locator("dialog").get_by_role("button", name="Add").click()


@pytest.mark.thorough
def test_a_setup_is_typed_saved_downloaded_and_uploaded(browser, start_server, tmp_path):
    server, errors = start_server(), []
    page = browser.new_page(viewport={"width": 360, "height": 800})
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(server.url)
    page.get_by_role("link", name="Setup").click()

    def button(name):
        return page.get_by_role("button", name=name, exact=True)

    def type_row(row, **cells):
        for label, text in cells.items():
            page.get_by_label(f"{label.replace('_', ' ')} of {row}").fill(text)

    for number in (1, 2, 3):
        button("Add a vehicle").click()
        type_row(f"vehicle {number}", Name=f"van {number}", Capacity="40", Speed="30")
    button("Remove vehicle 1").click()
    add(page, button("Add a column"), name="break_hours", heading="Lunch (min)")
    add(page, button("Add a column"), name="break_by", heading="Lunch by")
    type_row("vehicle 2", **{"Lunch (min)": "45", "Lunch by": "4:30"}, Capacity="lots")
    button("Add a depot").click()
    type_row("depot 1", Latitude="50.77", Longitude="6.11")
    button("Add a place").click()
    type_row("place 1", Name_or_id="Mill", Latitude="50,78", Longitude="6.08")
    add(page, button("Add a heading"), heading="Account", name="id")
    add(page, button("Add a heading"), heading="Trays", name="demand")
    add(page, button("Add a setting"), key="driver_cost")
    page.get_by_label("Driver cost").fill("80")
    page.get_by_label("Time to unload").fill("15")

    button("Save").click()
    faulty = page.get_by_label("Capacity of vehicle 2")
    expect(faulty).to_be_focused()
    expect(faulty.locator("..")).to_contain_text("must be a number")
    assert not SetupStore(server.folder).ids()
    faulty.fill("90")
    button("Save").click()
    expect(page.locator(".setup-actions .pill")).to_have_text("Saved")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    download.value.save_as(file := tmp_path / "setup.json")
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_label("Name", exact=True)).to_have_value("My setup (uploaded)")
    page.close()

    (orders := tmp_path / "day.csv").write_bytes(ORDERS)
    day = load(orders, setup=file)
    fleet = [(v.name, v.count, v.capacity, v.break_hours) for v in day.vehicle_types]
    assert fleet == [("van 2", 1, 40, 0), ("van 3", 1, 90, 0.75)]
    assert (day.stores[0].lat, day.stores[0].service, day.driver_cost) == (50.78, 0.25, 80)
    for _, kept in SetupStore(server.folder).listing():
        assert load("day.csv", files={"day.csv": ORDERS}, setup=kept) == day
    assert not errors
