"""A phone and a server that has a token, also in real headless Chromium."""

import re

import pytest

TOKEN = {"Authorization": "Bearer s3cret"}
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}


@pytest.fixture
def server(start_server):
    return start_server("--token", "s3cret")


@pytest.mark.thorough
def test_a_link_opens_its_route_and_nothing_else(server, dispatcher):
    dispatcher.hand_out()
    client, day, secret = server.client, f"/api/days/{dispatcher.id}", dispatcher.phone(1).secret

    def status(key, path="/driver/route", method="POST", **body):
        headers = {"Authorization": f"Bearer {key}"}
        return client.request(method, path, json=body, headers=headers).status_code

    key = f"{dispatcher.id}.{secret}"
    assert (status(key), client.get("/driver/").status_code) == (200, 200)
    assert {status(other) for other in (key[:-1], secret, f"{dispatcher.id}.", "s3cret")} == {401}
    paths = ["/", "/api/days", day, f"{day}/links", f"{day}/routes/1", "/docs"]
    paths += ["/static/main.js", "/driver/%2e%2e/api/days", "/driver/route/", f"/?token={key}"]
    assert {status(key, path, method) for path in paths for method in ("GET", "POST")} == {401}
    assert (status(key, seen="x"), status(key, stamp="x" * 70_000)) == (422, 413)
    assert client.delete(day, headers=TOKEN).status_code == 204
    assert status(key) == 401 and secret not in server.log.read_text()


@pytest.mark.thorough
def test_a_driver_works_through_a_lost_connection_and_a_change(
    browser, server, start_server, dispatcher
):
    expect = pytest.importorskip("playwright.sync_api").expect
    expect.set_options(timeout=60_000)
    dispatcher.set_clock("7:30")
    faults, sent = [], []
    with browser.new_context(**PHONE) as office, browser.new_context(**PHONE) as phone:
        for context in office, phone:
            context.on("weberror", lambda error: faults.append(error.error))
        desk, page = office.new_page(), phone.new_page()
        desk.goto(f"{server.address}#/days/{dispatcher.id}")
        desk.get_by_role("button", name="Drivers' links").click()
        desk.get_by_role("button", name="Link of route 1").click()
        expect(desk.get_by_role("dialog")).to_contain_text("No phone can open these links")
        page.on("request", lambda request: sent.append(request.headers.get("referer", "")))
        page.goto(link := desk.get_by_label("The link").input_value())
        expect(page.locator("nav")).to_contain_text(re.compile(r"version 1\s*0 of 3 done"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.evaluate("navigator.serviceWorker.ready")

        server.process.terminate()  # Playwright's offline mode does not hold with a service worker
        server.process.wait()
        page.get_by_role("button", name="Delivered: east1").dblclick()
        page.get_by_role("button", name="Failed: east2").click()
        page.get_by_role("button", name="Closed").press("Enter")
        page.reload()
        expect(page.get_by_role("status")).to_contain_text("No connection. 2 taps are kept")
        start_server("--token", "s3cret", "--port", server.url.rpartition(":")[2])
        expect(page.locator(".taps.failed")).to_contain_text("Failed: Closedat 07:3")
        assert [r.outcome for r in dispatcher.log.reports.values()] == ["delivered", "failed"]
        expect(desk.locator("#failed")).to_contain_text("Closed")

        page.get_by_role("button", name="Take back: east2").click()
        dispatcher.edit(kind="cancel", stop="east3")
        dispatcher.hand_out()
        expect(page.get_by_role("alert")).to_contain_text("Do not go to: east3.")
        page.get_by_role("button", name="Got it").click()
        expect(page.locator("nav")).to_have_text(re.compile(r"version 2\s*1 of 2 done\s*$"))

        for name in "New link…", "Replace the link":
            desk.get_by_role("button", name=name).click()
        expect(page.locator("body")).to_contain_text("This link no longer works")
    assert list(dispatcher.log.reports) == ["east1"]
    assert not faults and not any(link[-20:] in referer for referer in sent)
