"""A dispatcher's morning, in real headless Chromium."""

import pytest

from hybrid.server.desk.day_log import report_stop
from tests.hybrid.server.desk.test_in_browser import centre, expect, press, row


def set_clock(page, time, action="Set"):
    page.locator('[data-key="clock"]').click()
    page.get_by_label("The time now").fill(time)
    press(page, action)
    expect(page.locator("#clock")).to_contain_text(time[:-1])


@pytest.mark.thorough
def test_a_morning_with_a_failed_order_and_a_breakdown(visit, save_day, town):
    day = save_day(town, "e1 e2 e3", "n1 n2 n3")
    page = visit(day)
    set_clock(page, "8:10", "Start")
    expect(page.locator(".stop.past")).to_have_count(2)
    page.locator(row("e1")).press("Space")
    expect(page.locator("#toasts")).to_have_text("e1 is done.")
    page.mouse.move(*centre(page, row("e2")))
    page.mouse.down()
    page.mouse.move(*centre(page, row("n3")), steps=3)
    expect(page.locator("#toasts")).to_have_text("Route 1 is on its way to e2.")
    page.mouse.up()

    report_stop(day.folder, "e1", "failed", "closed")
    expect(page.locator("#failed")).to_contain_text("closed")
    expect(page.locator("#alerts a")).to_have_attribute("href", "tel:0241123456")
    expect(page.locator("#failed .route-badge")).to_have_text("1")
    press(page, "Copy message")
    expect(page.locator("#toasts")).to_contain_text("Copied: Your delivery today is running late")
    press(page, "Send again")
    page.keyboard.press("Enter")
    expect(page.locator("#unplanned")).to_contain_text("e1 again")

    page.locator(row("n1")).click()
    press(page, "Progress…")
    page.get_by_label("Left the stop at").fill("7:20")
    press(page, "Save")
    expect(page.locator(row("n1"))).to_contain_text("Delivered at 07:20")
    page.locator('[data-key="out 2"]').click()
    expect(page.locator("#alerts")).to_contain_text("4 stops will be late or missed")
    page.locator("#plan").dblclick()
    expect(page.locator("dialog")).to_have_count(1)
    press(page, "Plan")
    expect(page.locator("#standing")).to_have_text("Under way")
    expect(page.locator("dialog")).to_have_count(0)
    press(page, "Hand out")
    expect(page.locator("#handout")).to_have_text("Drivers have version 2")


@pytest.mark.thorough
def test_a_double_click_does_not_stop_the_solve_that_it_starts(visit, save_day, cross):
    page, asked = visit(save_day(cross)), []
    page.on("request", lambda r: r.url.count("/solve") and asked.append(r.method))
    page.locator("#plan").click()
    expect(page.locator("#plan")).not_to_have_text("Plan the day")
    page.locator("#plan").evaluate(
        "plan => plan.dispatchEvent(new MouseEvent('click', {detail: 2}))"
    )
    expect(page.locator("#standing")).to_have_text("Optimal")
    assert asked == ["POST"]
