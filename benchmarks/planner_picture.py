"""The picture of the planner's page, for the docs. Needs Chromium and the `test` extra.

python -m benchmarks.planner_picture
"""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.pages import DOCS
from benchmarks.servers import ServerProcess
from hybrid.server.desk import create_day
from instances import generate


def main() -> None:
    day = generate(30, seed=3, style="W")
    shops = tuple(replace(store, id=f"Shop {store.id}") for store in day.stores)
    morning = replace(day, stores=shops, name="Morning round", clock_times=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        ServerProcess(Path(folder, "days"), "--workers", "1") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 760})
        page.goto(f"{server.url}/#/days/{create_day(server.folder, morning)}")
        page.get_by_role("button", name="Plan the day").click()
        page.get_by_role("button", name="Plan again").wait_for(timeout=300_000)
        hold_a_stop_over_another_route(page)
        page.screenshot(path=DOCS / "images" / "planner.png")


def hold_a_stop_over_another_route(page: Page) -> None:
    page.locator(".stop").nth(2).hover()
    page.mouse.down()
    page.locator("#map .route-badge", has_text="2").hover(force=True)
    page.locator("#tip .quote").wait_for()


if __name__ == "__main__":
    main()
