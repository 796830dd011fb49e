import pytest

from hybrid.reports.page import render


@pytest.fixture
def visit(browser, tmp_path):
    """Open a result or a page offline. An error, or any other request, fails the test."""
    faults, contexts = [], []

    def open_page(result, width=1280, address="", **options):
        path = tmp_path / "plan.html"
        path.write_text(result if isinstance(result, str) else render(result), "utf-8")
        viewport = {"width": width, "height": 800}
        contexts.append(browser.new_context(viewport=viewport, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent.url))
        page.goto(path.as_uri() + address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
