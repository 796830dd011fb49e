"""The planner's own tours beside the plan of a saved day."""

import pytest

TOURS = b"Van,Shop\nvan 1,east1\nvan 2,east2\nvan 3,north1\nvan 3,north2\n"


def give(day, data):
    return day.server.client.post(f"{day.path}/saving", params={"name": "t.csv"}, content=data)


def test_the_tours_stay_beside_the_plan_as_it_changes(day):
    assert day.get("/saving").json() is None
    assert "30.00 (23.1%) less" in give(day, TOURS).json()["headline"]
    assert "no column names a customer" in give(day, b"Van,Shop\nvan,mill\n").json()["faults"][0]
    assert "30.00 (23.1%) less" in day.get("/plan.html").text
    assert "23.1%" not in day.get("/routes/1").text
    day.edit("move", stop="east1", route=None)
    assert "the same as today's tours" in day.get("/saving").json()["headline"]
    day.server.client.delete(f"{day.path}/saving")
    assert day.get("/saving").json() is None


@pytest.mark.thorough
def test_the_dialog_takes_a_file(browser, day):
    page = browser.new_page(viewport={"width": 360, "height": 800})
    page.set_default_timeout(60_000)
    page.goto(f"{day.server.url}/#/days/{day.id}")
    page.locator("[data-key=reports]").click()
    page.get_by_role("button", name="What would I save?").click()
    page.get_by_role("button", name="Choose a file").wait_for()
    file = {"name": "tours.csv", "mimeType": "text/csv", "buffer": TOURS}
    page.locator("dialog input[type=file]").set_input_files(file)
    assert "30.00 (23.1%) less" in page.locator(".saving [role=status]").inner_text()
    page.close()
